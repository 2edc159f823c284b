package transmodel

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// integral integrates over the part of [from, to] where the links have any mass.
func integral(f func(float64) float64, from, to float64) float64 {
	sum := 0.0
	for a, end := max(from, -50), min(to, 50); a < end; a++ {
		sum += quad.Fixed(f, a, min(a+1, end), 20, nil, 0)
	}
	return sum
}

func TestLinks(t *testing.T) {
	for _, link := range links {
		for _, z := range []float64{-3, -0.4, 0, 1, 2.5} {
			near(t, link.String()+" CDF", link.CDF(z), integral(link.Density, -50, z), 1e-13)
			near(t, link.String()+" Above", link.Above(z), integral(link.Density, z, 50), 1e-13)
			near(t, link.String()+" Quantile", link.Quantile(link.CDF(z)), z, 1e-10)
			near(t, link.String()+" Cutoff", link.Cutoff(link.Above(z)), z, 1e-7)
		}
		near(t, "Quantile(1)", link.Quantile(1), math.Inf(1), 0)
		near(t, "Cutoff(1)", link.Cutoff(1), math.Inf(-1), 0)
	}
	// From R: pnorm(-40, log.p = TRUE) and qnorm(-1000, log.p = TRUE).
	near(t, "log Φ(-40)", Probit.logCDF(-40), -804.608442013754, 1e-10)
	q, _ := Logit.normalScore(1000)
	near(t, "far normal score", q, 44.6157477319694, 1e-9)
	near(t, "far upper tail", CLogLog.logBetween(8, math.Inf(1)), -math.Exp(8), 1e-9)
}

func TestClosedFormsAgainstQuadrature(t *testing.T) {
	for _, link := range links {
		for _, shift := range []float64{-3, -0.5, -0.05, 0, 1e-8, 0.002, 0.099, 0.101, 1, 6} {
			t.Run(fmt.Sprint(link, shift), func(t *testing.T) {
				checkCurve(t, NewCurve(link, shift), link, []float64{shift}, 1e-12)
				const h = 1e-5
				near(t, "AUC slope", link.AUCSlope(shift), (link.AUC(shift+h)-link.AUC(shift-h))/(2*h), 1e-8)
				if shift > h {
					near(t, "Youden slope", link.YoudenSlope(shift), (link.Youden(shift+h)-link.Youden(shift-h))/(2*h), 1e-8)
				}
				if math.Abs(shift) > 0.01 {
					shared := func(z float64) float64 { return min(link.Density(z), link.Density(z-shift)) }
					near(t, "overlap", link.Overlap(shift), integral(shared, -50, 50), 1e-3) // the integrand has a kink
				}
			})
		}
	}
}

// checkCurve compares a curve with quadrature and a grid search on the mean curve of the shifts.
func checkCurve(t *testing.T, c *Curve, link Link, shifts []float64, tol float64) {
	t.Helper()
	average := func(f func(float64) float64) func(float64) float64 {
		return func(z float64) (sum float64) {
			for _, shift := range shifts {
				sum += f(z-shift) / float64(len(shifts))
			}
			return sum
		}
	}
	tpf, density := average(link.Above), average(link.Density)
	height := func(z float64) float64 { return tpf(z) * link.Density(z) }
	near(t, "AUC", c.AUC(), integral(height, -50, 50), tol)
	for _, p := range []float64{0.01, 0.3, 0.9} {
		near(t, "TPF", c.AtFPF(p).TPF, tpf(link.Cutoff(p)), tol)
		near(t, "area to FPF", c.AreaToFPF(p), integral(height, link.Cutoff(p), 50), tol)
		z := c.AtTPF(p).Threshold
		near(t, "TPF of the cut-off", tpf(z), p, tol)
		near(t, "area from TPF", c.AreaFromTPF(p), integral(func(z float64) float64 { return link.CDF(z) * density(z) }, -50, z), tol)
	}
	var grid []curve.Point
	for _, z := range num.Linspace(-20, 20, 801) {
		grid = append(grid, curve.Point{FPF: link.Above(z), TPF: tpf(z)})
	}
	unbeaten := func(what string, got curve.Point, loss func(curve.Point) float64) {
		near(t, what+" lies on the curve", got.TPF, tpf(got.Threshold), tol)
		if slices.ContainsFunc(grid, func(p curve.Point) bool { return loss(p) < loss(got)-1e-6 }) {
			t.Errorf("%s %+v is beaten on the grid", what, got)
		}
	}
	for _, slope := range []float64{0.2, 1, 3} {
		unbeaten("best", c.Best(slope), func(p curve.Point) float64 { return slope*p.FPF - p.TPF })
	}
	unbeaten("closest", c.Closest(), func(p curve.Point) float64 { return math.Hypot(p.FPF, 1-p.TPF) })
}

