package smooth

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// covariates draw values that are even, skewed, tied, clustered, and far from zero with a stray one.
var covariates = map[string]func(s *rng.Stream, i int) float64{
	"even":      func(s *rng.Stream, _ int) float64 { return 10 * s.Float64() },
	"skewed":    func(s *rng.Stream, _ int) float64 { return math.Exp(s.Normal()) },
	"tied":      func(s *rng.Stream, _ int) float64 { return math.Round(3 * s.Normal()) },
	"clustered": func(s *rng.Stream, i int) float64 { return float64(i%3)*20 + s.Normal() },
	"stray":     func(s *rng.Stream, i int) float64 { return 2000 + 5*s.Float64() + float64(max(0, 1-i))*30 },
}

func simulate(shape string, n int, seed uint64, signal float64) (x, y []float64) {
	s := rng.New(seed)
	for i := range n {
		x = append(x, covariates[shape](s, i))
		y = append(y, signal*math.Sin(x[i])+(1+0.5*math.Cos(x[i]/2))*s.Normal())
	}
	return x, y
}

func fit(run work.Run, x, y []float64, options Options) (*Regression, error) {
	p, err := New(x, y, nil, options)
	if err != nil {
		return nil, err
	}
	h, err := p.Search(run)
	if err != nil {
		return nil, err
	}
	return p.Fit(h)
}

// byDefinition returns the weighted least squares fit at x0 without row skip, and the leverage of a row at x0.
func byDefinition(x, y []float64, x0, h float64, linear bool, skip int) (fit, leverage float64) {
	near := -1
	for i := range x {
		if i != skip && (near < 0 || math.Abs(x[i]-x0) < math.Abs(x[near]-x0)) {
			near = i
		}
	}
	w := make([]float64, len(x))
	var total, mx, my, xx, xy float64
	for i := range x {
		if d, least := (x[i]-x0)/h, (x[near]-x0)/h; i != skip {
			w[i] = math.Exp((least*least - d*d) / 2)
			total, mx, my = total+w[i], mx+w[i]*(x[i]-x[near]), my+w[i]*(y[i]-y[near])
		}
	}
	mx, my = mx/total, my/total
	if !linear {
		return y[near] + my, 1 / total
	}
	for i := range x {
		d := x[i] - x[near] - mx
		xx, xy = xx+w[i]*d*d, xy+w[i]*d*(y[i]-y[near]-my)
	}
	if xx < 1e-290 {
		return math.NaN(), math.NaN()
	}
	d := x0 - x[near] - mx
	return y[near] + my + d*xy/xx, 1/total + d*d/xx
}

func scoreByDefinition(x, y []float64, h float64, linear bool, rule Rule) float64 {
	var squares, trace float64
	n := float64(len(x))
	for i := range x {
		skip := -1
		if rule == CrossValidation {
			skip = i
		}
		fit, leverage := byDefinition(x, y, x[i], h, linear, skip)
		squares, trace = squares+(y[i]-fit)*(y[i]-fit), trace+leverage
	}
	switch {
	case rule == CrossValidation:
		return squares / n
	case trace+2 >= n:
		return math.Inf(1)
	}
	return math.Log(squares/n) + (1+trace/n)/(1-(trace+2)/n)
}

func TestSmootherMatchesDefinition(t *testing.T) {
	worst := 0.0
	check := func(what, shape string, h, got, want float64) {
		if math.IsNaN(want) && !math.IsNaN(got) || got == want { // The definition underflows where the smoother does not.
			return
		}
		miss := math.Abs(got-want) / max(1, math.Abs(want))
		if worst = max(worst, miss); !(miss < 1e-9) {
			t.Errorf("%s, %s, h = %g: %.15g, want %.15g", what, shape, h, got, want)
		}
	}
	for shape := range covariates {
		x, y := simulate(shape, 250, 1, 1)
		for _, linear := range []bool{false, true} {
			s := newSmoother(newLayout(x, nil), linear, coarseStep)
			for _, h := range []float64{0.013, 0.1, 0.4, 1.5, 6, 50, 1e4, math.Inf(1)} {
				s.fit(work.Run{}, y, s.rows, Fixed, h)
				check("cross-validation", shape, h, s.crossValidation(), scoreByDefinition(x, y, h, linear, CrossValidation))
				check("AIC", shape, h, s.correctedAIC(), scoreByDefinition(x, y, h, linear, CorrectedAIC))
				for x0 := slices.Min(x) - 3; x0 < slices.Max(x)+3; x0 += 0.37 {
					want, _ := byDefinition(x, y, x0, h, linear, -1)
					check("fit", shape, h, s.predict(s.target(x0)), want)
				}
			}
		}
	}
	t.Logf("largest error %.2g", worst)
}

func TestSearchFindsTheGlobalMinimum(t *testing.T) {
	for shape := range covariates {
		for seed := range uint64(8) {
			x, y := simulate(shape, 40, seed, float64(seed%4))
			linear, rule := seed%2 == 1, Rule(seed/4)
			s := newSmoother(newLayout(x, nil), linear, coarseStep)
			h := s.fit(work.Run{}, y, s.rows, rule, 0)
			found := scoreByDefinition(x, y, h, linear, rule)
			for other := 0.01; other < 1e4; other *= 1.07 {
				if score := scoreByDefinition(x, y, other, linear, rule); score < found-1e-6 {
					t.Errorf("%s, seed %d: h = %g scores %g, but %g scores %g", shape, seed, h, found, other, score)
					break
				}
			}
		}
	}
}

