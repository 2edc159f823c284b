package regress

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/formula"
)

var huber = Options{Huber: 1.345, Cutoff: 3}

type study struct {
	rows   frame.Frame
	design *formula.Design
	x      *mat.Dense
	y      []float64
}

// simulate draws a curved mean with 5% outliers, and a cubic design.
func simulate(t testing.TB, n int) study {
	s, age, y := rng.New(4), make([]float64, n), make([]float64, n)
	for i := range n {
		age[i] = 20 + 60*s.Float64()
		if y[i] = 50 + 3*math.Sin(age[i]/15) + s.Normal(); i%20 == 0 {
			y[i] += 15
		}
	}
	rows := frame.New(frame.Numbers("age", age))
	f, _ := formula.Parse("f(age)")
	design, err := f.Design(rows, false)
	if err != nil {
		t.Fatal(err)
	}
	x, _ := design.Matrix(rows)
	return study{rows, design, x, y}
}

// byDefinition solves each weighted least squares problem afresh with gonum.
func byDefinition(t *testing.T, x *mat.Dense, y []float64, o Options) (beta, e []float64, sigma float64) {
	n, width := x.Dims()
	e = make([]float64, n)
	var b, fitted mat.VecDense
	for range 150 {
		wx, wy := mat.DenseCopyOf(x), mat.NewVecDense(n, nil)
		for i := range n {
			root := math.Sqrt(o.Weight(e[i]))
			floats.Scale(root, wx.RawRowView(i))
			wy.SetVec(i, root*y[i])
		}
		if err := b.SolveVec(wx, wy); err != nil {
			t.Fatal(err)
		}
		fitted.MulVec(x, &b)
		floats.SubTo(e, y, fitted.RawVector().Data)
		if sigma = floats.Norm(e, 2) / math.Sqrt(float64(n-width)); o.Huber > 0 {
			sizes := make([]float64, n)
			for i := range e {
				sizes[i] = math.Abs(e[i])
			}
			slices.Sort(sizes)
			sigma = num.Quantile(sizes, 0.5) / 0.6745
		}
		floats.Scale(1/sigma, e)
	}
	return b.RawVector().Data, e, sigma
}

func TestFitAndResampleMatchDefinition(t *testing.T) {
	for _, n := range []int{60, 61} {
		for _, o := range []Options{{}, huber} {
			s := simulate(t, n)
			r, err := Fit(work.Run{}, s.x, s.y, nil, o)
			if err != nil {
				t.Fatal(err)
			}
			m := Model{Regression: r, Design: s.design}
			m.Resamples, err = r.Bootstrap(work.Run{}, 3, 7)
			open, openErr := m.Open(s.rows)
			if err := errors.Join(err, openErr); err != nil {
				t.Fatal(err)
			}
			resampled, stream := make([]float64, n), rng.New(7, 2)
			for i := range n {
				resampled[i] = r.Fitted[i] + r.Sigma*r.Residuals[stream.IntN(n)]
			}
			for draw, y := range map[int][]float64{engine.Estimate: s.y, 2: resampled} {
				wantBeta, e, wantSigma := byDefinition(t, s.x, y, o)
				beta, c := make([]float64, 4), open()
				sigma, err := m.Parameters(beta, draw)
				if err := errors.Join(err, c.Load(0), c.Load(draw)); err != nil {
					t.Fatal(err)
				}
				e = slices.DeleteFunc(slices.Sorted(slices.Values(e)), func(e float64) bool { return o == huber && math.Abs(e) > 3 })
				got := c.At(5).(*curve.Sample)
				if !floats.EqualApprox(beta, wantBeta, 1e-8) || !floats.EqualApprox(got.Values, e, 1e-8) ||
					math.Abs(sigma-wantSigma)+math.Abs(got.Scale-wantSigma)+math.Abs(got.Shift-floats.Dot(s.x.RawRowView(5), wantBeta)) > 1e-8 {
					t.Errorf("%+v, draw %d: β %v and σ %g, want %v and %g", o, draw, beta, sigma, wantBeta, wantSigma)
				}
			}
		}
	}
}

func TestHuberIgnoresTheSizeOfAnOutlier(t *testing.T) {
	s := simulate(t, 80)
	mild, err := Fit(work.Run{}, s.x, s.y, nil, huber)
	s.y[0] = 1e15
	wild, wildErr := Fit(work.Run{}, s.x, s.y, nil, huber)
	if err := errors.Join(err, wildErr); err != nil {
		t.Fatal(err)
	}
	if !floats.EqualApprox(mild.Fitted, wild.Fitted, 1e-9) || math.Abs(mild.Sigma-wild.Sigma) > 1e-8 {
		t.Errorf("σ moved from %g to %g", mild.Sigma, wild.Sigma)
	}
}

func intercept(n int) *mat.Dense { return mat.NewDense(n, 1, slices.Repeat([]float64{1}, n)) }

func TestCriteriaInClosedForm(t *testing.T) {
	y := []float64{-10, -1, 0, 1, 10}
	plain, err := Fit(work.Run{}, intercept(5), y, nil, Options{})
	robust, robustErr := Fit(work.Run{}, intercept(5), y, nil, huber)
	if err := errors.Join(err, robustErr); err != nil {
		t.Fatal(err)
	}
	deviance := 5 * (math.Log(2*math.Pi*202/5) + 1)
	raic, err := robust.RobustAIC()
	got := []float64{plain.AIC(), plain.BIC(), raic}
	want := []float64{deviance + 4, deviance + 2*math.Log(5), -10*math.Log(0.6745) + 4*2*(0.6745*0.6745+1.345*1.345)/3}
	if err != nil || !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestDegenerateFits(t *testing.T) {
	s := simulate(t, 30)
	for want, c := range map[string]struct {
		x *mat.Dense
		y []float64
		o Options
	}{
		"too few subjects":        {intercept(2), []float64{1, 2}, Options{}},
		"constant":                {intercept(3), []float64{1, 1, 1}, Options{}},
		"fits the marker exactly": {s.x, s.rows.Col("age").Floats(), Options{}},
		"half of the markers":     {intercept(7), []float64{1, 1, 1, 1, 1, 1, 9}, huber},
		"too far":                 {intercept(4), []float64{1, 2, 3, 1e300}, huber},
	} {
		if _, err := Fit(work.Run{}, c.x, c.y, nil, c.o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	r, err := Fit(work.Run{}, intercept(3), []float64{1, 2, 4}, nil, Options{})
	if err != nil {
		t.Fatal(err)
	}
	// One resample in nine draws the same residual three times.
	if b, err := r.Bootstrap(work.Run{}, 900, 1); err != nil || len(b.Failures) < 60 || len(b.Failures) > 140 {
		t.Errorf("%d failures, %v", len(b.Failures), err)
	}
}

func BenchmarkHuberRefit(b *testing.B) {
	s := simulate(b, 185)
	r, err := Fit(work.Run{}, s.x, s.y, nil, huber)
	if err != nil {
		b.Fatal(err)
	}
	solver, move := r.newSolver(), make([]float64, 4)
	for draw := 0; b.Loop(); draw++ {
		if _, err := solver.fit(work.Run{}, move, solver.resample(1, draw)); err != nil {
			b.Fatal(err)
		}
	}
}
