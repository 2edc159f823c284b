package transmodel

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

// cellKinds turn exact results into each kind of cell.
var cellKinds = map[string]func(y float64) (lower, upper float64){
	"exact":    func(y float64) (float64, float64) { return y, y },
	"interval": func(y float64) (float64, float64) { return math.Floor(y*20) / 20, math.Floor(y*20+1) / 20 },
	"below": func(y float64) (float64, float64) {
		if y < 1 {
			return math.Inf(-1), 1
		}
		return y, y
	},
	"above": func(y float64) (float64, float64) {
		if y > 1.2 {
			return 1.2, math.Inf(1)
		}
		return y, y
	},
	"ordinal": func(y float64) (float64, float64) { return num.Clamp(math.Floor(y*8-7), 0, 3), math.NaN() },
}

func recode(data Data, kind string, link Link) (Data, Spec) {
	out := Data{Y: make([]float64, len(data.Y)), Upper: make([]float64, len(data.Y))}
	for i, y := range data.Y {
		out.Y[i], out.Upper[i] = cellKinds[kind](y)
	}
	if kind == "ordinal" {
		return Data{Y: out.Y}, Spec{Link: link, Categories: []float64{0, 1, 2, 3}}
	}
	return out, Spec{Link: link, Order: 5}
}

func mustFit(t testing.TB, data Data, covariates Covariates, spec Spec) *Fit {
	t.Helper()
	fit, err := New(work.Run{}, data, covariates, spec)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func TestDerivatives(t *testing.T) {
	for _, link := range links {
		for kind := range cellKinds {
			t.Run(link.String()+" "+kind, func(t *testing.T) {
				exact, covariates := study(rng.New(1), link, chunk+44)
				data, spec := recode(exact, kind, link)
				fit := mustFit(t, data, covariates, spec)
				theta := slices.Clone(fit.theta)
				for i := range theta {
					theta[i] += 0.05
				}
				checkDerivatives(t, fit.likelihood, theta)
				near(t, "log-likelihood", fit.LogLik, plainLogLik(fit, data, covariates), 1e-9)
				checkMaximum(t, fit.likelihood, fit.theta)
			})
		}
	}
}

// plainLogLik sums the likelihood as its definition reads.
func plainLogLik(fit *Fit, data Data, c Covariates) (sum float64) {
	v, link := fit.Estimated(), fit.Spec.Link
	for i, y := range data.Y {
		location := v.Location([]float64{c.X[0][i], c.X[1][i]}, c.Case[i])
		switch {
		case fit.Spec.Ordinal():
			sum += math.Log(link.CDF(v.Latent(y+1)-location) - link.CDF(v.Latent(y)-location))
		case data.censored(i):
			sum += math.Log(link.CDF(v.Latent(data.Upper[i])-location) - link.CDF(v.Latent(y)-location))
		default:
			sum += math.Log(link.Density(v.Latent(y)-location) * v.H().Slope(y))
		}
	}
	return sum
}

// checkMaximum checks the Karush–Kuhn–Tucker conditions.
func checkMaximum(t *testing.T, o objective, theta []float64) {
	t.Helper()
	d := newDerivatives(len(theta), o.rows())
	o.evaluate(d, theta)
	for j, bounded := range o.bounded() {
		score := d.score[j] / math.Sqrt(d.info.at(j, j))
		if bounded && theta[j] < 0 || score > 1e-6 || score < -1e-6 && (!bounded || theta[j] > 0) {
			t.Errorf("parameter %d is %g with score %g", j, theta[j], score)
		}
	}
}

func TestRecoversCoefficients(t *testing.T) {
	for _, link := range links {
		exact, covariates := study(rng.New(2), link, 10*pilotRows)
		for kind := range cellKinds {
			data, spec := recode(exact, kind, link)
			fit := mustFit(t, data, covariates, spec)
			checkMaximum(t, fit.likelihood, fit.theta)
			for j, c := range fit.Coefficients() {
				near(t, fmt.Sprint(link, " ", kind, c.Term), c.Value, []float64{1, 0.3, -0.4, 0.5}[j], 4*c.SE)
			}
		}
	}
}

func table(controls, cases []int) (data Data, c Covariates) {
	for g, counts := range [][]int{controls, cases} {
		for k, count := range counts {
			for range count {
				data.Y, c.Case = append(data.Y, float64(k)), append(c.Case, g == 1)
			}
		}
	}
	return data, c
}

// With two categories the logit model is that of a 2×2 table.
func TestTwoByTwoTable(t *testing.T) {
	data, covariates := table([]int{30, 10}, []int{12, 28})
	fit := mustFit(t, data, covariates, Spec{Categories: []float64{0, 1}})
	near(t, "log odds ratio", fit.Shift(nil).Value, math.Log(30.0*28/(10*12)), 1e-10)
	near(t, "Woolf's error", fit.Shift(nil).SE, math.Sqrt(1.0/30+1.0/10+1.0/12+1.0/28), 1e-10)
	z, err := fit.ScoreTest(work.Run{})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "Pearson's statistic", z*z, 80*(30*28-10*12)*(30*28-10*12)/(40.0*40*42*38), 1e-6)
}

