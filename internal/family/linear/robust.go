package linear

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/stats/regress"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// fitRobust takes Huber's M-estimate of each group's mean, and the curve from the residuals within a cut-off.
func fitRobust(s *study.Study, o *analysis.Options) (*analysis.Fit, error) {
	if s.Target == tidy.Pooled {
		s.Needs.Title = "robust"
	}
	var how estimator
	for _, group := range s.Modelled() {
		how.options[group] = regress.Options{Huber: HuberKey.GetFor(o, group), Cutoff: OutlierKey.GetFor(o, group)}
	}
	f, err := fitRegressions(s, o, how)
	if err != nil {
		return nil, err
	}
	f.Account.Steps = true
	f.Account.Estimator = s.Estimated("from a regression with Huber's loss and a weighted distribution "+
		"of the residuals (Inácio et al. 2021)", inacio2021)
	return f, nil
}

// assessRobust returns the rows of a group's outliers and rAIC.
func assessRobust(s *study.Study, group int, m regress.Model) []tidy.Row {
	name, outliers := tidy.GroupNames[group], m.Outliers()
	if outliers > 0 {
		s.Notef("The curve leaves out %.0f of the %d %s, whose standardised residuals are beyond ±%v: "+
			"its rates describe the others.",
			outliers, s.Subjects()[group], name, m.Cutoff)
	}
	rows := []tidy.Row{tidy.ExactRow("outliers", name, outliers)}
	raic, err := m.RobustAIC()
	if err != nil {
		s.Notef("Among the %s, %v.", name, err)
		return rows
	}
	return append(rows, tidy.ExactRow("raic", name, raic))
}
