package roc_test

import (
	"errors"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/num"
	"github.com/rocbook/rocbook/internal/testkit"
	"github.com/rocbook/rocbook/roc"
)

// The workloads of Table 2 in Rodríguez-Álvarez and Inácio (2021): 8000 draws after 2000, the fit criteria,
// curves on 101 points and densities on 200, all with limits, at 30 ages for each gender.
func BenchmarkBNP(b *testing.B) {
	const cubic, knotted = "gender + f(age,by=gender,K=c(0,0))", "gender + f(age,by=gender,K=c(4,4))"
	bmi := roc.Fit(testkit.Data(b, "endosyn.csv")).Marker("bmi").Status("cvd_idf", 1)
	grid := frame.Cross(frame.Numbers("age", num.Linspace(22, 80, 30)), frame.Factor("gender", []string{"Men", "Women"}))
	for _, job := range []struct {
		name string
		fit  func() roc.Result
	}{
		{"pooled", func() roc.Result { return bmi.BNP() }},
		{"adjusted", func() roc.Result { return bmi.Adjust(cubic).BNP().At(grid) }},
		{"conditional", func() roc.Result { return bmi.Cond(cubic).CondCases(knotted).BNP().At(grid) }},
	} {
		b.Run(job.name, func(b *testing.B) {
			testkit.Measure(b, func() error {
				fit := job.fit()
				return errors.Join(fit.Tidy().Err(), fit.Densities().Err())
			})
		})
	}
}
