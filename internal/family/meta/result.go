package meta

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// pooledStudies is the model of a meta-analysis.
type pooledStudies struct {
	studies []Study
	Summary
}

// run pools a table of studies with fixed or random effects.
func run(a study.Spec, m study.Needs, o *analysis.Options) analysis.Result {
	model := m.Name
	o.Subject = "the " + model + "-effects model"
	if err := cmp.Or(a.Err(), o.Check()); err != nil {
		return analysis.FailedResult(err)
	}
	s := study.Begin(a, m)
	studies, err := readStudies(s)
	if err != nil {
		return analysis.FailedResult(err)
	}
	pooled := pooledStudies{studies, Pool(studies, model == "random")}
	remarkOnStudies(s, studies)
	pooled.warnOfEmptyCells(s, poolPadded(studies, model == "random", 1))
	if model == "fixed" && len(studies) > 1 {
		s.Warnf(tidy.Undercoverage, "Fixed-effects intervals are too narrow if the studies' true curves differ: "+
			"with modest differences a 95%% interval of the curve covers about 63%% of the time. "+
			"Use Random() (--model random).")
	}
	f := &analysis.Fit{Study: s, Curves: pooled.Target(s.Level), Model: pooled}
	f.Info = tidy.Info{
		Method: model, Title: m.Title, Target: tidy.Pooled,
		DataLabel: s.Data.Label(), Marker: "the pooled studies", Level: s.Level,
	}
	f.Account = tidy.Account{
		Label: model + " effects", Subjects: tidy.Say("The accuracy of the test was assessed " + s.Outcome.Words + "."),
		Estimator: tidy.Say("The studies' curves were interpolated linearly between their cut-offs, "+
			"and averaged with "+model+
			" effects (Martínez-Camblor 2017).", martinezCamblor2017),
		Limits: tidy.Say("The curve has pointwise " + words.Percent(s.Level) + " normal intervals, and areas have " +
			"those of the curves that join their ends."),
	}
	return f.Result()
}

// Views implements Viewer.
func (pooledStudies) Views(r analysis.Result) []tidy.View {
	return []tidy.View{{Table: r.Tidy().With(r.Threshold(analysis.Youden), Studies(r))}}
}

// readStudies reads the complete rows, and sets the outcome.
func readStudies(s *study.Study) ([]Study, error) {
	rows, err := ReadRows(s)
	if err != nil {
		return nil, err
	}
	studies, err := Gather(rows)
	var controls, cases float64
	for _, each := range studies {
		controls, cases = controls+each.Controls, cases+each.Cases
	}
	Count(s, controls, cases, len(studies))
	return studies, err
}

// warnOfEmptyCells finds the studies that owe their weight to a sensitivity of exactly 0 or 1, whose variance
// is then taken as 0. It compares the weights with those of a pool that adds one subject to each such cell.
func (p pooledStudies) warnOfEmptyCells(s *study.Study, padded Summary) {
	const gain = 0.05
	for j, each := range p.studies {
		empty := slices.ContainsFunc(each.Points, func(at Point) bool { return at.TP == 0 || at.TP == each.Cases })
		weight, fair := stat.Mean(p.Weights[j], nil), stat.Mean(padded.Weights[j], nil)
		if empty && weight > fair+gain {
			s.Warnf(tidy.ZeroCell, "Study %q, with %s, takes %.0f%% of the weight because an empty cell "+
				"makes its sensitivity look certain. Without that it would take %.0f%%, and the AUC would be %.3f. %s",
				each.Name, words.Counted(int(each.Cases), "case"), 100*weight, 100*fair,
				Polygon(padded.TPF).AUC(), useBivariate)
		}
	}
}

const useBivariate = "With one table from each study, use Bivariate() (--model bivariate)."

// fewCutoffs is the number of cut-offs under which straight lines visibly understate a study's curve.
const fewCutoffs = 10