func TestScoreLimitsAreRoots(t *testing.T) {
	for _, link := range links {
		data, covariates := twoSamples(rng.New(3), link, shiftFor(link, 0.9), 30)
		fit := mustFit(t, data, covariates, Spec{Link: link, Order: 6})
		lower, upper, err := fit.ScoreInterval(work.Run{}, 0.9)
		if err != nil {
			t.Fatal(err)
		}
		for limit, want := range map[float64]float64{lower: 1.6448536269514722, upper: -1.6448536269514722} {
			p, cold := fit.newProfile(work.Run{}), slices.Clone(fit.start)
			cold[p.fixed] = limit
			p.moveTo(cold)
			z, _ := p.statistic()
			near(t, link.String()+" Z at a limit", z, want, 1e-5)
		}
	}
}

func TestInfiniteShift(t *testing.T) {
	low, high := []int{15, 10, 0, 0}, []int{0, 0, 10, 15}
	inf := math.Inf(1)
	for _, c := range []struct {
		controls, cases     []int
		shift, lower, upper float64
	}{{low, high, inf, 5.1323, inf}, {high, low, -inf, -inf, -5.1323}} {
		data, covariates := table(c.controls, c.cases)
		fit := mustFit(t, data, covariates, Spec{Categories: []float64{0, 1, 2, 3}})
		lower, upper, err := fit.ScoreInterval(work.Run{}, 0.95)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "shift", fit.Shift(nil).Value, c.shift, 0)
		near(t, "lower", lower, c.lower, 1e-4)
		near(t, "upper", upper, c.upper, 1e-4)
		near(t, "log-likelihood", fit.LogLik, 2*(15*math.Log(0.6)+10*math.Log(0.4)), 1e-8)
	}
}

func TestSeparationWithEveryLink(t *testing.T) {
	for _, link := range links {
		censored, covariates := twoSamples(rng.New(4), Probit, 8, 25)
		exact := Data{Y: slices.Clone(censored.Y)}
		censored.Upper = slices.Clone(censored.Y)
		for i := range 25 {
			censored.Y[i], censored.Upper[i] = math.Inf(-1), 4
		}
		touching, groups := table([]int{15, 10, 0}, []int{0, 3, 15})
		for name, fit := range map[string]*Fit{
			"exact":    mustFit(t, exact, covariates, Spec{Link: link, Order: 6}),
			"order 12": mustFit(t, exact, covariates, Spec{Link: link, Order: 12}),
			"censored": mustFit(t, censored, covariates, Spec{Link: link, Order: 6}),
			"ordinal":  mustFit(t, touching, groups, Spec{Link: link, Categories: []float64{0, 1, 2}}),
		} {
			lower, upper, err := fit.ScoreInterval(work.Run{}, 0.95)
			shift, infinite := fit.Shift(nil).Value, name == "censored" || name == "ordinal"
			if err != nil || !fit.Apart || fit.Infinite() != infinite || !(1 < lower && lower < shift && shift <= upper) {
				t.Errorf("%v %s: shift %g (%g, %g), apart %v, error %v", link, name, shift, lower, upper, fit.Apart, err)
			}
		}
	}
}

