package roc_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/roc"
)

// countedCohort returns a table of 200 rows and about 2400 subjects, times a factor, with a column for every role.
func countedCohort(factor float64) frame.Frame {
	stream, numbers := rng.New(3), map[string][]float64{}
	for i := range 200 {
		d, z := float64(i%2), stream.Normal()
		y := math.Round(1.5 * (z*(1+d/2) + 0.6*d))
		row := map[string]float64{
			"d": d, "y": y, "y2": math.Round(y + 0.9*stream.Normal()), "y3": math.Round(y + stream.Normal()),
			"w": 1 + float64(stream.IntN(4)), "site": float64(stream.IntN(30)), "g": float64(i / 2 % 3),
			"time": math.Ceil(min(9, 6*stream.Exp()*math.Exp(-y/4))), "end": float64(min(stream.IntN(4), 2)),
			"seen": d, "over": min(1, max(0, y)), "risk": 1 / (1 + math.Exp(-y/3)),
			"n": factor * float64(stream.IntN(25)),
		}
		if stream.Float64() > row["risk"] {
			row["seen"] = math.NaN()
		}
		if i%50 == 7 {
			row["y"], row["g"], row["risk"] = math.NaN(), math.NaN(), math.NaN()
		}
		for name, value := range row {
			numbers[name] = append(numbers[name], value)
		}
	}
	var columns []frame.Column
	for _, name := range slices.Sorted(maps.Keys(numbers)) {
		columns = append(columns, frame.Numbers(name, numbers[name]))
	}
	return frame.New(columns...)
}

// widened adds unused columns, which make small counts too large to be spelt out.
func widened(data frame.Frame) frame.Frame {
	columns := lists.Map(data.Names(), data.Col)
	for i := range 9000 {
		columns = append(columns, frame.Numbers(fmt.Sprint("unused", i), data.Col("n").Floats()))
	}
	return frame.New(columns...)
}

// A countedCase asks a question of the counted cohort.
type countedCase struct {
	name string
	// drawn is how far intervals and p-values that rest on draws may differ, in widths and in probability.
	drawn float64
	ask   func(roc.Analysis) roc.Table
}

// wantTalliesAsRows holds the answers from tallies to those from rows, and asks again of a million million subjects.
func wantTalliesAsRows(t *testing.T, cases []countedCase) {
	t.Helper()
	spelt, huge := roc.Fit(countedCohort(1)).Counts("n"), roc.Fit(countedCohort(4e8)).Counts("n")
	tallied := roc.Fit(widened(countedCohort(1))).Counts("n")
	if rows := tallied.Marker("y").Status("d").Empirical(roc.Draws(0)).Data().Len(); rows > 200 {
		t.Fatalf("the counts were spelt out as %d rows", rows)
	}
	for _, c := range cases {
		got, want := c.ask(tallied), c.ask(spelt)
		err := cmp.Or(got.Err(), want.Err(), c.ask(huge).Err())
		if err != nil || got.Len() != want.Len() || !slices.Equal(codesOf(got), codesOf(want)) ||
			c.drawn == 0 && !slices.Equal(got.Notes(), want.Notes()) {
			t.Errorf("%s: %v; from tallies\n%v\nand from rows\n%v", c.name, err, got, want)
			continue
		}
		rows := got.Rows()
		for i, w := range want.Rows() {
			g := rows[i]
			if c.drawn == 0 && want.Info().Draws == 2 { // The intervals have a closed form, unlike the standard errors.
				g.SE = w.SE
			}
			if !c.agree(g, w) {
				t.Errorf("%s: %s %v is %v ± %v (%v to %v) from tallies, and %v ± %v (%v to %v) from rows", c.name,
					w.Quantity, w.At, g.Estimate, g.SE, g.Lower, g.Upper, w.Estimate, w.SE, w.Lower, w.Upper)
			}
		}
	}
}

