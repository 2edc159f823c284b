package rng

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestGeneratorMatchesItsPublishedSequence(t *testing.T) {
	s := Stream{state: state{1, 2, 3, 4}}
	for _, want := range []uint64{41943041, 58720359, 3588806011781223, 3591011842654386} {
		if got := s.Uint64(); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	}
}

func TestPathsNameDifferentStreams(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(20) {
		seen[New(seed).Uint64()] = true
		for a := range uint64(20) {
			seen[New(seed, a).Uint64()] = true
			for b := range uint64(20) {
				seen[New(seed, a, b).Uint64()] = true
			}
		}
	}
	if want := 20 + 400 + 8000; len(seen) != want {
		t.Errorf("%d distinct streams, want %d", len(seen), want)
	}
}

func TestDistributions(t *testing.T) {
	s, pair := New(1), make([]float64, 2)
	for name, c := range map[string]struct {
		draw func() float64
		cdf  func(float64) float64
	}{
		"uniform":     {s.Float64, distuv.UnitUniform.CDF},
		"normal":      {s.Normal, distuv.UnitNormal.CDF},
		"gamma":       {func() float64 { return s.Gamma(2.5) }, distuv.Gamma{Alpha: 2.5, Beta: 1}.CDF},
		"small gamma": {func() float64 { return s.Gamma(0.3) }, distuv.Gamma{Alpha: 0.3, Beta: 1}.CDF},
		"dirichlet":   {func() float64 { s.Dirichlet(pair); return pair[0] / (pair[0] + pair[1]) }, distuv.UnitUniform.CDF},
	} {
		x := make([]float64, 20000)
		for i := range x {
			x[i] = c.draw()
		}
		slices.Sort(x)
		for i, v := range x {
			if math.Abs(c.cdf(v)-float64(i)/20000) > 2.3/math.Sqrt(20000) { // Kolmogorov, p < 1e-4
				t.Fatalf("%s: F(%v) = %v at rank %d", name, v, c.cdf(v), i)
			}
		}
	}
}

func TestCountsAreMultinomial(t *testing.T) {
	const reps = 50000
	for _, cached := range []int{1, 2, 3} {
		s, counts, seen := New(2), make([]int32, 3), map[[3]int32]float64{}
		for range reps {
			s.counts(counts, cached)
			seen[[3]int32(counts)]++
		}
		for outcome, ways := range map[[3]int32]float64{{1, 1, 1}: 6, {2, 1, 0}: 3, {0, 1, 2}: 3, {0, 3, 0}: 1} {
			if want := reps * ways / 27; math.Abs(seen[outcome]-want) > 4*math.Sqrt(want) {
				t.Errorf("pieces of %d: %v came %v times, want about %.0f", cached, outcome, seen[outcome], want)
			}
		}
	}
}

// A long resample is drawn in pieces. The draws that fall in its first third must still be binomial.
func TestLongCountsAreMultinomial(t *testing.T) {
	const n, reps = 300_003, 400
	s, counts, squares := New(3), make([]int32, n), 0.0
	for range reps {
		s.Counts(counts)
		var thirds [3]float64
		for i, c := range counts {
			thirds[i/(n/3)] += float64(c)
		}
		if total := thirds[0] + thirds[1] + thirds[2]; total != n {
			t.Fatalf("%v draws, want %d", total, n)
		}
		squares += (thirds[0] - n/3) * (thirds[0] - n/3) / (n * 2.0 / 9)
	}
	if math.Abs(squares-reps) > 4*math.Sqrt(2*reps) {
		t.Errorf("χ² = %.0f on %d degrees of freedom", squares, reps)
	}
}

func TestPiecesAreTheWholeCounts(t *testing.T) {
	for _, n := range []int{0, 5, 3*cached + 1} {
		got, want := []int32{}, make([]int32, n)
		New(4).Counts(want)
		New(4).CountsInPieces(n, nil, func(counts []int32) { got = append(got, counts...) })
		if !slices.Equal(got, want) {
			t.Errorf("the pieces of %d counts differ from the whole", n)
		}
	}
}
