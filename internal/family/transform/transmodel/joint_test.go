package transmodel

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

// panel has markers with the shifts 1, 0.5, … whose normal scores have the correlation
// rho[status], and one covariate that moves them all.
func panel(s *rng.Stream, link Link, markers, n int, rho [2]float64) ([][]float64, Covariates, []Spec) {
	y := makeColumns(markers, n)
	c := Covariates{Case: make([]bool, n), X: makeColumns(1, n), Interacts: []bool{true}}
	for i := range n {
		d, shared := s.IntN(2), s.Normal()
		c.Case[i], c.X[0][i] = d == 1, s.Normal()
		for j := range y {
			q := math.Sqrt(rho[d])*shared + math.Sqrt(1-rho[d])*s.Normal()
			y[j][i] = math.Exp((link.Quantile(num.NormCDF(q)) + float64(d)/float64(j+1) + 0.3*c.X[0][i]) / 10)
		}
	}
	return y, c, slices.Repeat([]Spec{{Link: link, Order: 4}}, markers)
}

func statusColumn(c Covariates) []float64 {
	status := make([]float64, len(c.Case))
	for i, isCase := range c.Case {
		if isCase {
			status[i] = 1
		}
	}
	return status
}

func mustJoin(t *testing.T, y [][]float64, c Covariates, specs []Spec, d [][]float64) *Joint {
	t.Helper()
	j, err := NewJoint(work.Run{}, y, nil, c, specs, d)
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func TestJointDerivatives(t *testing.T) {
	for _, link := range links {
		for markers := 2; markers <= 4; markers++ {
			t.Run(fmt.Sprint(link, markers), func(t *testing.T) {
				y, c, specs := panel(rng.New(1), link, markers, chunk+20, [2]float64{0.3, 0.6})
				var dependence [][]float64
				if markers != 4 {
					dependence = [][]float64{statusColumn(c), c.X[0]}
				}
				j := mustJoin(t, y, c, specs, dependence)
				negated, _ := newDesign(c, nil).negated(c)
				o := newJointLikelihood(y, j.Margins, negated, j.layDependence(dependence, len(c.Case)), lists.Indices(len(c.Case)))
				checkMaximum(t, o, j.theta)
				theta := slices.Clone(j.theta)
				for i := range theta {
					theta[i] += 0.03
				}
				checkDerivatives(t, o, theta)
			})
		}
	}
}

// With order 1 and the probit link the model is bivariate normal with a common covariance.
func TestJointIsBivariateNormal(t *testing.T) {
	y, c, _ := panel(rng.New(2), Probit, 2, 200, [2]float64{0.5, 0.5})
	c = Covariates{Case: c.Case}
	j := mustJoin(t, y, c, slices.Repeat([]Spec{{Link: Probit, Order: 1}}, 2), nil)
	var residuals [2][]float64
	var sd [2]float64
	for k := range y {
		var sum, count [2]float64
		status := statusColumn(c)
		group := func(i int) int { return int(status[i]) }
		for i, v := range y[k] {
			sum[group(i)] += v
			count[group(i)]++
		}
		for i, v := range y[k] {
			residuals[k] = append(residuals[k], v-sum[group(i)]/count[group(i)])
		}
		sd[k] = floats.Norm(residuals[k], 2) / math.Sqrt(200)
		near(t, "shift", j.Margins[k].Shift(nil).Value, (sum[1]/count[1]-sum[0]/count[0])/sd[k], 1e-9)
	}
	rho := floats.Dot(residuals[0], residuals[1]) / 200 / (sd[0] * sd[1])
	near(t, "correlation", math.Tanh(j.Correlation(0, 1, nil).Value), rho, 1e-9)
	near(t, "Fisher's error", j.Correlation(0, 1, nil).SE, 1/math.Sqrt(200), 1e-9)
	near(t, "log-likelihood", j.LogLik, -200*(math.Log(2*math.Pi*sd[0]*sd[1]*math.Sqrt(1-rho*rho))+1), 1e-8)
}

func TestJointRecoversCorrelations(t *testing.T) {
	rho := [2]float64{0.2, 0.9}
	y, c, specs := panel(rng.New(3), Logit, 3, 9*pilotRows, rho)
	j := mustJoin(t, y, c, specs, [][]float64{statusColumn(c)})
	for _, pair := range markerPairs(3) {
		for d, want := range rho {
			got := j.Correlation(pair[0], pair[1], []float64{float64(d)})
			near(t, "atanh ρ", got.Value, math.Atanh(want), 4*got.SE)
			near(t, "its error", got.SE, 1/math.Sqrt(4500), 0.004)
		}
	}
	for k, m := range j.Margins {
		got := m.Shift([]float64{0})
		near(t, "shift", got.Value, 1/float64(k+1), 4*got.SE)
	}
}

func TestJointRefusesCopies(t *testing.T) {
	y, c, specs := panel(rng.New(4), Logit, 2, 100, [2]float64{0.5, 0.5})
	for i, v := range y[0] {
		y[1][i] = 3 - 2*v
	}
	if _, err := NewJoint(work.Run{}, y, nil, c, specs, nil); !errors.Is(err, ErrDependent) {
		t.Errorf("error %v", err)
	}
}

// In this small sample the whole information is not positive definite at the maximum.
func TestJointOnANonConcaveBound(t *testing.T) {
	y, c, specs := panel(rng.New(475), LogLog, 2, 20, [2]float64{0.7, 0.7})
	c.Interacts[0], specs[0].Order, specs[1].Order = false, 6, 6
	j := mustJoin(t, y, c, specs, nil)
	if !j.BoundsKnown() {
		t.Fatal("the whole information was inverted")
	}
	x := []float64{0}
	for k, m := range j.Margins {
		alone := mustFit(t, Data{Y: y[k]}, c, specs[k]).Shift(x).SE
		near(t, "standard error", m.Shift(x).SE, alone, alone/4)
	}
}