func (c countedCase) agree(got, want roc.Row) bool {
	near := func(a, b, scale float64) bool { // A Box-Cox power is searched for to no more digits.
		return a == b || math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= 1e-6*(1+math.Abs(b))+c.drawn*scale
	}
	width, chance := want.Upper-want.Lower, 0.0
	if !(width > 0) {
		width = 0
	}
	if strings.HasSuffix(want.Quantity, "p_value") {
		chance = 1
	}
	return got.Quantity == want.Quantity && near(got.Estimate, want.Estimate, chance) &&
		near(got.Lower, want.Lower, width) && near(got.Upper, want.Upper, width) && near(got.SE, want.SE, want.SE)
}

func classed(a roc.Analysis, markers ...string) roc.Analysis {
	return a.Markers(markers...).Status("d")
}

func TestTalliesWithWeightsAndClustersGiveWhatTheirRowsGive(t *testing.T) {
	var cases []countedCase
	for name, design := range map[string]func(roc.Analysis) roc.Analysis{
		"plain":    func(a roc.Analysis) roc.Analysis { return a },
		"weights":  func(a roc.Analysis) roc.Analysis { return a.Weights("w") },
		"clusters": func(a roc.Analysis) roc.Analysis { return a.Cluster("site") },
		"both":     func(a roc.Analysis) roc.Analysis { return a.Weights("w").Cluster("site") },
	} {
		cases = append(cases, []countedCase{
			{name + ": curve", 0, func(a roc.Analysis) roc.Table {
				r := classed(design(a), "y").Direction(roc.Auto).Empirical(roc.Draws(2))
				return r.Summary().With(r.Curve(0.1, 0.5), r.PartialAUC(roc.FPF(0.3)))
			}},
			{name + ": precision", 0, func(a roc.Analysis) roc.Table {
				return classed(design(a), "y").Empirical(roc.Draws(0)).PrecisionRecall()
			}},
			{name + ": resampled", 0.15, func(a roc.Analysis) roc.Table {
				return classed(design(a), "y").Empirical(roc.Interval(roc.Bootstrap), roc.Draws(600)).AUC()
			}},
			{name + ": DeLong by group", 0, func(a roc.Analysis) roc.Table {
				return classed(design(a), "y2").By("g").Compare(roc.DeLong).Tidy()
			}},
			{name + ": paired bootstrap", 0.15, func(a roc.Analysis) roc.Table {
				return classed(design(a), "y", "y2").Compare(roc.Bootstrap, roc.Draws(600)).Tidy().Select("auc", "difference")
			}},
			{name + ": bootstrap by group", 0.15, func(a roc.Analysis) roc.Table {
				return classed(design(a), "y").By("g").Compare(roc.Bootstrap, roc.Draws(600)).Tidy().Select("difference")
			}},
			{name + ": pilot", 0, func(a roc.Analysis) roc.Table {
				return roc.Plan{Power: 0.8, Difference: 0.02}.Pilot(classed(design(a), "y", "y2")).Summary()
			}},
		}...)
	}
	wantTalliesAsRows(t, cases)
}

func TestGeneralizedCurveOfTalliesIsThatOfTheirRows(t *testing.T) {
	both := func(a roc.Analysis) roc.Analysis { return classed(a, "y2").Direction(roc.Both) }
	wantTalliesAsRows(t, []countedCase{
		{"estimates", 0, func(a roc.Analysis) roc.Table {
			r := both(a).Empirical(roc.Draws(0))
			return r.Tidy().With(r.Accuracy(), r.Threshold(roc.Youden), r.PartialAUC(roc.FPF(0.33)), r.Specificity(0.6))
		}},
		{"bracket", 0.2, func(a roc.Analysis) roc.Table {
			r := both(a).Empirical(roc.Draws(300))
			return r.Summary().With(r.Curve(0.2, 0.6), r.PartialAUC(roc.FPF(0.3)))
		}},
		{"binormal", 0.2, func(a roc.Analysis) roc.Table { return both(a).Binormal(roc.Draws(300)).Summary() }},
		{"permuted", 0.08, func(a roc.Analysis) roc.Table {
			return classed(a, "site").Empirical(roc.Draws(0)).PermutationTest()
		}},
		{"JMS band", 0, func(a roc.Analysis) roc.Table {
			return classed(a, "y").Empirical(roc.Draws(100)).Band(roc.JMS).Curve()
		}},
	})
}

