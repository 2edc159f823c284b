package formula

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/frame"
)

// cohort has the numbers x, z and site (1 or 2), and the factors g (a, b, c) and h (no, yes).
func cohort(n int) frame.Frame {
	r := rand.New(rand.NewPCG(1, 2))
	x, z, site := make([]float64, n), make([]float64, n), make([]float64, n)
	g, h := make([]string, n), make([]string, n)
	for i := range n {
		x[i], z[i], site[i] = 20+60*r.Float64(), r.NormFloat64(), float64(1+r.IntN(2))
		g[i], h[i] = []string{"a", "b", "c"}[i%3], []string{"no", "yes"}[i%2]
	}
	return frame.New(frame.Numbers("x", x), frame.Numbers("z", z), frame.Numbers("site", site), frame.Factor("g", g), frame.Factor("h", h))
}

func parsed(t *testing.T, text string) Formula {
	t.Helper()
	f, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func designed(t *testing.T, text string, rows frame.Frame, standardise bool) (*Design, *mat.Dense) {
	t.Helper()
	d, err := parsed(t, text).Design(rows, standardise)
	if err != nil {
		t.Fatal(err)
	}
	x, err := d.Matrix(rows)
	if err != nil {
		t.Fatal(err)
	}
	return d, x
}

func TestNames(t *testing.T) {
	for text, want := range map[string]string{
		"1":                         "",
		"h*X":                       "hyes x hyes:x",
		"x + g:x":                   "x x:gb x:gc",
		"g:x":                       "ga:x gb:x gc:x",
		"g:x + h:x":                 "ga:x gb:x gc:x x:hyes",
		"z:x + h:x":                 "z:x x:hno x:hyes",
		"g*h":                       "gb gc hyes gb:hyes gc:hyes",
		"g + g:h":                   "gb gc ga:hyes gb:hyes gc:hyes",
		"factor(site) + log(x)":     "factor(site)2 log(x)",
		"f(x) + h:x":                "x:hyes f(x)[1] f(x)[2] f(x)[3]",
		"f(x, by=site, K=line)":     "f(x):site1[1] f(x):site2[1]",
		"f(x, by=h, K=c(line,0))+h": "hyes f(x):hno[1] f(x):hyes[1] f(x):hyes[2] f(x):hyes[3]",
	} {
		d, _ := designed(t, text, cohort(60), false)
		if got := strings.Join(d.Names()[1:], " "); got != want {
			t.Errorf("%s: columns %q, want %q", text, got, want)
		}
	}
}

func TestMatrixAtNewRows(t *testing.T) {
	fitted := frame.New(frame.Numbers("x", []float64{1, 3, 5, 1, 5}), frame.Factor("g", []string{"b", "b", "c", "c", "b"}, "a", "b", "c"))
	d, _ := designed(t, "g*x", fitted, true) // x has mean 3 and sd 2
	x, err := d.Matrix(frame.New(frame.Numbers("x", []float64{9, 2}), frame.Factor("g", []string{"C", "b"})))
	if want := []float64{1, 1, 3, 3, 1, 0, -0.5, 0}; err != nil || !slices.Equal(x.RawMatrix().Data, want) {
		t.Errorf("got %v, %v; want %v", x, err, want)
	}
	_, err = d.Matrix(frame.New(frame.Numbers("x", []float64{2}), frame.Factor("g", []string{"a"})))
	if err == nil || !strings.Contains(err.Error(), `level "a" of "g" was not seen`) {
		t.Errorf("an unseen level gave %v", err)
	}
}

// Without inner knots the B-splines are Bernstein's polynomials, outside the data too.
func TestCubicIsBernstein(t *testing.T) {
	b, err := newBasis([]float64{2, 3, 4, 6}, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, u := range []float64{-1, 0, 0.3, 1, 2.5} {
		got := make([]float64, 3)
		b.eval(got, 2+4*u)
		if want := []float64{3 * u * (1 - u) * (1 - u), 3 * u * u * (1 - u), u * u * u}; !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("at %g: %v, want %v", u, got, want)
		}
	}
}

// Marsden's identity: x³ is the sum of B_j(x) t[j+1] t[j+2] t[j+3]. The dropped function's factor is 0 here.
func TestSplineReproducesCubic(t *testing.T) {
	b, err := newBasis([]float64{0, 1, 2, 4, 8, 9, 11, 15, 20}, nil, 3)
	if want := []float64{2, 8, 11}; err != nil || !slices.Equal(b.knots[4:7], want) {
		t.Fatalf("knots %v, %v; want inner knots %v", b.knots, err, want)
	}
	for x := -3.0; x < 25; x += 0.5 {
		values, sum := make([]float64, b.width()), 0.0
		b.eval(values, x)
		for j, v := range values {
			sum += v * floats.Prod(b.knots[j+2:j+5])
		}
		if math.Abs(sum-x*x*x) > 1e-9 {
			t.Errorf("at %g: %g", x, sum)
		}
	}
}

func TestRawCoefficientsKeepTheFit(t *testing.T) {
	rows := cohort(90)
	for _, text := range []string{
		"x + x^2", "g*x*z", "g + g:x", "g*h + g:h:x + f(z, K=1)",
		"x^3 + x + x^2", "x*g + g*x^2", "z*x + z*x^2", "x^2", "x + x^3",
	} {
		d, standard := designed(t, text, rows, true)
		_, raw := designed(t, text, rows, false)
		beta, converted := floats.Span(make([]float64, d.Width()), -1, 2), make([]float64, d.Width())
		d.RawCoefficients(converted, beta)
		var want, got mat.VecDense
		want.MulVec(standard, mat.NewVecDense(len(beta), beta))
		got.MulVec(raw, mat.NewVecDense(len(beta), converted))
		if !mat.EqualApprox(&got, &want, 1e-10) || len(d.Notes()) > 0 {
			t.Errorf("%s: the fitted values change; notes %q", text, d.Notes())
		}
	}
	if d, _ := designed(t, "x:z", rows, true); len(d.Notes()) != 1 {
		t.Errorf("centring changes x:z, but the notes are %q", d.Notes())
	}
}

func TestStandardisedPolynomialsIgnoreTheOrigin(t *testing.T) {
	rows := cohort(90)
	years := rows.Col("x").Floats()
	floats.Scale(12, years)
	floats.AddConst(2000, years)
	for _, text := range []string{"x + x^2", "g*x + g*x^2 + z", "x + x^2 + x^3 + x^4 + x^5"} {
		_, want := designed(t, text, rows, true)
		_, got := designed(t, text, rows.With(frame.Numbers("x", years)), true)
		if !mat.EqualApprox(got, want, 1e-9) {
			t.Errorf("%s: the columns depend on the origin and unit of x", text)
		}
	}
}

func TestDesignErrors(t *testing.T) {
	const n = 120
	column := func(name string, value func(i float64) float64) frame.Column {
		v := make([]float64, n)
		for i := range v {
			v[i] = value(float64(i))
		}
		return frame.Numbers(name, v)
	}
	ids := make([]string, n)
	for i := range ids {
		ids[i] = "p" + strconv.Itoa(i)
	}
	rows := cohort(n)
	rows = rows.With(frame.Factor("id", ids),
		frame.Intervals("lod", slices.Repeat([]float64{math.Inf(-1)}, n), rows.Col("x").Floats()),
		column("same", func(float64) float64 { return 0.1 }),
		column("pole", func(i float64) float64 { return 1 / i }),
		column("dose", func(i float64) float64 { return max(0, i-100) }),
		column("many", func(i float64) float64 { return math.Mod(i, 80) }))
	for text, want := range map[string]string{
		"x + sight":            "site",
		"x + same":             "column same is constant",
		"x + f(x)":             "column f(x)[3] is a combination",
		"f(site)":              "needs 4 distinct values and there are 2",
		"f(dose, K=2)":         "ties put a knot",
		"f(x, by=g, K=c(1,2))": "3 levels: a, b, c",
		"f(x, K=auto)":         "give K a number",
		"f(x, by=x)":           "needs a factor",
		"f(g)":                 "must hold numbers",
		"log(dose)":            "positive values",
		"sqrt(z)":              "0 or more",
		"pole":                 "finite",
		"lod":                  "if these are groups",
		"id":                   "120 levels",
		"factor(many)*g":       "200 columns",
		"factor(many)*x":       "too few subjects",
	} {
		for _, standardise := range []bool{false, true} {
			if _, err := parsed(t, text).Design(rows, standardise); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: %v; want %q", text, err, want)
			}
		}
	}
	if _, err := parsed(t, "g:h").Design(rows, false); !errors.Is(err, ErrCollinear) {
		t.Errorf("g:h: %v", err)
	}
	designed(t, "stamp", rows.With(column("stamp", func(i float64) float64 { return 1.7e9 + i })), false)
}

func TestChoices(t *testing.T) {
	c, err := parsed(t, "g + f(z, K=auto) + f(x, by=g, K=c(auto,1,auto))").Choices(cohort(60))
	if want := []string{"f(z)", "f(x):ga", "f(x):gc"}; err != nil || !slices.Equal(c.Names, want) {
		t.Fatalf("got %q, %v; want %q", c.Names, err, want)
	}
	if got, want := c.With([]int{Line, 3, Line}).String(), "g + z + f(x, by=g, K=c(3,1,line))"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
