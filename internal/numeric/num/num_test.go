package num

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// awkward draws samples with ties, infinities, signed zeros and wide ranges.
func awkward(r *rand.Rand, n int) []float64 {
	special := []float64{0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), 5e-324, math.MaxFloat64}
	kind, x := r.IntN(5), make([]float64, n)
	for i := range x {
		x[i] = []float64{
			r.NormFloat64(), float64(r.IntN(4)), special[r.IntN(len(special))],
			math.Exp(100 * r.NormFloat64()), float64(i),
		}[kind]
	}
	return x
}

func TestSortingAgreesWithTheStandardLibrary(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var sorter Sorter
	for range 200 {
		x := awkward(r, r.IntN(1<<r.IntN(14)))
		want := make([]int32, len(x))
		for i := range want {
			want[i] = int32(i)
		}
		slices.SortStableFunc(want, func(a, b int32) int { return cmp.Compare(x[a], x[b]) })
		if !slices.Equal(sorter.Order(nil, x), want) {
			t.Fatalf("wrong order of %v", x)
		}
		sorted := slices.Sorted(slices.Values(x))
		if sorter.Sort(x); !slices.Equal(x, sorted) {
			t.Fatalf("got %v, want %v", x, sorted)
		}
	}
}

func TestSortedCopies(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for i := range 24 {
		x := awkward(r, i%2<<17+i)
		before := slices.Clone(x)
		if !slices.Equal(Sorted(x), slices.Sorted(slices.Values(before))) || !slices.Equal(x, before) {
			t.Fatalf("%d values from %v on are not sorted, or were changed", len(x), before[0])
		}
	}
}

func TestQuantile(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		x       []float64
		q, want float64
	}{
		{[]float64{1, 2, 4, 8}, 0.5, 3}, {[]float64{1, 2, 4, 8}, 0.25, 1.75}, {[]float64{1, 2}, 1, 2},
		{[]float64{7}, 0.3, 7}, {[]float64{1, inf}, 0.1, inf}, {[]float64{-inf, 1}, 0.9, -inf}, {[]float64{1, inf}, 0, 1},
	} {
		if got := Quantile(c.x, c.q); got != c.want {
			t.Errorf("Quantile(%v, %v) = %v, want %v", c.x, c.q, got, c.want)
		}
	}
}

func TestSelectionAgreesWithSorting(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		x, q := awkward(r, 1+r.IntN(1<<r.IntN(14))), r.Float64()/8
		sorted := slices.Sorted(slices.Values(x))
		lower, upper := TailQuantiles(x, q, make([]float64, len(x)))
		got := []float64{lower, upper, SelectQuantile(x, 0.5)}
		if want := []float64{Quantile(sorted, q), Quantile(sorted, 1-q), Quantile(sorted, 0.5)}; !slices.Equal(got, want) {
			t.Fatalf("%d values, q = %v: got %v, want %v", len(x), q, got, want)
		}
	}
}

func TestMeanSDAtAnyScale(t *testing.T) {
	for _, unit := range []float64{1, 1e-300, 1e300} {
		mean, sd := MeanSD([]float64{unit, 2 * unit, 6 * unit})
		if math.Abs(mean/unit-3) > 1e-14 || math.Abs(sd/unit-math.Sqrt(7)) > 1e-14 {
			t.Errorf("unit %v: mean %v, sd %v", unit, mean, sd)
		}
	}
	if _, sd := MeanSD([]float64{0.1, 0.1, 0.1}); sd != 0 {
		t.Errorf("a constant has sd %v", sd)
	}
}

func TestRootAndMinimize(t *testing.T) {
	for name, f := range map[string]func(float64) float64{
		"smooth": func(x float64) float64 { return math.Exp(x-2) - 1 },
		"flat":   func(x float64) float64 { return math.Pow(x-2, 9) },
		"jump":   func(x float64) float64 { return math.Copysign(1+math.Abs(x-2), x-2) },
	} {
		if x := Root(f, -5, 30, f(-5), f(30), 1e-12); math.Abs(x-2) > 1e-11 {
			t.Errorf("%s: root %v, want 2", name, x)
		}
		if x, _ := Minimize(func(x float64) float64 { return math.Abs(f(x)) }, -5, 30, 1e-8); math.Abs(x-2) > 1e-7 {
			t.Errorf("%s: minimum at %v, want 2", name, x)
		}
	}
	calls := 0
	Minimize(func(x float64) float64 { calls++; return math.Cosh(x - 1) }, -2, 3, 1e-6)
	if calls > 15 {
		t.Errorf("a smooth minimum took %d evaluations", calls)
	}
}
