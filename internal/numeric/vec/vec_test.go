package vec

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

var setNames = [...]string{pureGo: "go", avx2: "avx2", avx512: "avx512"}

// eachSet runs a test or benchmark with every set of kernels that this processor has.
func eachSet[T interface{ Run(string, func(T)) bool }](t T, run func(T)) {
	defer func() { active = detect() }()
	for active = pureGo; active <= detect(); active++ {
		t.Run(setNames[active], run)
	}
}

func near(got, want, relative, absolute float64) bool {
	if math.IsNaN(want) || math.IsInf(want, 0) {
		return got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	return math.Abs(got-want) <= relative*math.Abs(want)+absolute
}

func uniform(seed uint64, n int, lo, hi float64) []float64 {
	r := rand.New(rand.NewPCG(seed, 0))
	x := make([]float64, n)
	for i := range x {
		x[i] = lo + (hi-lo)*r.Float64()
	}
	return x
}

func phi(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func exactLog(x float64) float64 {
	if m, e := math.Frexp(x); x > 0 && x < 1e-300 {
		return math.Log(m) + float64(e)*math.Ln2
	}
	return math.Log(x)
}

var special = []float64{
	0, math.Copysign(0, -1), 1, -1, math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64, -math.MaxFloat64,
	5e-324, 1e-310, 0x1p-1022, 709.4, 709.79, -745.1, -745.2, 1e-17, -1e-17, math.Sqrt2, math.Sqrt2 / 2, 38, -38,
}

func everyMagnitude() []float64 {
	x := uniform(3, 20000, -744, 709)
	for i := range x {
		x[i] = math.Exp(x[i])
	}
	return x
}

var elementwise = []struct {
	name               string
	got                func(dst, x []float64)
	want               func(float64) float64
	relative, absolute float64
	x                  []float64
}{
	{"Exp", Exp, math.Exp, 1e-15, 5e-324, slices.Concat(special, uniform(1, 20000, -750, 709), uniform(2, 20000, -2, 2))},
	{"Log", Log, exactLog, 1e-15, 0, slices.Concat(special, everyMagnitude(), uniform(4, 20000, 0.5, 2), uniform(5, 999, 1-1e-9, 1+1e-9))},
	{"NormCDF", NormCDF, phi, 1e-12, 1e-305, slices.Concat(special, uniform(6, 20000, -40, 10), uniform(7, 20000, -3, 3))},
}

func TestElementwiseAgreesWithMath(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		for _, f := range elementwise {
			got := slices.Clone(f.x)
			f.got(got, got)
			for i, x := range f.x {
				if want := f.want(x); !near(got[i], want, f.relative, f.absolute) {
					t.Fatalf("%s(%v) = %v, want %v", f.name, x, got[i], want)
				}
			}
		}
	})
}

var someNormals = []Normal{{0.5, 0, 1}, {0.3, 2, 4}, {0.2, -7, 0.3}}

func TestAnyLengthAndAlignmentStaysInBounds(t *testing.T) {
	const guard = -12345.0
	fresh := func(add func(dst, y []float64, normals []Normal)) func(dst, x []float64) {
		return func(dst, x []float64) { clear(dst[:len(x)]); add(dst, x, someNormals) }
	}
	kernels := []func(dst, x []float64){
		Exp, Log, NormCDF, fresh(AddAbove), fresh(AddDensity), func(dst, x []float64) { OwenT(dst, x, x) },
	}
	x := uniform(8, 64, 0.1, 1)
	eachSet(t, func(t *testing.T) {
		for k, kernel := range kernels {
			whole := make([]float64, len(x))
			kernel(whole, x)
			for n := range 50 {
				from := 1 + n%7
				got := slices.Repeat([]float64{guard}, 80)
				want := slices.Clone(got)
				copy(want[from:], whole[from:from+n])
				if kernel(got[from:], x[from:from+n]); !slices.Equal(got, want) {
					t.Fatalf("kernel %d, length %d: got %v, want %v", k, n, got, want)
				}
			}
		}
	})
}

func TestOwenTAgreesWithItsIntegral(t *testing.T) {
	h, a := uniform(9, 301, -9, 9), uniform(10, 301, -1, 1)
	h, a = append(h, 0, 0, 2, 3, 4, 1e200), append(a, 1, 0, 1, -1, 1, 1)
	eachSet(t, func(t *testing.T) {
		got := make([]float64, len(h))
		OwenT(got, h, a)
		for i := range h {
			integrand := func(u float64) float64 {
				spread := 1 + u*u*a[i]*a[i]
				return a[i] * math.Exp(-h[i]*h[i]*spread/2) / spread / (2 * math.Pi)
			}
			if want := quad.Fixed(integrand, 0, 1, 80, nil, 0); !near(got[i], want, 0, 1e-14) {
				t.Errorf("T(%v, %v) = %v, want %v", h[i], a[i], got[i], want)
			}
		}
	})
}