func TestDensitiesBesideAGeneralizedCurveWeighTallies(t *testing.T) {
	densities := func(data frame.Frame) []float64 {
		fit := classed(roc.Fit(data).Counts("n"), "y2").Direction(roc.Both).Empirical(roc.Draws(0))
		marks := sealed.Open(fit).Views()[1].Panels[0].Marks
		return slices.Concat(marks[0].Y, marks[1].Y)
	}
	spelt := countedCohort(1)
	if got, want := densities(widened(spelt)), densities(spelt); !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("from tallies %.3f, and from rows %.3f", got, want)
	}
}

func TestLifeTablesGiveWhatTheirRowsGive(t *testing.T) {
	followed := func(a roc.Analysis, markers ...string) roc.SurvivalAnalysis {
		return a.Markers(markers...).Status("end", 1).Survival("time", "end", 2, 5, 9)
	}
	cases := []countedCase{
		{"competing", 0, func(a roc.Analysis) roc.Table {
			r := followed(a.Direction(roc.Auto), "y").Competing(2).Controls(roc.EventFree).IPCW(roc.Draws(0))
			return r.Tidy().With(r.Concordance())
		}},
		{"compared", 0, func(a roc.Analysis) roc.Table {
			return followed(a, "y", "y2").Competing(2).Compare(roc.Concordance()).Tidy()
		}},
		{"along time", 0, func(a roc.Analysis) roc.Table {
			return a.Marker("y").Status("end", 1).SurvivalAlongTime("time", "end").IPCW(roc.Draws(0)).Summary()
		}},
		{"each", 0, func(a roc.Analysis) roc.Table {
			return followed(a.By("g"), "y", "y2").Each(roc.SurvivalAnalysis.IPCW, roc.Draws(0)).Summary()
		}},
	}
	for _, scale := range []roc.Scale{roc.RankScale, roc.BoxCoxScale, roc.AutoScale} {
		cases = append(cases, countedCase{"cox on " + string(scale), 0, func(a roc.Analysis) roc.Table {
			return followed(a.MarkerScale(scale), "risk").Cox(roc.Draws(0)).Summary()
		}})
	}
	for _, method := range []string{"ipcw", "km", "wkm", "cox"} {
		cases = append(cases, countedCase{method, 0, func(a roc.Analysis) roc.Table {
			r := followed(a, "y").Method(method, roc.Draws(0))
			return r.Tidy().With(r.Accuracy(1), r.Concordance())
		}}, countedCase{method + " resampled", 0.25, func(a roc.Analysis) roc.Table {
			r := followed(a, "y").Method(method, roc.Draws(300))
			return r.AUC().With(r.Threshold(roc.Youden).Select("counted_fpf", "counted_tpf"))
		}})
	}
	wantTalliesAsRows(t, cases)
}

