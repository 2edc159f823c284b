package survival

import (
	"math"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// An auditDesign gives a subject with the normal score z a marker, and log hazards of the event and of censoring.
type auditDesign struct {
	name                     string
	marker, hazard, censored func(z float64) float64
}

// run returns the share of Cox fits that fail the audit at the horizon 1, and their mean error in the AUC.
func (d auditDesign) run(t *testing.T, n, cohorts int) (off, bias float64) {
	t.Helper()
	for cohort := range uint64(cohorts) {
		stream := rng.New(200_000+cohort, uint64(n)) // beyond the seeds that the audit was set on
		var u FollowUp
		var marker []float64
		var truth [2][]float64
		for i := range n {
			z := stream.Normal()
			event, lost := stream.Exp()/math.Exp(d.hazard(z)), stream.Exp()/math.Exp(d.censored(z))
			u.Time, u.Event, u.Row = append(u.Time, min(event, lost)), append(u.Event, event < lost), append(u.Row, i+1)
			marker = append(marker, d.marker(z))
			if event <= 1 {
				truth[1] = append(truth[1], d.marker(z))
			} else {
				truth[0] = append(truth[0], d.marker(z))
			}
		}
		f, err := u.Fit(work.Run{}, marker, Method{Kind: Cox}, []float64{1})
		if err != nil {
			t.Fatal(err)
		}
		audits, err := u.Audit(work.Run{}, f, marker)
		if err != nil {
			t.Fatal(err)
		}
		if audits[0].Off {
			off++
		}
		bias += audits[0].Model - curve.NewStep(curve.NewSample(truth[0]), curve.NewSample(truth[1])).AUC()
	}
	return off / float64(cohorts), bias / float64(cohorts)
}

func linear(intercept, slope float64) func(float64) float64 {
	return func(z float64) float64 { return intercept + slope*z }
}

var (
	rightCox = []auditDesign{
		{"normal", linear(0, 1), linear(-0.7, 1), linear(0, 0)},
		{"lightly censored", linear(0, 1), linear(-0.7, 1), linear(-1.5, 0)},
		{"weak", linear(0, 1), linear(-1.5, 0.4), linear(0, 0)},
		{"censored by risk", linear(0, 1), linear(-0.7, 1), linear(-0.3, 1)},
		{"linear in a skewed marker", math.Exp, func(z float64) float64 { return -1.3 + 0.4*math.Exp(z) }, linear(0, 0)},
		{"weakly so", math.Exp, func(z float64) float64 { return -1.3 + 0.2*math.Exp(z) }, linear(0, 0)},
	}
	wrongCox = []auditDesign{
		{"skewed", math.Exp, linear(-0.7, 1), linear(0, 0)},
		{"very skewed", func(z float64) float64 { return math.Exp(1.5 * z) }, linear(-0.7, 1), linear(0, 0)},
		{"skewed, lightly censored", func(z float64) float64 { return math.Exp(1.5 * z) }, linear(-0.7, 1), linear(-1, 0)},
		{"skewed, weak", func(z float64) float64 { return math.Exp(1.5 * z) }, linear(-1, 0.6), linear(0, 0)},
		{"heavy-tailed", func(z float64) float64 { return math.Sinh(2 * z) }, linear(-0.7, 1), linear(0, 0)},
		{"floored", func(z float64) float64 { return max(z, 0.3) }, linear(-0.7, 1), linear(0, 0)},
		{"zero-heavy", func(z float64) float64 { return max(math.Exp(1.5*z)-1, 0) }, linear(-0.7, 1), linear(0, 0)},
	}
)

// checkAudit holds the audit to at most 5% of right models, and at least 95% of those that are 0.04 off.
func checkAudit(t *testing.T, n, cohorts int) {
	t.Helper()
	for _, d := range rightCox {
		off, bias := d.run(t, n, cohorts)
		t.Logf("%d subjects, %s: error %+.3f, %.3f fail", n, d.name, bias, off)
		if off > 0.05 {
			t.Errorf("%d subjects, %s: too many right models fail", n, d.name)
		}
	}
	for _, d := range wrongCox {
		off, bias := d.run(t, n, cohorts)
		t.Logf("%d subjects, %s: error %+.3f, %.3f fail", n, d.name, bias, off)
		if n >= 300 && math.Abs(bias) >= 0.04 && off < 0.95 {
			t.Errorf("%d subjects, %s: too many wrong models pass", n, d.name)
		}
	}
}

func TestAuditTellsWrongCoxModelsFromRightOnes(t *testing.T) { checkAudit(t, 400, 40) }