func remarkOnStudies(s *study.Study, studies []Study) {
	if len(studies) == 1 {
		s.Notef("There is one study, so the summary is its own curve, and nothing is known " +
			"of the variance between studies.")
	}
	var disordered []string
	var cutoffs []int
	coarse := 0
	for _, each := range studies {
		if !each.Monotone() {
			disordered = append(disordered, each.Name)
		}
		if each.Uneven {
			s.Notef("The rows of study %q differ in size by under 1%%: check the counts.", each.Name)
		}
		cutoffs = append(cutoffs, len(each.Points))
		coarse += num.Indicator(len(each.Points) < fewCutoffs)
	}
	if len(disordered) > 0 {
		s.Notef("In study %s a cut-off has more false positives but fewer true ones than another, "+
			"which one marker cannot give: check the counts.", words.List(words.Quoted(disordered), "and"))
	}
	const lines = "Straight lines join each study's cut-offs, which understates a curve that has few, " +
		"and the intervals do not allow for it. "
	slices.Sort(cutoffs)
	switch median := cutoffs[(len(cutoffs)-1)/2]; {
	case median == 1:
		s.Warnf(tidy.Undercoverage, lines+"With one table a study the AUC can be 0.78 for a true 0.90. "+useBivariate)
	case median <= fewCutoffs/2:
		s.Warnf(tidy.Undercoverage, lines+"With three cut-offs a study the AUC is about 0.05 too low. "+useBivariate)
	case coarse > 0:
		s.Notef(lines+"Studies with fewer than %d: %d of %d.", fewCutoffs, coarse, len(studies))
	}
}

// Parameters implements Model.
func (p pooledStudies) Parameters(*analysis.Fit) (tidy.Content, error) {
	rows := []tidy.Row{tidy.ExactRow("mean_tau2", "", stat.Mean(p.Tau2, nil))}
	for j, each := range p.studies {
		at := tidy.Labelled("study", each.Name)
		for _, row := range []tidy.Row{
			tidy.ExactRow("study_n", tidy.Controls, each.Controls), tidy.ExactRow("study_n", tidy.Cases, each.Cases),
			tidy.ExactRow("study_auc", "", each.AUC()), tidy.ExactRow("mean_weight", "", stat.Mean(p.Weights[j], nil)),
		} {
			row.At = []tidy.Coordinate{at}
			rows = append(rows, row)
		}
	}
	return tidy.Content{Rows: rows}, nil
}

// A Lister is a model that pools studies, and can list them.
type Lister interface{ ListStudies() tidy.Content }

// Studies returns the parts of a meta-analysis. A row about one study has the coordinate "study".
func Studies(r analysis.Result) tidy.Table {
	return r.AnswerOnce("Studies", "", func() (tidy.Content, error) {
		model, ok := r.Fit.Model.(Lister)
		if !ok {
			return tidy.Content{}, fault.Usagef("the %s method has no studies: they come from {Meta|rocbook meta}",
				r.Fit.Info.Method)
		}
		return model.ListStudies(), nil
	})
}

// ListStudies implements Lister: each study's cut-offs, and along FPF 0, 0.01, ..., 1 its curve, its share of
// the weight, and the variance between studies.
func (p pooledStudies) ListStudies() (out tidy.Content) {
	add := func(quantity string, at []tidy.Coordinate, fpf, value float64) {
		row := tidy.ExactRow(quantity, "", value)
		row.At = tidy.Along(at, "fpf", fpf)
		out.Rows = append(out.Rows, row)
	}
	addAlong := func(quantity string, at []tidy.Coordinate, values []float64) {
		for k := 0; k <= Steps; k += Steps / 100 {
			add(quantity, at, float64(k)/Steps, values[k])
		}
	}
	for j, each := range p.studies {
		at := []tidy.Coordinate{tidy.Labelled("study", each.Name)}
		addAlong("study_roc", at, p.Curves[j])
		addAlong("weight", at, p.Weights[j])
		for _, point := range each.Points {
			add("study_point", at, point.FP/each.Controls, point.TP/each.Cases)
		}
	}
	addAlong("tau2", nil, p.Tau2)
	return out
}