func TestMixtureSums(t *testing.T) {
	exact := func(y float64) (above, density float64) {
		for _, c := range someNormals {
			z := (y - c[Mean]) * c[InvSD]
			above += c[Weight] * phi(-z)
			density += c[Weight] * c[InvSD] * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
		}
		return above, density
	}
	y := slices.Concat(uniform(11, 500, -5, 5), uniform(12, 501, -200, 200))
	eachSet(t, func(t *testing.T) {
		points := slices.Concat(y, special)
		above, density := make([]float64, len(points)), make([]float64, len(points))
		AddAbove(above, points, someNormals)
		AddDensity(density, points, someNormals)
		for i, v := range points {
			if p, f := exact(v); !near(above[i], p, 1e-12, 1e-305) || !near(density[i], f, 1e-12, 1e-305) {
				t.Fatalf("at %v: got %v and %v, want %v and %v", v, above[i], density[i], p, f)
			}
		}
		var s Series
		s.Expand(y, someNormals)
		for i, v := range y {
			const h = 1e-4
			p, f := exact(v)
			_, left := exact(v - h)
			_, right := exact(v + h)
			if !near(s.Above[i], p, 1e-12, 1e-305) || !near(s.Density[i], f, 1e-12, 1e-305) ||
				!near(s.Slope[i], (right-left)/(2*h), 0, 1e-6) || !near(s.Bend[i], (right-2*f+left)/(h*h), 0, 1e-6) {
				t.Fatalf("series at %v: %v %v %v %v", v, s.Above[i], s.Density[i], s.Slope[i], s.Bend[i])
			}
		}
	})
}

func TestGridDensityAgreesWithMath(t *testing.T) {
	normals := append([]Normal{{0.1, 3, 2.6}, {0.1, 0, 50}, {0.1, 300, 1}}, someNormals...)
	grid := func(from, to float64, n int) []float64 { return floats.Span(make([]float64, n), from, to) }
	dented := grid(-5, 5, 200)
	dented[77] += 1e-9
	eachSet(t, func(t *testing.T) {
		for _, y := range [][]float64{
			grid(-5, 5, 200), grid(5, -5, 64), grid(-6, 9, 777), grid(-1e3, 1e3, 200), grid(0, 1, 5), dented, slices.Repeat(special, 4),
		} {
			for k := range normals {
				for _, some := range [][]Normal{normals[k : k+1], normals[k:]} {
					got, want := make([]float64, len(y)+1), make([]float64, len(y)+1)
					NewGrid(y).AddDensity(got, some)
					addMixtureTwin(false, want, y, some)
					if !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-10, 1e-305) }) {
						t.Fatalf("%v from %v: got %v, want %v", some, y[0], got, want)
					}
				}
			}
		}
	})
}

func TestWinsAgreesWithMath(t *testing.T) {
	u := uniform(20, 3*37, 0.01, 3)
	var many []Normal
	for c := range slices.Chunk(u, 3) {
		many = append(many, Normal(c))
	}
	eachSet(t, func(t *testing.T) {
		for _, y0 := range [][]Normal{nil, many[:1], many[:16], many} {
			want := 0.0
			for _, a := range y0 {
				for _, b := range someNormals {
					want += a[Weight] * b[Weight] * phi((b[Mean]-a[Mean])/math.Hypot(1/a[InvSD], 1/b[InvSD]))
				}
			}
			if got := Wins(y0, someNormals); !near(got, want, 1e-12, 0) {
				t.Errorf("%d components: got %v, want %v", len(y0), got, want)
			}
		}
	})
}

func TestInvertBoundsItsOwnError(t *testing.T) {
	const remainder = 0.551 / 24 // of the standard normal: max |φ‴| over 4!
	root := uniform(21, 203, -3, 3)
	p := make([]float64, len(root))
	for i, y := range root {
		p[i] = phi(-y)
	}
	eachSet(t, func(t *testing.T) {
		for _, off := range []float64{1e-3, -1e-2, 0.5} {
			start := slices.Clone(root)
			floats.AddConst(off, start)
			var s Series
			s.Expand(start, []Normal{{1, 0, 1}})
			y, miss := s.Invert(p, remainder)
			for i := range root {
				err := math.Abs(y[i] - root[i])
				if !(err < math.Abs(off)) || off < 0.1 && !(err <= 1.05*miss[i] && miss[i] < 20*math.Pow(off, 4)+1e-10) {
					t.Fatalf("from %v + %v: off by %v, with bound %v", root[i], off, err, miss[i])
				}
			}
		}
	})
}

func randomRows(n, width int) (*Rows, []float64) {
	r, flat := NewRows(n, width), uniform(13, n*width, -1, 1)
	for k, v := range flat {
		r.Set(k/width, k%width, v)
	}
	return r, flat
}

