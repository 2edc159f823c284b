package verification

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/scale"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// rescale puts the marker on the study's scale within the formula alone, since the curve uses only its order.
// It returns the row and the sentence that name the scale.
func (p *Sample) rescale(mk *study.Marker) (rows []tidy.Row, said []tidy.Sentence, err error) {
	if !p.MarkerScale.Changes() {
		return nil, nil, nil
	}
	s, own := *p.Study, *mk
	own.Values, s.Results, s.Notes = slices.Clone(mk.Values), []*study.Marker{&own}, nil
	if err := s.Rescale(true); err != nil {
		return nil, nil, err
	}
	p.rows = p.rows.With(frame.Numbers(mk.Name(), lists.Map(own.Values, func(t float64) float64 { return mk.Sign * t })))
	said = tidy.Say(fmt.Sprintf("The logistic models took %s as %s.", mk.Name(), own.ScaleWords))
	p.Notef("The logistic models see %s as %s.", mk.Name(), own.ScaleWords)
	return s.ScaleRows(), said, nil
}

// check sets the corrected AUC against those of models that have a line, and then a cubic, in the marker's normal
// scores too. The formula fails if one clearly fits better, and gives another area. A line in a skewed marker does.
func (p *Sample) check(f *analysis.Fit, ranked *curve.Ranked) error {
	const clearP, notable = 0.01, 0.015
	if f.HasInfiniteMarker() {
		return nil
	}
	design, err := p.formula.TalliedDesign(p.rows, p.counts, true)
	if err != nil {
		return err
	}
	x, err := design.Matrix(p.rows)
	if err != nil {
		return err
	}
	own := p.area(ranked)
	v := &analysis.Verdict{Rows: []tidy.Row{tidy.NamedRow("auc", "formula", own)}}
	for _, degree := range []int{1, 3} {
		rival, pValue := p.rival(x, design.Names(), degree)
		if rival == nil {
			continue
		}
		other := rival.area(ranked)
		f.Verdict, v.Distance = v, 2*math.Abs(own-other)
		v.Rows = append(v.Rows, tidy.NamedRow("auc", fmt.Sprint("with normal scores to degree ", degree), other))
		if v.Misfit = pValue < clearP && math.Abs(own-other) > notable; v.Misfit {
			f.Advice.Otherwise = "Add to Verification (--verification) what chose who was verified: a column from " +
				"Derive (--derive) that marks the results over a cut-off, or a spline, f(" + p.Marker().Name() + ",K=2)."
			f.WarnOfMisfit(fmt.Sprintf("its AUC is %.2f, where logistic models that fit better give %.2f", own, other))
			break
		}
	}
	return p.Run.Err()
}

// rival returns the models that add a polynomial in the marker's normal scores to the design x, and the p-value of
// their likelihood ratio. They are nil if that adds nothing, or cannot be fitted.
func (p *Sample) rival(x *mat.Dense, own []string, degree int) (m *Models, pValue float64) {
	y, names := p.Marker().Values, slices.Clone(own)
	span, scores := linalg.SpanOf(x), scale.Apply(scale.RanksOf(curve.Tally(y, p.counts)), y)
	for power := 1; power <= degree; power++ {
		column, rank := lists.Map(scores, func(z float64) float64 { return math.Pow(z, float64(power)) }), span.Rank()
		if span.Add(slices.Clone(column)); span.Rank() > rank {
			wider := new(mat.Dense)
			wider.Augment(x, mat.NewDense(len(y), 1, column))
			x, names = wider, append(names, fmt.Sprint("score^", power))
		}
	}
	added := float64(len(names) - len(own))
	if added == 0 {
		return nil, 1
	}
	m, err := FitModels(x, names, p.verified, p.diseased, p.counts, p.correction)
	if err != nil || m.Separated {
		return nil, 1
	}
	gain, free := 0.0, 0.0
	if p.correction != InverseProbability {
		gain, free = m.risk.LogLik-p.risk.LogLik, added
	}
	if p.correction == InverseProbability || p.correction == DoublyRobust {
		gain, free = gain+m.chance.LogLik-p.chance.LogLik, free+added
	}
	if !(gain > 0) {
		return m, 1
	}
	return m, mathext.GammaIncRegComp(free/2, gain)
}

// area returns the corrected AUC, or NaN if there is none.
func (m *Models) area(marker *curve.Ranked) float64 {
	c := cursor{Resampler: m.Resampler(0), marker: marker}
	if c.Load(engine.Estimate) != nil {
		return math.NaN()
	}
	return c.path.AUC()
}
