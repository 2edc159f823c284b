package binary

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
	"github.com/rocbook/rocbook/internal/stats/interval"
)

// cass holds an exercise test and a history of chest pain against angiography (Weiner et al. 1979).
var cass = pairing{controls: agreement{22, 46, 44, 151}, cases: agreement{473, 29, 81, 25}}

func (e estimate) numbers() []float64 { return []float64{e.value, e.Lower, e.Upper} }

func squared(z float64) float64 { return z * z }

// The values are from R's prop.test and binom.test, and DTComPair 1.2.2.
func TestOneTable(t *testing.T) {
	table, _ := cass.tables()
	se, sp := table.sensitivity(), table.specificity()
	testkit.Near(t, "Wilson", 1e-9, se.estimate(interval.Wilson, 0.95).numbers(), 0.8256578947, 0.7934809651, 0.8537455252)
	exact := table.npv().estimate(interval.ClopperPearson, 0.95)
	testkit.Near(t, "exact", 1e-9, exact.numbers(), 0.6478405316, 0.5909695908, 0.7017685139)
	testkit.Near(t, "LR+", 1e-8, logRatio(se, sp.rest(), 0.95).numbers(), 3.193353328, 2.59393937, 3.931281353)
	testkit.Near(t, "LR−", 1e-8, logRatio(se.rest(), sp, 0.95).numbers(), 0.2351383266, 0.1950097884, 0.2835243969)
	testkit.Near(t, "odds ratio", 1e-7, table.logOdds(0.95).numbers(), 13.58074362, 9.603436842, 19.20526997)
}

// The values are from DTComPair 1.2.2 and PropCIs 0.3-0.
func TestPairedTests(t *testing.T) {
	se, sp := cass.cases.tango(), cass.negated().cases.tango()
	testkit.Near(t, "sensitivities", 1e-7, differenceOf(se, 0.95).numbers(), -0.08552631579, -0.1196552531, -0.05278113759)
	testkit.Near(t, "specificities", 1e-7, differenceOf(sp, 0.95).numbers(), -0.007604562738, -0.0787428486, 0.06355079023)
	testkit.Near(t, "McNemar", 1e-8, []float64{squared(se.Z(0)), se.SE}, 24.58181818, 0.01689783065)
	testkit.Near(t, "exact", 1e-9, []float64{1e6 * cass.cases.exactP(), cass.controls.exactP()}, 0.7293567965, 0.916128877)
	for _, c := range []struct {
		pairing
		want []float64
	}{
		{cass, []float64{-0.01284663271, 0.807057921, 0.8015380748, 0.985622902, 0.954839583, 1.017398652}},
		{cass.negated(), []float64{-0.1370200262, 22.50225408, 23.57934512, 0.8254211849, 0.7624269146, 0.8936202532}},
	} {
		got := []float64{c.kosinski().Value, squared(c.kosinski().Z(0)), squared(c.leisenring())}
		testkit.Near(t, "predictive values", 1e-7, append(got, c.predictiveRatio(0.95).numbers()...), c.want...)
	}
}

func logLik(s share, p float64) float64 {
	return s.x*math.Log(max(p, 1e-300)) + (s.n-s.x)*math.Log(max(1-p, 1e-300))
}

func TestRestrictedRatesAreTheLikeliest(t *testing.T) {
	r := rng.New(1)
	for range 500 {
		m, n, delta := 1+r.IntN(12), 1+r.IntN(12), 2*r.Float64()-1
		a, b := share{float64(r.IntN(m + 1)), float64(m)}, share{float64(r.IntN(n + 1)), float64(n)}
		loss := func(q float64) float64 { return -logLik(a, q+delta) - logLik(b, q) }
		want, _ := num.Minimize(loss, max(0, -delta), min(1, 1-delta), 1e-9)
		if _, got := restricted(a, b, delta); !(math.Abs(got-want) < 1e-6) {
			t.Fatalf("%v and %v, %v apart: the second rate is %v, want %v", a, b, delta, got, want)
		}
	}
}