func TestRegressionsAgreeWithPlainLoops(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		for _, size := range [][3]int{{1, 2, 1}, {37, 2, 10}, {100, 9, 3}, {48, 17, 20}} {
			n, width, count := size[0], size[1], size[2]
			r, flat := randomRows(n, width)
			weights, betas := uniform(14, count, 0, 1), uniform(15, count*width, -1, 1)
			g := NewRegressions(count, width)
			for l := range count {
				g.Set(l, weights[l], betas[l*width:], 1.5)
			}
			padded := Padded(n)
			labels, total, below := make([]int64, padded+1), make([]float64, padded+1), make([]float64, padded+1)
			u := uniform(16, padded, 0, 1)
			g.Assign(labels, total, u, r)
			g.Below(below, r)
			if labels[padded] != 0 || total[padded] != 0 || below[padded] != 0 {
				t.Fatalf("%v: wrote past the end", size)
			}
			for i := range n {
				sums, p := []float64{0}, 0.0
				for l := range count {
					z := flat[(i+1)*width-1]
					for j := range width - 1 {
						z -= betas[l*width+j] * flat[i*width+j]
					}
					sums = append(sums, sums[l]+weights[l]*math.Exp(-1.5*z*1.5*z/2))
					p += weights[l] * phi(1.5*z)
				}
				label, _ := slices.BinarySearch(sums[1:], u[i]*sums[count])
				if int(labels[i]) != label || !near(total[i], sums[count], 1e-12, 0) || !near(below[i], p, 1e-12, 0) {
					t.Fatalf("%v, row %d: got %d %v %v, want %d %v %v", size, i, labels[i], total[i], below[i], label, sums[count], p)
				}
			}
		}
	})
}

func TestGramAgreesWithPlainLoops(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		for _, width := range []int{1, 2, 4, 9, 17} {
			r, flat := randomRows(700, width)
			var rows []int32
			want := make([]float64, width*width)
			for i := 1; i < r.Len(); i += 2 {
				rows = append(rows, int32(i))
				for a := range width {
					for b := range a + 1 {
						want[a*width+b] += flat[i*width+a] * flat[i*width+b]
					}
				}
			}
			got := uniform(17, len(want), 1, 2)
			NewGram(r).Sum(got, rows)
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 0, 1e-12) }) {
				t.Errorf("width %d: got %v, want %v", width, got, want)
			}
		}
	})
}

func TestBothAssemblyFormsGiveTheSameBits(t *testing.T) {
	if detect() != avx512 {
		t.Log("this processor has at most one form")
		return
	}
	defer func() { active = detect() }()
	x := uniform(19, 96, 0, 1)
	r, _ := randomRows(len(x), 3)
	g := NewRegressions(2, 3)
	g.Set(0, 0.3, x, 2)
	g.Set(1, 0.7, x[2:], 3)
	results := func(set instructions) []float64 {
		active = set
		out := make([]float64, 7*len(x))
		part := slices.Collect(slices.Chunk(out, len(x)))
		Exp(part[0], x)
		Log(part[1], x)
		NormCDF(part[2], x)
		OwenT(part[3], x, x)
		AddDensity(part[4], x, someNormals)
		g.Below(part[5], r)
		g.Assign(make([]int64, len(x)), part[6], x, r)
		NewGrid(floats.Span(make([]float64, len(x)), -3, 3)).AddDensity(part[4], someNormals)
		var s Series
		s.Expand(x, someNormals)
		y, miss := s.Invert(x, 1)
		tail, _ := new(Composer).Compose([]float64{0.1, 0.5, 0.9}, []Normal{{1, 0, 1}}, someNormals[2:], 3, -3, 1e-9)
		wins := []float64{Wins(someNormals, someNormals[1:])}
		return slices.Concat(out, s.Above, s.Density, s.Slope, s.Bend, y, miss, tail[:3], wins)
	}
	if !slices.Equal(results(avx2), results(avx512)) {
		t.Error("AVX2 and AVX-512 differ")
	}
}

// The generator would take registers 16 to 31 if it ran short, and only AVX-512 has them.
func TestAVX2KernelsKeepToSixteenRegisters(t *testing.T) {
	text, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	if found := regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b`).Find(text); found != nil {
		t.Errorf("the assembly uses %s", found)
	}
}

func BenchmarkKernels(b *testing.B) {
	const n = 1024
	x, dst, labels := uniform(18, n, 0, 1), make([]float64, n), make([]int64, n)
	normals := slices.Repeat(someNormals[:2], 5)
	var s Series
	run := func(b *testing.B, name string, values int, f func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*values), "ns/value")
		})
	}
	eachSet(b, func(b *testing.B) {
		for _, f := range elementwise {
			run(b, f.name, n, func() { f.got(dst, x) })
		}
		run(b, "AddDensity", 10*n, func() { AddDensity(dst, x, normals) })
		run(b, "AddAbove", 10*n, func() { AddAbove(dst, x, normals) })
		run(b, "Expand", 10*n, func() { s.Expand(x, normals) })
		for _, width := range []int{2, 9} {
			r, _ := randomRows(n, width)
			g := NewRegressions(10, width)
			for l := range 10 {
				g.Set(l, 0.1, x[l:], 0.3)
			}
			run(b, fmt.Sprint("Assign", width), 10*n, func() { g.Assign(labels, dst, x, r) })
			run(b, fmt.Sprint("Reassign", width), 10*n, func() { g.Reassign(labels, dst, x, r) })
		}
	})
}
