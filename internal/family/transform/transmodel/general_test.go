package transmodel

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

func scaledCurve(link Link, shift, ratio float64) *Curve {
	c := NewCurve(link, shift)
	c.ratios = []float64{ratio}
	return c
}

func TestGeneralDerivatives(t *testing.T) {
	for _, link := range links {
		for _, spec := range []Spec{{Scale: true}, {Window: Window{0.1, 9}}, {Scale: true, Window: Window{0.1, math.Inf(1)}}} {
			s := rng.New(3)
			data, c := study(s, link, 300)
			data.Upper = append([]float64(nil), data.Y...)
			for i := 0; i < 300; i += 7 {
				data.Y[i], data.Upper[i+1], data.Upper[i+2] = math.Inf(-1), math.Inf(1), data.Y[i+2]+0.1
			}
			spec.Link, spec.Order = link, 3
			model, theta, err := newModel(data, c, spec)
			if err != nil {
				t.Fatal(err)
			}
			negated, _ := model.design.negated(c)
			l := newLikelihood(data, model.Spec, negated, lists.Indices(300))
			for theta = theta[:4]; len(theta) < l.size; {
				theta = append(theta, 0.1*s.Normal())
			}
			checkDerivatives(t, l, theta)
		}
	}
}

// The twin sums the cases' density over a fine partition of the controls' scale.
func TestScaledCurveAgainstSums(t *testing.T) {
	for _, link := range links {
		for _, p := range [][2]float64{{1, 0.5}, {1.5, 2}, {-0.5, 0.9}, {0, 1.3}, {2, 0.1}, {6, 8}} {
			c, name := scaledCurve(link, p[0], p[1]), fmt.Sprint(link, p)
			area := func(from float64) (sum float64) {
				for z := max(from, -32); z < 32; z += 0.125 {
					sum += quad.Fixed(func(z float64) float64 { return link.Density(z) * link.Above(p[1]*z-p[0]) }, z, z+0.125, 8, nil, 0)
				}
				return sum
			}
			near(t, name+" AUC", c.AUC(), area(-32), 1e-9)
			near(t, name+" area to FPF", c.AreaToFPF(0.2), area(link.Cutoff(0.2)), 1e-9)
			at := c.AtTPF(0.7)
			near(t, name+" area from TPF", c.AreaFromTPF(0.7), area(-32)-area(at.Threshold)-0.7*(1-at.FPF), 2e-9)
			youden, overlap := 0.0, 0.0
			for z := -32.0; z < 32; z += 0.002 {
				youden = max(youden, link.Above(p[1]*z-p[0])-link.Above(z))
				overlap += 0.002 * min(link.Density(z), p[1]*link.Density(p[1]*z-p[0]))
			}
			best := c.Best(1)
			near(t, name+" Youden index", best.TPF-best.FPF, youden, 1e-5)
			near(t, name+" overlap", c.Overlap(), overlap, 1e-5)
		}
	}
}

// With order 1 and the probit link the model is two normal distributions, whose estimates have a closed form.
func TestScaleIsBinormal(t *testing.T) {
	const n = 80
	data, c := twoSamples(rng.New(5), Probit, 1, n)
	floats.Scale(1.7, data.Y[n:])
	fit, err := New(work.Run{}, data, c, Spec{Link: Probit, Order: 1, Scale: true})
	if err != nil {
		t.Fatal(err)
	}
	m0, s0 := num.MeanSD(data.Y[:n])
	m1, s1 := num.MeanSD(data.Y[n:])
	ml := math.Sqrt((n - 1.0) / n)
	shift, ratio := (m1-m0)/(s1*ml), s0/s1
	near(t, "shift", fit.Shift(nil).Value, shift, 1e-8)
	near(t, "its error", fit.Shift(nil).SE, math.Sqrt((1+ratio*ratio+shift*shift/2)/n), 1e-6)
	near(t, "ratio", fit.Estimated().Ratio(nil), ratio, 1e-8)
	near(t, "error of its log", fit.ScaleCoefficients()[0].SE, math.Sqrt(1.0/n), 1e-6)
	near(t, "statistic", fit.ScaleTest().Statistic, 2*n*math.Log((s0*s0+s1*s1)/(2*s0*s1)), 1e-6)

	target := &Target{Ensemble: engine.Ensemble{Level: 0.95}, Model: &fit.Model, Rows: noCovariates}
	answers, err := target.Ask(work.Run{}, frame.Frame{}, []engine.Question{
		{Kind: engine.Cutoffs, Grid: []float64{1}}, {Kind: engine.TPFAt, Grid: []float64{0.5}},
	})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "TPF of a cut-off", answers[0].Cells[1].Estimate, num.NormCDF((m1-1)/(s1*ml)), 1e-8)
	near(t, "lower limit of the curve", answers[1].Cells[0].Lower, num.NormCDF(fit.Shift(nil).Wald(0.95).Lower), 1e-6)
}

