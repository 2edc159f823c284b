package curve

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// A brute is a weighted sample for the brute-force twins.
type brute struct{ values, weights []float64 }

func (b brute) above(c float64) float64 {
	var part, total float64
	for i, v := range b.values {
		if total += b.weights[i]; v >= c {
			part += b.weights[i]
		}
	}
	return part / total
}

// tiedSample draws tied values, and resamples them, so that some have weight 0.
func tiedSample(r *rand.Rand, shift int) (*Sample, brute) {
	n := 1 + r.IntN(12)
	b, counts := brute{make([]float64, n), make([]float64, n)}, make([]int32, n)
	for i := range n {
		b.values[i] = float64(shift + r.IntN(8))
		k := r.IntN(n)
		counts[k]++
		b.weights[k]++
	}
	s := new(Sample)
	if r.IntN(2) == 0 {
		Rank(b.values, nil).Resample(s, counts)
	} else {
		slices.Sort(b.values)
		Reweight(s, NewSample(slices.Clone(b.values)), counts)
	}
	return s, b
}

// corners applies every cut-off, from the highest down.
func corners(controls, cases brute) (points []Point) {
	for c := 12.0; c >= 0; c-- {
		p := Point{FPF: controls.above(c), TPF: cases.above(c)}
		if len(points) == 0 || p != points[len(points)-1] {
			points = append(points, p)
		}
	}
	return points
}

// integrate returns the area up to x = limit under the polygon through the points, and its greatest height there.
func integrate(x, y []float64, limit float64) (area, height float64) {
	for i := 1; i < len(x) && x[i-1] <= limit; i++ {
		right, top := x[i], y[i]
		if right > limit {
			right, top = limit, y[i-1]+(y[i]-y[i-1])*(limit-x[i-1])/(x[i]-x[i-1])
		}
		area, height = area+(right-x[i-1])*(y[i-1]+top)/2, top
	}
	return area, height
}

func TestStepAgreesWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	near := func(what string, got, want float64) {
		t.Helper()
		if !(math.Abs(got-want) < 1e-12) {
			t.Fatalf("%s is %v, want %v", what, got, want)
		}
	}
	var step Step
	for range 3000 {
		controls, x := tiedSample(r, 0)
		cases, y := tiedSample(r, r.IntN(4))
		step.Set(controls, cases)
		points := corners(x, y)
		var fpf, tpf, missed, specificity []float64
		for i, p := range points {
			q := points[len(points)-1-i]
			fpf, tpf = append(fpf, p.FPF), append(tpf, p.TPF)
			missed, specificity = append(missed, 1-q.TPF), append(specificity, 1-q.FPF)
		}
		rate, slope, got := float64(r.IntN(9))/8, math.Exp(r.NormFloat64()), []float64{0}

		whole, _ := integrate(fpf, tpf, 1)
		near("AUC", step.AUC(), whole)
		area, height := integrate(fpf, tpf, rate)
		near("area to FPF", step.AreaToFPF(rate), area)
		step.TPF(got, []float64{rate})
		near("TPF", got[0], height)
		area, height = integrate(missed, specificity, 1-rate)
		near("area from TPF", step.AreaFromTPF(rate), area)
		step.FPF(got, []float64{rate})
		near("specificity", 1-got[0], height)

		for name, c := range map[string]struct {
			point Point
			score func(Point) float64
		}{
			"best":    {step.Best(slope), func(p Point) float64 { return p.TPF - slope*p.FPF }},
			"closest": {step.Closest(), func(p Point) float64 { return -math.Hypot(1-p.TPF, p.FPF) }},
			"at FPF":  {step.AtFPF(rate), func(p Point) float64 { return p.FPF + p.TPF - 9*math.Ceil(max(0, p.FPF-rate)) }},
			"at TPF":  {step.AtTPF(rate), func(p Point) float64 { return -p.FPF - p.TPF - 9*math.Ceil(max(0, rate-p.TPF)) }},
		} {
			top := math.Inf(-1)
			for _, p := range points {
				top = max(top, c.score(p))
			}
			near(name, c.score(c.point), top)
			near(name+" FPF", c.point.FPF, x.above(c.point.Threshold))
			near(name+" TPF", c.point.TPF, y.above(c.point.Threshold))
		}
		listed := step.Points()
		near("number of points", float64(len(listed)), float64(len(points)))
		for i, p := range listed {
			near("listed FPF", x.above(p.Threshold), points[i].FPF)
			near("listed TPF", y.above(p.Threshold), points[i].TPF)
		}
	}
}

