// Package rng gives every chain, resample and replicate a random stream of its own,
// so that results depend on the seed alone and never on threads or order.
package rng

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/numeric/vec"
)

// A Stream is a xoshiro256++ generator (Blackman and Vigna 2021), whose step inlines into bulk loops.
// It is a rand.Source. It is not safe for concurrent use, and must not be copied.
type Stream struct {
	state
	std *rand.Rand
}

type state struct{ a, b, c, d uint64 }

func (s state) next() (state, uint64) {
	c, d := s.c^s.a, s.d^s.b
	return state{s.a ^ d, s.b ^ c, c ^ s.b<<17, bits.RotateLeft64(d, 45)}, bits.RotateLeft64(s.a+s.d, 23) + s.a
}

// New returns the stream that path names under seed, such as (group, resample).
// Different paths give independent streams.
func New(seed uint64, path ...uint64) *Stream {
	s := new(Stream)
	s.std = rand.New(s)
	s.Reset(seed, path...)
	return s
}

// Reset restarts s as New(seed, path...), without allocating.
func (s *Stream) Reset(seed uint64, path ...uint64) {
	key := Derive(seed, path...)
	s.state = state{mix(key), mix(key + golden), mix(key + golden + golden), mix(key - golden)}
}

// Derive returns a seed for the part of some work that path names.
func Derive(seed uint64, path ...uint64) uint64 {
	key := mix(seed)
	for _, step := range path {
		key = mix(key ^ mix(step)*3)
	}
	return key
}

const golden = 0x9e3779b97f4a7c15

// mix is one step of SplitMix64 (Steele, Lea and Flood 2014).
func mix(z uint64) uint64 {
	z += golden
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() (u uint64) {
	s.state, u = s.next()
	return u
}

// Float64 returns a uniform value strictly between 0 and 1.
func (s *Stream) Float64() float64 { return toUnit(s.Uint64()) }

func toUnit(u uint64) float64 { return float64(int64(u>>11|1)) * 0x1p-53 }

// Uniforms fills dst with uniform values strictly between 0 and 1.
func (s *Stream) Uniforms(dst []float64) {
	var u uint64
	local := s.state
	for i := range dst {
		local, u = local.next()
		dst[i] = toUnit(u)
	}
	s.state = local
}

// IntN returns a uniform integer from 0 to n − 1.
func (s *Stream) IntN(n int) int {
	for bound := uint64(n); ; { // Lemire (2019)
		if i, rest := bits.Mul64(s.Uint64(), bound); rest >= bound || rest >= -bound%bound {
			return int(i)
		}
	}
}

// Normal returns a standard normal value.
func (s *Stream) Normal() float64 { return s.std.NormFloat64() }

// Exp returns a standard exponential value.
func (s *Stream) Exp() float64 { return s.std.ExpFloat64() }

// Gamma returns a gamma value with the given shape and rate 1 (Marsaglia and Tsang 2000).
func (s *Stream) Gamma(shape float64) float64 {
	if shape < 1 {
		return s.Gamma(shape+1) * math.Pow(s.Float64(), 1/shape)
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		z := s.Normal()
		v := 1 + c*z
		if v <= 0 {
			continue
		}
		v = v * v * v
		if u := s.Float64(); u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+d*(1-v+math.Log(v)) {
			return d * v
		}
	}
}

// cached is the most counts that stay in the cache.
const cached = 1 << 17

// Counts draws one bootstrap resample of len(dst) items, as the number of times that each is drawn.
func (s *Stream) Counts(dst []int32) { s.counts(dst, cached) }

func (s *Stream) counts(dst []int32, most int) {
	s.split(len(dst), len(dst), most, func(items, draws int) {
		s.scatter(dst[:items], draws)
		dst = dst[items:]
	})
}

// CountsInPieces gives take the same counts of n items, piece by piece, and never holds them all.
// The pieces lie in scratch, which it returns for reuse.
func (s *Stream) CountsInPieces(n int, scratch []int32, take func(counts []int32)) []int32 {
	scratch = slices.Grow(scratch[:0], min(n, cached))
	s.split(n, n, cached, func(items, draws int) {
		s.scatter(scratch[:items], draws)
		take(scratch[:items])
	})
	return scratch
}

// split shares uniform draws between the halves of the items, by a binomial draw, until no piece has over most items.
func (s *Stream) split(items, draws, most int, piece func(items, draws int)) {
	if items <= most {
		piece(items, draws)
		return
	}
	half, first := items/2, 0
	if draws > 0 {
		first = int(distuv.Binomial{N: float64(draws), P: float64(half) / float64(items), Src: s}.Rand())
	}
	s.split(half, first, most, piece)
	s.split(items-half, draws-first, most, piece)
}

// scatter counts so many uniform draws from the items of dst.
func (s *Stream) scatter(dst []int32, left int) {
	clear(dst)
	n := uint64(len(dst))
	if n == 0 {
		return
	}
	// One draw gives two indices, exactly uniform after rejection (Brackett-Rozinsky and Lemire 2025).
	reject := -(n * n) % (n * n)
	var u uint64
	local := s.state
	for left >= 2 {
		local, u = local.next()
		i, rest := bits.Mul64(u, n)
		if j, rest := bits.Mul64(rest, n); rest >= reject {
			dst[i]++
			dst[j]++
			left -= 2
		}
	}
	s.state = local
	if left == 1 {
		dst[s.IntN(len(dst))]++
	}
}

// Dirichlet fills dst with weights that, divided by their sum, are Dirichlet(1, ..., 1).
func (s *Stream) Dirichlet(dst []float64) {
	s.Uniforms(dst)
	vec.Log(dst, dst)
	floats.Scale(-1, dst)
}

// Shuffle puts x in a random order.
func Shuffle[T any](s *Stream, x []T) {
	for i := len(x) - 1; i > 0; i-- {
		j := s.IntN(i + 1)
		x[i], x[j] = x[j], x[i]
	}
}