func TestLogisticModelsOfTalliesGiveWhatTheirRowsGive(t *testing.T) {
	partly := func(a roc.Analysis, marker string) roc.Analysis { return a.Marker(marker).Status("seen", 1) }
	cases := []countedCase{
		{"verified, resampled", 0.2, func(a roc.Analysis) roc.Table {
			r := partly(a, "y").Verified("y", roc.Draws(400))
			return r.Summary().With(r.Threshold(roc.Youden), r.Cutoffs(1))
		}},
		{"Begg and Greenes", 0, func(a roc.Analysis) roc.Table {
			return partly(a, "over").Binary(roc.Verification("over")).Tidy()
		}},
		{"binary, with a model", 0.2, func(a roc.Analysis) roc.Table {
			return partly(a, "over").Binary(roc.Verification("over + y2"), roc.Draws(400)).Tidy()
		}},
		{"risk", 0, func(a roc.Analysis) roc.Table { return a.Status("d").Risk("risk").Tidy() }},
		{"risk of cases and controls", 0, func(a roc.Analysis) roc.Table {
			return a.Status("d").Risk("risk", roc.CaseControl(0.1)).Tidy()
		}},
		{"combined, in named folds", 0, func(a roc.Analysis) roc.Table {
			return a.Status("d").Combine("y + f(y2,K=1)", roc.FoldsBy("g"), roc.Draws(0)).Tidy()
		}},
	}
	for _, kind := range []roc.CorrectionKind{"fi", "msi", "ipw", "dr"} {
		cases = append(cases, countedCase{string(kind), 0, func(a roc.Analysis) roc.Table {
			r := partly(a, "y").Direction(roc.Auto).Verified("y + f(y2,K=1)", roc.Correction(kind), roc.Draws(0))
			return r.Tidy().With(r.Check())
		}})
	}
	wantTalliesAsRows(t, cases)
}

// Random folds and resamples move a corrected measure by a small part of what it takes off the apparent one.
func TestCombinationOfTalliesIsCorrectedAsThatOfTheirRows(t *testing.T) {
	table := countedCohort(1)
	mean := func(data frame.Frame) (sums [3]float64) {
		const seeds = 10
		for seed := range uint64(seeds) {
			c := roc.Fit(data).Counts("n").Status("d").Seed(seed).Combine("y + y2 + y3 + w + site", roc.Draws(40))
			for k, row := range c.Tidy().Select("apparent_auc", "cv_auc", "corrected_auc").Rows() {
				sums[k] += row.Estimate / seeds
			}
		}
		return sums
	}
	got, want := mean(widened(table)), mean(table)
	for k := 1; k < 3; k++ {
		optimism := want[0] - want[k]
		if math.Abs(got[0]-want[0]) > 1e-9 || !(math.Abs(got[k]-want[k]) < optimism/2) {
			t.Errorf("the AUCs are %v from tallies, and %v from rows", got, want)
		}
	}
	huge := countedCohort(4e8)
	rows := roc.Fit(huge).Counts("n").Status("d").Combine("y + y2", roc.Draws(20)).Validate(huge).Tidy().
		Select("apparent_brier", "cv_brier", "corrected_brier", "validation_brier").Rows()
	for _, row := range rows {
		if len(rows) != 4 || math.Abs(row.Estimate-rows[0].Estimate) > 1e-6 {
			t.Errorf("a million million patients leave no optimism, yet the scores are %v", rows)
		}
	}
}

func TestCurvesOfTalliesAreComparedAsThoseOfTheirRows(t *testing.T) {
	cases := []countedCase{{"Hand and Till", 0, func(a roc.Analysis) roc.Table {
		return a.HandTill("end", map[string]string{"0": "y", "1": "y2", "2": "y3"})
	}}}
	for _, test := range []roc.Procedure{roc.Permutation, roc.Venkatraman, roc.KS, roc.L1, roc.L2, roc.CvM} {
		for name, curves := range map[string]func(roc.Analysis) roc.Analysis{
			"paired":   func(a roc.Analysis) roc.Analysis { return classed(a, "y", "y2", "y3") },
			"by group": func(a roc.Analysis) roc.Analysis { return classed(a, "y").By("g") },
		} {
			cases = append(cases, countedCase{string(test) + ", " + name, 0, func(a roc.Analysis) roc.Table {
				return curves(a).Compare(test, roc.Draws(0)).Tidy()
			}})
		}
	}
	wantTalliesAsRows(t, cases)
}

func TestTooManyTalliedMarkersAreNotPermuted(t *testing.T) {
	a := classed(roc.Fit(countedCohort(1e6)).Counts("n"), "y", "y2", "y3", "w", "site", "g", "time", "end", "risk")
	wantError(t, a.Compare(roc.Venkatraman).Err(), "up to 8 markers")
}
