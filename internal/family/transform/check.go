package transform

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/transform/transmodel"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// AdaptCheck implements analysis.CheckAdapter.
func (t *transformFit) AdaptCheck(f *analysis.Fit, c *check.Fit) bool {
	if t.model.Infinite() {
		return false
	}
	if !t.model.Spec.Scale && !f.Needs.Several {
		f.Advice.Spreads = "ShiftScale (--shift-scale) gives each group its own spread."
	}
	if t.model.Spec.Truncated() {
		f.Findings = t.againstLogarithm()
		f.Advice.Otherwise = "Links (--links) compares other links, and a higher Order (--order) follows the results " +
			"more closely."
	}
	t.doubtSameCurve(f)
	c.Coarse = !f.Marker().Measured()
	for group := range c.Models {
		c.Models[group] = groupCheck{t, group == 1}
		if c.Coarse {
			c.Subjects[group].Y, c.Subjects[group].Upper = t.ranges(group)
		}
	}
	c.Area = func(at frame.Frame) ([]float64, error) {
		rows, err := t.target.Rows(at)
		return lists.Map(rows, t.model.Estimated().AUC), err
	}
	return true
}

// againstLogarithm returns a finding if the same truncated model of the marker's logarithm has another AUC, and
// either fits better or is called for by a long tail. Beyond its support h is straight, and a model can mimic the
// bend that a skewed marker needs there by hiding more subjects. The counts among the enrolled hardly show that.
func (t *transformFit) againstLogarithm() []string {
	const notable = 0.015
	mk, spec := t.study.Marker(), t.model.Spec
	if mk.Scale != nil || !mk.Measured() {
		return nil
	}
	measured, origin := lists.Map(t.data.Y, func(y float64) float64 { return mk.Sign * y }), 0.0
	least, median := slices.Min(measured), curve.TalliedQuantile(measured, t.data.Counts, 0.5)
	clearGain := 0.7 // in log-likelihood
	if least <= 0 {  // An origin that the data choose gains something by itself.
		origin, clearGain = least-(median-least)/4, 1.5
	}
	logOf := func(y float64) float64 { return mk.Sign * math.Log(max(mk.Sign*y-origin, 0)) }
	logs := transmodel.Data{Y: lists.Map(t.data.Y, logOf), Counts: t.data.Counts}
	spec.Support = transmodel.Support{}
	spec.Window = transmodel.Window{Low: logOf(spec.Window.Low), High: logOf(spec.Window.High)}
	rival, err := transmodel.New(t.study.Run, logs, t.covariates, spec)
	if err != nil {
		return nil
	}
	jacobian := -mk.Sign * curve.TalliedSum(logs.Y, logs.Counts)
	own, other := t.model.CentralAUC(), rival.CentralAUC()
	switch {
	case !(math.Abs(own-other) > notable):
		return nil
	case rival.LogLik+jacobian-t.model.LogLik > clearGain:
		return []string{fmt.Sprintf("its AUC is %.2f, where a better fitting model of the logarithms gives %.2f",
			own, other)}
	case t.isSkewed(mk.Sign * median):
		return []string{fmt.Sprintf("it takes the long tail of the results for a sign of subjects kept out, "+
			"so its AUC is %.2f where a model of the logarithms gives %.2f", own, other)}
	}
	return nil
}

// isSkewed reports whether h is clearly steeper among the low results than among the high ones.
func (t *transformFit) isSkewed(median float64) bool {
	const clearBend = 1.45 // about the 99th percentile for a normal marker in 300 subjects
	h, support := t.model.Estimated().H(), t.model.Spec.Support
	slopeTo := func(end float64) float64 { return (h.At(end) - h.At(median)) / (end - median) }
	return math.Pow(slopeTo(support.Low)/slopeTo(support.High), t.study.Marker().Sign) > clearBend
}