// Among tight clusters the deepest dip can lie far under the spacing of the values.
func TestSearchFindsADipUnderTheUsualBandwidths(t *testing.T) {
	x, y := simulate("clustered", 40, 5, 1)
	s := newSmoother(newLayout(x, nil), false, fineStep)
	h := s.fit(work.Run{}, y, s.rows, CrossValidation, 0)
	if h > s.usual*s.span {
		t.Errorf("h = %g is among the usual bandwidths", h)
	}
	found := scoreByDefinition(x, y, h, false, CrossValidation)
	for other := 1e-4; other < 1e4; other *= 1.05 {
		if score := scoreByDefinition(x, y, other, false, CrossValidation); score < found-1e-6 {
			t.Fatalf("h = %g scores %g, but %g scores %g", h, found, other, score)
		}
	}
}

func TestSearchFollowsAFallingScore(t *testing.T) {
	x, y := simulate("even", 3000, 1, 0)
	for i := range y {
		y[i] = math.Sin(40*x[i]) + 0.01*y[i]
	}
	s := newSmoother(newLayout(x, nil), false, coarseStep)
	if h := s.fit(work.Run{}, y, s.rows, CrossValidation, 0); h > s.usual*s.span/4 {
		t.Errorf("h = %g for a rapid wave with little noise", h)
	}
}

func TestNoTrendGivesAnInfiniteBandwidth(t *testing.T) {
	x, y := []float64{1, 2, 3, 4, 5, 6, 7, 8}, []float64{1, -1, 1, -1, 1, -1, 1, -1}
	r, err := fit(work.Run{}, x, y, Options{})
	if err != nil || !math.IsInf(r.Mean, 1) || math.Abs(r.Fitted[0]) > 1e-12 || math.Abs(r.Scale[3]-1) > 1e-12 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestModelMatchesDefinition(t *testing.T) {
	x, y := simulate("skewed", 80, 3, 2)
	r, err := fit(work.Run{}, x, y, Options{Linear: true})
	if err != nil {
		t.Fatal(err)
	}
	resamples, err := r.Bootstrap(work.Run{}, 3, 9)
	if err != nil || resamples.Bandwidths[2] == r.Bandwidths {
		t.Fatalf("bandwidths %v, %v", resamples, err)
	}
	open, _ := Model{r, resamples, func(frame.Frame) ([]float64, error) { return []float64{1.5}, nil }}.Open(frame.Frame{})
	resampled, s := make([]float64, len(y)), rng.New(9, 2)
	for i := range y {
		resampled[i] = r.Fitted[i] + r.Scale[i]*r.Residuals[s.IntN(len(y))]
	}
	for draw, y := range map[int][]float64{engine.Estimate: y, 2: resampled} {
		h := r.Bandwidths
		if draw != engine.Estimate {
			h = resamples.Bandwidths[draw]
			if fresh, err := fit(work.Run{}, x, y, Options{Linear: true}); err != nil || math.Abs(fresh.Mean/h.Mean-1) > 1e-3 {
				t.Errorf("the resample has bandwidths %v, and a fit to it %v (%v)", h, fresh, err)
			}
		}
		own, err := fit(work.Run{}, x, y, Options{Linear: true, Rule: Fixed, Fixed: h})
		c := open()
		if err := errors.Join(err, c.Load(1), c.Load(draw)); err != nil {
			t.Fatal(err)
		}
		squares := make([]float64, len(y))
		for i := range y {
			fit, _ := byDefinition(x, y, x[i], own.Mean, true, -1)
			squares[i] = (y[i] - fit) * (y[i] - fit)
		}
		mean, _ := byDefinition(x, y, 1.5, own.Mean, true, -1)
		variance, _ := byDefinition(x, squares, 1.5, own.Variance, false, -1)
		got := c.At(0).(*curve.Sample)
		if math.Abs(got.Shift-mean)+math.Abs(got.Scale-math.Sqrt(variance))+math.Abs(got.Values[0]-slices.Min(own.Residuals)) > 1e-7 {
			t.Errorf("draw %d: mean %g and scale %g, want %g and %g", draw, got.Shift, got.Scale, mean, math.Sqrt(variance))
		}
	}
}

func TestFitErrors(t *testing.T) {
	x, y := simulate("even", 30, 1, 1)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for want, c := range map[string]struct {
		x, y    []float64
		options Options
		run     work.Run
	}{
		"too few subjects":        {x: x[:5], y: y[:5]},
		"too few distinct values": {x: make([]float64, 30), y: y},
		"marker is constant":      {x: x, y: make([]float64, 30)},
		"residual scale is zero":  {x: x, y: x, options: Options{Linear: true}},
		"passes through":          {x: x, y: y, options: Options{Rule: Fixed, Fixed: Bandwidths{1e-300, 1}}},
		"cancel":                  {x: x, y: y, run: work.Run{Ctx: stopped}},
	} {
		if _, err := fit(c.run, c.x, c.y, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	x, y := simulate("even", 900, 1, 1)
	r, err := fit(work.Run{}, x, y, Options{})
	if err != nil {
		b.Fatal(err)
	}
	f := r.newFitter(coarseStep)
	for draw := 0; b.Loop(); draw++ {
		if _, err := f.fit(work.Run{}, f.resample(r, 1, draw), CrossValidation, Bandwidths{}); err != nil {
			b.Fatal(err)
		}
	}
}
