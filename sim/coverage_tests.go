package sim

import (
	"math"
	"math/rand/v2"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/roc"
)

// A test of a true hypothesis joins the study as the interval from 0 to its p-value, which holds the significance
// level unless the test rejects. Its coverage is then 1 less its size.

// nullTests judges the two-sided p-values of a table, whose hypotheses are true, by their quantity and term.
func nullTests(table roc.Table, level float64, labels ...string) ([]judged, error) {
	truths := map[string]float64{}
	for _, label := range labels {
		truths[label] = 1 - level
	}
	rows, err := against(table, truths)
	return collect(rows, asTest), err
}

// marginTest judges the p-values for non-inferiority under a term. The first rival is worse by just the margin.
func marginTest(table roc.Table, level float64, term string) ([]judged, error) {
	rows, err := against(table, map[string]float64{labelOf("noninferiority_p", term): (1 - level) / 2})
	return collect(rows, asTest), err
}

func asTest(j judged) judged {
	j.label, j.row.At = j.label+" (test)", nil
	j.row.Lower, j.row.Upper = 0, j.row.Estimate
	return j
}

// margins returns the promised method whose rows come from [marginTest].
func margins(name string, ask func(Sample, population) ([]judged, error)) intervalMethod {
	return intervalMethod{name: name, ask: ask, promised: true, oneSided: true}
}

// joined returns the method that asks several things.
func joined(name string, asks ...func(Sample, population) ([]judged, error)) intervalMethod {
	return intervalMethod{name: name, ask: func(s Sample, p population) (all []judged, _ error) {
		for _, ask := range asks {
			rows, err := ask(s, p)
			if err != nil {
				return nil, err
			}
			all = append(all, rows...)
		}
		return all, nil
	}}
}

// In marginsTrial the AUC of the marker y2 is lower than that of y by the margin. Their normal scores have the
// correlation 0.6, or 0.9 if they are skewed.
func marginsTrial() trial {
	t, gaps := trial{name: "margins", sizes: append(fewerSizes[:4:4], Size{500, 500})}, map[string]map[float64]float64{}
	for _, s := range []shape{normalShape, skewedShape, gradedShape} {
		rho := 0.6 + 0.3*indicator(s.name == skewedShape.name)
		gaps[s.name] = map[float64]float64{}
		for _, auc := range coverageAUCs {
			better, worse := newEnds(s.groups(auc), false), newEnds(s.groups(auc-rivalGap), false)
			if gaps[s.name][auc] = rivalGap; s.name == gradedShape.name {
				gaps[s.name][auc] = better.area("auc", 1) - worse.area("auc", 1)
			}
			generate := func(r *rand.Rand, controls, cases int) frame.Frame {
				var d, y, y2 []float64
				for i := range controls + cases {
					status, z := indicator(i >= controls), r.NormFloat64()
					d, y = append(d, status), append(y, better.result(int(status), z))
					y2 = append(y2, worse.result(int(status), rho*z+math.Sqrt(1-rho*rho)*r.NormFloat64()))
				}
				return frame.New(frame.Numbers("d", d), frame.Numbers("y", y), frame.Numbers("y2", y2))
			}
			t.populations = append(t.populations, population{marker: s.name, auc: auc, generate: generate})
		}
	}
	compare := func(s Sample, opts ...roc.Option) roc.Table {
		return s.withoutStatus().Markers("y2", "y").Status("d", 1).Compare(roc.DeLong, opts...).Summary()
	}
	difference := func(name string, opts ...roc.Option) intervalMethod {
		return intervalMethod{name: name, ask: func(s Sample, p population) ([]judged, error) {
			return against(compare(s, opts...), map[string]float64{"difference": -gaps[p.marker][p.auc]})
		}}
	}
	t.methods = []intervalMethod{
		difference("score", roc.Margin(rivalGap)).promisedOver("delong"), difference("delong").on(earlierReps),
		margins("margin", func(s Sample, p population) ([]judged, error) {
			return marginTest(compare(s, roc.Margin(gaps[p.marker][p.auc])), s.Level, "")
		}),
	}
	return t
}