func noCovariates(frame.Frame) ([][]float64, error) { return [][]float64{nil}, nil }

func truncatedFile(t *testing.T, name string, covariates ...string) (Data, Covariates) {
	df := testkit.Data(t, name)
	var data Data
	var c Covariates
	marker := df.Col("marker")
	for i, status := range df.Col("status").Floats() {
		b := marker.Bounds(i)
		data.Y, data.Upper, c.Case = append(data.Y, b.Lower), append(data.Upper, b.Upper), append(c.Case, status == 1)
	}
	for _, name := range covariates {
		c.X, c.Interacts = append(c.X, df.Col(name).Floats()), append(c.Interacts, true)
	}
	return data, c
}

// The values are those of tram 0.8-0 and mlt 1.4-3, run to convergence from many starts.
func TestTruncatedMaxima(t *testing.T) {
	data, c := truncatedFile(t, "trunc_left.csv")
	spec := Spec{Link: Probit, Order: 6, Support: Support{3, 15}, Window: Window{3, math.Inf(1)}}
	fit, err := New(work.Run{}, data, c, spec)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "log-likelihood", fit.LogLik, -1584.848138, 1e-4)
	near(t, "AUC", fit.Estimated().shape(nil).AUC(), 0.78635, 5e-4)
	spec.Link = LogLog
	if _, err := New(work.Run{}, data, c, spec); !errors.Is(err, ErrNoMaximum) {
		t.Errorf("loglog runs off to infinity, but the error is %v", err)
	}

	data, c = truncatedFile(t, "trunc_both.csv", "age")
	fit, err = New(work.Run{}, data, c, Spec{Link: Probit, Order: 3, Support: Support{40, 72}, Window: Window{40, 72}})
	if err != nil || len(fit.Rivals) == 0 {
		t.Fatalf("want two maxima; the error is %v", err)
	}
	near(t, "higher maximum", fit.LogLik, -2526.76, 0.01)
	near(t, "lower maximum", fit.Rivals[0].LogLik, -2530.10, 0.01)
}

// Truncation removes mostly cases of low x, so the cases seen are not those whom the adjusted curve is about.
func TestTruncatedAdjustedCurveIsThePopulations(t *testing.T) {
	s, c := rng.New(8), Covariates{X: make([][]float64, 1), Interacts: []bool{true}}
	var data Data
	var cases [][]float64
	for range 12000 {
		isCase, x := s.IntN(2) == 1, float64(s.IntN(2))
		if y := s.Normal() + 2*x*float64(num.Indicator(isCase)); y > 0 {
			data.Y, c.Case, c.X[0] = append(data.Y, y), append(c.Case, isCase), append(c.X[0], x)
			if isCase {
				cases = append(cases, []float64{x})
			}
		}
	}
	fit, err := New(work.Run{}, data, c, Spec{Link: Probit, Order: 1, Window: Window{0, math.Inf(1)}})
	if err != nil {
		t.Fatal(err)
	}
	adjusted := Adjusted{Conditional: &Target{Model: &fit.Model}, Cases: Subjects{Rows: cases}}
	answers, err := adjusted.Ask(work.Run{}, frame.Frame{}, []engine.Question{{Kind: engine.AUC}})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "adjusted AUC", answers[0].Cells[0].Estimate, (0.5+num.NormCDF(math.Sqrt2))/2, 0.025) // 0.78 for those seen
	near(t, "hidden cases", fit.Hidden(adjusted.Cases, true), (0.5+num.NormCDF(-2))/2, 0.03)
	near(t, "share of those seen above the window's end", fit.Marginal(adjusted.Cases, true, []float64{0})[0], 1, 1e-12)
}

func TestGeneralRefusals(t *testing.T) {
	data, c := twoSamples(rng.New(2), Probit, 1, 30)
	var outside *OutsideError
	if _, err := New(work.Run{}, data, c, Spec{Order: 3, Window: Window{0, 9}}); !errors.As(err, &outside) {
		t.Errorf("results under the window: %v", err)
	}
	fill(data.Y[30:], 1)
	if _, err := New(work.Run{}, data, c, Spec{Order: 3, Scale: true}); !errors.Is(err, ErrNoScale) {
		t.Errorf("cases without spread: %v", err)
	}
}