// At a limit of the odds ratio, the likeliest table with that ratio is at Pearson's critical distance.
func TestCornfieldInvertsPearsonsTest(t *testing.T) {
	for _, table := range []Table{{502, 68, 106, 195}, {20, 0, 3, 40}, {1, 2, 0, 1}, {0, 5, 4, 7}} {
		e, a, b := table.scoreOdds(0.95), table.sensitivity(), table.specificity().rest()
		for _, odds := range []float64{e.Lower, e.Upper} {
			if odds == e.value {
				continue // An empty cell leaves that side open.
			}
			tpf := func(fpf float64) float64 { return odds * fpf / (1 - fpf + odds*fpf) }
			q, _ := num.Minimize(func(q float64) float64 { return -logLik(a, tpf(q)) - logLik(b, q) }, 0, 1, 1e-10)
			p := tpf(q)
			pearson := squared(a.p()-p)*a.n/(p*(1-p)) + squared(b.p()-q)*b.n/(q*(1-q))
			testkit.Near(t, "χ²", 1e-4, []float64{pearson}, 3.841459)
		}
	}
}

// Every pattern of empty cells has limits of some width that hold the estimate, and agree with the test.
// Those of predictive values may be the more cautious.
func TestSmallTables(t *testing.T) {
	for code := range 6561 {
		var c [8]float64
		for i := range c {
			c[i], code = []float64{0, 1, 6}[code%3], code/3
		}
		p := pairing{agreement{c[0], c[1], c[2], c[3]}, agreement{c[4], c[5], c[6], c[7]}}
		a, b := p.predictiveValues()
		if p.cases.size() == 0 || a.n == 0 || b.n == 0 {
			continue
		}
		for kind, d := range []contrast{p.cases.tango(), p.kosinski(), independent(a, b)} {
			e := differenceOf(d, 0.95)
			holds := -1 <= e.Lower && e.Lower <= e.value && e.value <= e.Upper && e.Upper <= 1 && e.Upper-e.Lower > 0.05
			rejects, excludes := math.Abs(d.Z(0)) > num.CriticalZ(0.95), e.Lower > 0 || e.Upper < 0
			if !holds || excludes && !rejects || rejects && !excludes && kind != 1 {
				t.Fatalf("contrast %d of %v: %v with z = %v", kind, p, e, d.Z(0))
			}
		}
	}
}

func TestBeggAndGreenes(t *testing.T) {
	sensitivity := func(t Table) float64 { return t.sensitivity().p() }
	specificity := func(t Table) float64 { return t.specificity().p() }

	// Thallium scans (Cecil et al. 1996), against PVBcorrect 0.3.1.
	spect := corrected{{1423, 2688}, {195, 427}, {5, 44}}
	se, sp := spect.estimate(sensitivity, 0.95), spect.estimate(specificity, 0.95)
	got := []float64{se.value, se.se, sp.value, sp.se}
	testkit.Near(t, "rates", 1e-7, got, 0.8188628994, 0.06320034428, 0.5918753606, 0.01928758624)

	// A measure of one share alone has Wilson's limits, and with everyone verified the others come near theirs.
	ppv := spect.estimate(func(t Table) float64 { return t.ppv().p() }, 0.95)
	testkit.Near(t, "PPV", 1e-9, ppv.numbers(), spect[1].estimate(interval.Wilson, 0.95).numbers()...)
	whole := corrected{{570, 871}, {502, 570}, {106, 301}}.estimate(sensitivity, 0.95)
	testkit.Near(t, "all verified", 1e-3, whole.numbers(), 0.8256578947, 0.7934809651, 0.8537455252)

	// With no case among 20 verified negatives, up to 16% of the 900 negatives may be cases.
	none := corrected{{100, 1000}, {50, 100}, {0, 20}}.estimate(sensitivity, 0.95)
	testkit.Near(t, "no miss seen", 0.005, none.numbers(), 1, 50/(50+900*0.1611), 1)
}

// The binomial distribution gives the coverage exactly, at any rate.
func TestProportionsKeepTheirLevel(t *testing.T) {
	for level, target := range map[float64]float64{0.9: 0.865, 0.95: 0.925, 0.99: 0.978} {
		for _, n := range []float64{5, 15, 22, 25, 30, 50, 100, 200} {
			var limits []interval.Limits
			for x := 0.0; x <= n; x++ {
				limits = append(limits, proportionLimits(x/n, n, level))
			}
			for _, rate := range num.Linspace(0.5, 0.999, 250) {
				var coverage float64
				for x, l := range limits {
					if l.Lower <= rate && rate <= l.Upper {
						coverage += distuv.Binomial{N: n, P: rate}.Prob(float64(x))
					}
				}
				if coverage < target {
					t.Errorf("at the level %v, a rate of %.3f among %v is covered %.3f of the time", level, rate, n, coverage)
				}
			}
		}
	}
}