func TestRatesOnTheGridDoNotRoundDown(t *testing.T) {
	controls, cases := num.Linspace(1, 100, 100), num.Linspace(0.5, 99.5, 100)
	grid, got := make([]float64, 101), make([]float64, 101)
	for i := range grid {
		grid[i] = 1 - 0.01*float64(100-i)
	}
	NewStep(NewSample(controls), NewSample(cases)).TPF(got, grid)
	for i, v := range got {
		if v != float64(i)/100 {
			t.Errorf("TPF at %v is %v", grid[i], v)
		}
	}
}

func TestThresholdsSeparateExtremeValues(t *testing.T) {
	inf, huge := math.Inf(1), math.MaxFloat64
	for _, c := range [][2]float64{{1, math.Nextafter(1, 2)}, {huge / 2, huge}, {-huge, huge}, {0, 5e-324}, {-inf, 0}, {0, inf}, {-inf, inf}} {
		p := NewStep(NewSample([]float64{c[0]}), NewSample([]float64{c[1]})).Best(1)
		if !(c[0] < p.Threshold && p.Threshold <= c[1]) || p.TPF-p.FPF != 1 {
			t.Errorf("between %v and %v: %+v", c[0], c[1], p)
		}
	}
}

func TestTiedOptimaAreCounted(t *testing.T) {
	got := NewStep(NewSample([]float64{1, 3}), NewSample([]float64{2, 4})).Best(1)
	if want := (Point{Threshold: 3.5, TPF: 0.5, Ties: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestResidualsTieDespiteRounding(t *testing.T) {
	var samples [2]Sample
	for g, y := range [][]float64{{0.1, 0.2, 0.2, 0.7}, {0.2, 0.7, 0.9}} {
		mean, sd := num.MeanSD(y)
		for i := range y {
			y[i] = (y[i] - mean) / sd
		}
		samples[g].Set(y, ResidualSlack)
		samples[g].Shift, samples[g].Scale = mean, sd
	}
	if got, want := NewStep(&samples[0], &samples[1]).AUC(), 9.5/12; math.Abs(got-want) > 1e-15 {
		t.Errorf("AUC is %v, want %v", got, want)
	}
}

func TestPlacedIsTheDistributionOfPlacements(t *testing.T) {
	var p Placed
	p.Set(NewSample([]float64{0.6, 0.1, 0.1, 0.3}))
	for name, c := range map[string][2]float64{
		"AUC":           {p.AUC(), 1 - 1.1/4},
		"area to FPF":   {p.AreaToFPF(0.2), 0.2 - 0.6/4},
		"area from TPF": {p.AreaFromTPF(0.6), 0.15*0.7 + 0.25*0.4},
		"TPF at 0.3":    {p.AtFPF(0.3).TPF, 0.75},
		"FPF at 0.6":    {p.AtTPF(0.6).FPF, 0.3},
		"Youden FPF":    {p.Best(1).FPF, 0.3},
	} {
		if math.Abs(c[0]-c[1]) > 1e-15 {
			t.Errorf("%s is %v, want %v", name, c[0], c[1])
		}
	}
}

func TestFewRatesOfALongCurveAreThoseOfItsPolygon(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, digits := range []float64{100, 1e9} {
		var samples [2]Sample
		for g := range samples {
			values, counts := make([]float64, 2000), make([]int32, 2000)
			for i := range values {
				values[i] = math.Round(digits * (r.NormFloat64() + float64(g)))
				counts[r.IntN(len(counts))]++
			}
			Reweight(&samples[g], NewSample(values), counts)
		}
		whole := NewStep(&samples[0], &samples[1]).Polygon()
		step := NewStep(&samples[0], &samples[1])
		for _, fpf := range num.Linspace(0, 1, 4001) {
			var got, want [1]float64
			step.TPF(got[:], []float64{fpf})
			whole.TPF(want[:], []float64{fpf})
			if got != want || step.built {
				t.Fatalf("at %v: got %v, want %v; polygon built: %v", fpf, got, want, step.built)
			}
		}
	}
}

func TestWeightsInPiecesCloseUpTiesAcrossThem(t *testing.T) {
	s, weights := NewSample([]float64{1, 1, 1, 2, 3, 3, 4}), []int32{1, 0, 2, 3, 0, 1, 0}
	for size := 1; size <= len(weights); size++ {
		var got Sample
		ReweightInPieces(&got, s, func(n int, take func([]int32)) {
			for piece := range slices.Chunk(weights[:n], size) {
				take(piece)
			}
		})
		if want := []float64{0, 3, 6, 7, 7}; !slices.Equal(got.Below, want) {
			t.Errorf("pieces of %d: got %v, want %v", size, got.Below, want)
		}
	}
}