// doubtSameCurve warns if the model that NoInteraction forbids fits clearly better, and has other AUCs.
// The groups' own residuals cannot show that, since each group's design has the terms.
func (t *transformFit) doubtSameCurve(f *analysis.Fit) {
	const clearP, largeArea = 0.005, 0.04
	if !slices.Contains(t.covariates.Interacts, false) {
		return
	}
	held, err := transmodel.New(t.study.Run, t.data, t.covariates, t.model.Spec) // A margin has no LogLik.
	if err != nil {
		return
	}
	free := t.covariates
	free.Interacts = slices.Repeat([]bool{true}, len(free.X))
	rival, err := transmodel.New(t.study.Run, t.data, free, t.model.Spec)
	if err != nil || rival.Infinite() {
		return
	}
	chance := distuv.ChiSquared{K: float64(rival.Parameters() - held.Parameters())}
	if chance.Survival(max(2*(rival.LogLik-held.LogLik), 0)) >= clearP {
		return
	}
	own, other := t.model.Estimated(), rival.Estimated()
	gaps := lists.Map(t.subjects(1).Rows, func(x []float64) float64 { return math.Abs(own.AUC(x) - other.AUC(x)) })
	gap := curve.TalliedQuantile(gaps, t.study.Tallies(1), 0.99)
	if gap > largeArea {
		f.Warnf(tidy.MissingTerm, "The curve of %s depends on a covariate that was assumed not to change it: "+
			"an AUC may be off by %.2f. Leave out NoInteraction (--no-interaction).", f.Marker().Name(), gap)
	}
}

// check checks each marker's margin as if it were fitted alone.
func (j *jointFit) check() (err error) {
	s := j.study
	var parts []*analysis.Fit
	for k, mk := range s.Results {
		margin := &transformFit{sharedDesign: j.sharedDesign, model: &transmodel.Fit{Model: *j.model.Margins[k]}}
		margin.target, margin.data = j.margins[k], transmodel.Data{Y: mk.Values, Counts: s.AllTallies()}
		advice := analysis.Advice{Otherwise: "The delong and bootstrap tests (--test) assume less."}
		parts = append(parts, &analysis.Fit{Study: s.PartOf(mk), Model: margin, Advice: advice})
	}
	j.verdict, err = analysis.CheckParts(s, parts)
	j.counted = analysis.CountedAreas(parts)
	return err
}

// Checks implements analysis.Checked.
func (j *jointFit) Checks() (*study.Study, *analysis.Verdict, *tidy.Account) {
	return j.study, j.verdict, &j.account
}

// ranges returns the ends of what each of a group's censored or ordinal results stands for.
func (t *transformFit) ranges(group int) (lower, upper []float64) {
	first, n := group*t.study.Size[0], t.study.Size[group]
	lower = t.data.Y[first:][:n]
	if !t.model.Spec.Ordinal() {
		return lower, t.data.Upper[first:][:n]
	}
	categories := append(slices.Clip(t.model.Spec.Categories), math.Inf(1))
	return lower, lists.Map(lower, func(y float64) float64 { return categories[slices.Index(categories, y)+1] })
}

// groupCheck is one group's part of the model, as the checks see it.
type groupCheck struct {
	*transformFit
	isCase bool
}

// Place puts a result that stands for a range anywhere within it, at random (Dunn and Smyth 1996).
func (g groupCheck) Place(s check.Subjects) (check.Placed, error) {
	p := check.Placed{Above: make([]float64, len(s.Y)), Centre: make([]float64, len(s.Y))}
	rows, err := g.target.Rows(s.Covariates)
	if err != nil {
		return p, err
	}
	v, stream := g.model.Estimated(), rng.New(0, uint64(num.Indicator(g.isCase)))
	for i, y := range s.Y {
		x := rows[min(i, len(rows)-1)]
		p.Above[i], p.Centre[i] = v.Above(x, g.isCase, y), v.Location(x, g.isCase)
		if s.Upper != nil {
			p.Above[i] += stream.Float64() * (v.Above(x, g.isCase, s.Upper[i]) - p.Above[i])
		}
	}
	return p, nil
}
