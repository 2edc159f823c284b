package survival

import (
	"fmt"
	"math"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
)

// check sets a model against the weighted counts, and warns at the horizon where it is most wrong.
func (c *followed) check(f *analysis.Fit, fitted *Fit) error {
	if fitted.method.Kind == IPCW {
		return nil
	}
	audits, err := c.followUp.Audit(c.Run, fitted, c.Marker().Values)
	if err != nil {
		c.Notef("The model could not be checked against the data: %v.", err)
		return c.Run.Err()
	}
	v, worst := &analysis.Verdict{OrderOnly: fitted.method.Kind == KaplanMeier}, -1
	for k, a := range audits {
		v.Counted, v.Samples = append(v.Counted, c.atHorizon(k, "counted_auc", "", a.Counted)), append(v.Samples, a.Samples)
		v.Distance = max(v.Distance, 2*math.Abs(a.Model-a.Counted))
		if a.Off && (worst < 0 || math.Abs(a.Model-a.Counted) > math.Abs(audits[worst].Model-audits[worst].Counted)) {
			worst = k
		}
	}
	if fitted.method.Kind == KaplanMeier && f.Ensemble.Draws > 0 {
		c.warnOfBias(fitted, audits)
	}
	f.Verdict, v.Misfit = v, worst >= 0
	if !v.Misfit {
		return nil
	}
	a := audits[worst]
	finding := fmt.Sprintf("its AUC is %.2f, where counting with censoring weights gives %.2f", a.Model, a.Counted)
	if fitted.method.Kind == Cox && math.Abs(a.Model-a.Counted) < math.Abs(a.Model-a.OfRanks) {
		finding += fmt.Sprintf(", and a better fitting model of the ranks %.2f", a.OfRanks)
	}
	if at := c.at(worst); at != nil {
		finding = words.Join(" ", "at", tidy.Describe(at), finding)
	}
	f.WarnOfMisfit(finding)
	return nil
}

// warnOfBias warns where the km method's bias is large enough to bring its intervals' coverage under 0.90.
func (c *followed) warnOfBias(fitted *Fit, audits []Audit) {
	const tolerated = 0.4 // standard errors of the AUC; partial areas and points suffer first
	for k, a := range audits {
		if bias := a.Counted - a.Model; bias > tolerated*fitted.weightedArea(k).SE() {
			c.Warnf(tidy.Undercoverage, "The km method's AUC is %.3f under the one counted with censoring weights. "+
				"With such a bias its 95%% intervals covered from 0.7 to 0.9 in simulations. "+
				"Use IPCW() (--method ipcw).", bias)
			return
		}
	}
}