func TestSeparationWithinALevel(t *testing.T) {
	for _, link := range links {
		for _, n := range []int{200, 9000} {
			exact, covariates := study(rng.New(5), link, n)
			covariates.Interacts[1] = true
			for i := range exact.Y {
				if covariates.Case[i] && covariates.X[1][i] == 1 {
					exact.Y[i] = 2
				}
			}
			for _, kind := range []string{"ordinal", "above"} {
				data, spec := recode(exact, kind, link)
				if _, err := New(work.Run{}, data, covariates, spec); !errors.Is(err, ErrSeparated) {
					t.Errorf("%v, %s, %d rows: error %v", link, kind, n, err)
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	inf, isCase := math.Inf(1), []bool{false, false, false, true, true, true}
	y := []float64{1, 2, 4, 3, 5, 6}
	order := func(m int) Spec { return Spec{Order: m} }
	for _, c := range []struct {
		want string
		data Data
		spec Spec
		x    []float64
	}{
		{
			"detection limit", Data{Y: []float64{-inf, -inf, 1, -inf, 1, 1}, Upper: []float64{1, 1, inf, 1, inf, inf}},
			order(1), nil,
		},
		{"the same", Data{Y: constant(6, 2)}, order(1), nil},
		{"the same", Data{Y: constant(6, 0)}, Spec{Categories: []float64{0}}, nil},
		{"single value", Data{Y: []float64{0, 0, 0, 1, 1, 1}}, order(1), nil},
		{"order 3 at most", Data{Y: []float64{0, 0, 1, 0, 1, 1}}, order(6), nil},
		{"category 2 is empty", Data{Y: []float64{0, 0, 2, 0, 2, 2}}, Spec{Categories: []float64{0, 1, 2}}, nil},
		{"result 2", Data{Y: []float64{1, inf, 4, 3, 5, 6}}, order(1), nil},
		{"between 1 and", Data{Y: y}, order(0), nil},
		{"increasing order", Data{Y: y}, Spec{Order: 2, Support: Support{3, 1}}, nil},
		{"wholly outside", Data{Y: y}, Spec{Order: 2, Support: Support{10, 20}}, nil},
		{"collinear", Data{Y: y}, order(1), []float64{1, 2, 3, 7, 7, 7}},
		{"no maximum", Data{Y: y}, order(1), y},
	} {
		covariates := Covariates{Case: isCase}
		if c.x != nil {
			covariates.X, covariates.Interacts = [][]float64{c.x}, []bool{true}
		}
		if _, err := New(work.Run{}, c.data, covariates, c.spec); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error %v, want one with %q", err, c.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(work.Run{Ctx: ctx}, Data{Y: y}, Covariates{Case: isCase}, order(2)); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v after an interrupt", err)
	}
}

// Each order contains the one before, so the likelihood cannot fall.
func TestHighOrders(t *testing.T) {
	data, covariates := twoSamples(rng.New(6), Logit, 2, 150)
	previous := math.Inf(-1)
	for _, order := range []int{1, 2, 6, 12, 20, 30, 60, MaxOrder} {
		fit := mustFit(t, data, covariates, Spec{Order: order})
		lower, upper, err := fit.ScoreInterval(work.Run{}, 0.95)
		if err != nil || fit.LogLik < previous-1e-8 {
			t.Fatalf("order %d: log-likelihood %g after %g, error %v", order, fit.LogLik, previous, err)
		}
		previous = fit.LogLik
		shift := fit.Shift(nil)
		near(t, fmt.Sprint("shift at order ", order), shift.Value, 2, 3*shift.SE)
		near(t, fmt.Sprint("width at order ", order), upper-lower, 2*1.96*shift.SE, 0.05)
	}
}

func TestWildOutliers(t *testing.T) {
	for _, link := range links {
		for _, n := range []int{40, 5000} {
			data, covariates := twoSamples(rng.New(7), Probit, 1, n)
			for i, y := range data.Y {
				data.Y[i] = math.Exp(3 * y)
			}
			data.Y[1], data.Y[n+1] = 1e12, -1e6
			fit := mustFit(t, data, covariates, Spec{Link: link, Order: 6})
			checkMaximum(t, fit.likelihood, fit.theta)
		}
	}
}

func TestDrawsHaveTheCovariance(t *testing.T) {
	data, covariates := study(rng.New(8), Logit, 300)
	fit, s, x := mustFit(t, data, covariates, Spec{Order: 6}), rng.New(9), []float64{2, 1}
	shifts := make([]float64, 20000)
	for i := range shifts {
		shifts[i] = fit.Draw(s.Normal).Shift(x)
	}
	mean, sd := stat.MeanStdDev(shifts, nil)
	want := fit.Shift(x)
	near(t, "mean", mean, want.Value, 0.03*want.SE)
	near(t, "standard deviation", sd, want.SE, 0.02*want.SE)
}

func TestSmallSamplesNeverFail(t *testing.T) { fitSmallSamples(t, 25) }

// fitSmallSamples fits so many data sets for each generating link and AUC, each with all four links.
func fitSmallSamples(t *testing.T, sets int) {
	fits := 0
	for _, truth := range links {
		for _, auc := range []float64{0.5, 0.65, 0.8, 0.95} {
			shift := shiftFor(truth, auc)
			for set := range sets {
				data, covariates := twoSamples(rng.New(10, uint64(truth), uint64(100*auc), uint64(set)), truth, shift, 25)
				for _, link := range links {
					fits++
					if err := fitWithScoreInterval(data, covariates, link); err != nil {
						t.Errorf("truth %v, AUC %g, set %d, link %v: %v", truth, auc, set, link, err)
					}
				}
			}
		}
	}
	t.Logf("%d fits", fits)
}

func fitWithScoreInterval(data Data, covariates Covariates, link Link) error {
	fit, err := New(work.Run{}, data, covariates, Spec{Link: link, Order: 6})
	if err != nil {
		return err
	}
	lower, upper, err := fit.ScoreInterval(work.Run{}, 0.9)
	if shift := fit.Shift(nil).Value; err == nil && (!(lower < shift && shift < upper) || math.IsInf(upper-lower, 0)) {
		return fmt.Errorf("the shift %g has the limits %g and %g", shift, lower, upper)
	}
	return err
}

func BenchmarkSmallFit(b *testing.B) {
	data, covariates := twoSamples(rng.New(1), Logit, 2, 100)
	b.ReportAllocs()
	for b.Loop() {
		if err := fitWithScoreInterval(data, covariates, Logit); err != nil {
			b.Fatal(err)
		}
	}
}