func TestMeanCurve(t *testing.T) {
	s := rng.New(1)
	for _, link := range links {
		for _, sd := range []float64{0, 0.01, 0.6, 2} {
			shifts := make([]float64, 150)
			for i := range shifts {
				shifts[i] = 1 + sd*s.Normal()
			}
			c := &Curve{link: link}
			c.setMean(slices.Clone(shifts), nil)
			t.Run(fmt.Sprint(link, sd), func(t *testing.T) { checkCurve(t, c, link, shifts, 1e-10) })
		}
	}
}

func TestExtremeShifts(t *testing.T) {
	for _, link := range links {
		for _, shift := range []float64{400, math.Inf(1)} {
			high, low := NewCurve(link, shift), NewCurve(link, -shift)
			near(t, "AUC", high.AUC(), 1, 1e-15)
			near(t, "AUC", low.AUC(), 0, 1e-15)
			near(t, "area", high.AreaToFPF(0.2), 0.2, 1e-15)
			near(t, "area", low.AreaFromTPF(0.2), 0, 1e-15)
			near(t, "Youden", link.Youden(shift), 1, 1e-15)
			for _, p := range []curve.Point{high.Best(1), high.Closest()} {
				near(t, "best point", p.TPF-p.FPF, 1, 1e-9)
			}
			if p := low.Best(1); p != (curve.Point{Threshold: math.Inf(1)}) {
				t.Errorf("%v: the best point of a reversed marker is %+v", link, p)
			}
		}
	}
}

func TestBernstein(t *testing.T) {
	h := Polynomial{Support{2, 6}, []float64{-1, 0, 0, 0.5, 3}}
	basis := newBernstein(4)
	for _, y := range []float64{-1, 2, 2.7, 5, 6, 9} {
		u := (y - 2) / 4
		want := -math.Pow(1-u, 4) + 0.5*4*u*u*u*(1-u) + 3*math.Pow(u, 4)
		if u < 0 {
			want = -1 + 4*u
		} else if u > 1 {
			want = 3 + 10*(u-1)
		}
		basis.at(u)
		near(t, "h", h.At(y), want, 1e-14)
		near(t, "h from increments", -basis.value[0]+basis.value[1]+0.5*basis.value[3]+2.5*basis.value[4], want, 1e-14)
		near(t, "h'", h.Slope(y), (h.At(y+1e-7)-h.At(y-1e-7))/2e-7, 1e-6)
		near(t, "h' from increments", (basis.slope[0]+0.5*basis.slope[2]+2.5*basis.slope[3])/4, h.Slope(y), 1e-14)
		near(t, "inverse", h.Inverse(want, 0), y, 1e-11)
	}
	hump := Polynomial{Support{0, 1}, []float64{0, 2, 0}} // 4y(1 − y)
	near(t, "left root", hump.Inverse(0.75, 0.4), 0.25, 1e-12)
	near(t, "right root", hump.Inverse(0.75, 0.6), 0.75, 1e-12)
	near(t, "no root", hump.Inverse(2, 0.5), math.Inf(1), 0)
}
