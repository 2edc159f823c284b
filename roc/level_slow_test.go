//go:build slow

package roc_test

import (
	"math"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/roc"
)

// knownMisses lists the simulations in which a method falls short of its level, with words of the
// warning that its results must carry instead. The docs give the figures.
var knownMisses = map[string]string{
	"TestGeneralizedAreaCoverage/empirical/sd_1.2": "wholly above the truth",
	"TestGeneralizedAreaCoverage/empirical/sd_2":   "wholly above the truth",
	"TestGeneralizedAreaCoverage/empirical/sd_4":   "wholly above the truth",

	"TestSurvivalCoverage/km": "under the one counted",

	"TestMetaCoverage/3_cutoffs/alike/fixed/auc":    "understates a curve that has few",
	"TestMetaCoverage/3_cutoffs/alike/fixed/roc":    "understates a curve that has few",
	"TestMetaCoverage/3_cutoffs/alike/random/auc":   "understates a curve that has few",
	"TestMetaCoverage/3_cutoffs/alike/random/roc":   "understates a curve that has few",
	"TestMetaCoverage/3_cutoffs/varying/fixed/auc":  "understates a curve that has few",
	"TestMetaCoverage/3_cutoffs/varying/fixed/roc":  "understates a curve that has few",
	"TestMetaCoverage/3_cutoffs/varying/random/auc": "understates a curve that has few",
	"TestMetaCoverage/3_cutoffs/varying/random/roc": "understates a curve that has few",
	"TestMetaCoverage/10_cutoffs/alike/fixed/roc":   "where the curve is steep",
	"TestMetaCoverage/10_cutoffs/varying/fixed/auc": "true curves differ",
	"TestMetaCoverage/10_cutoffs/varying/fixed/roc": "true curves differ",
}

// checkLevel returns the share of seeded replicates in which an interval covers the truth, or a test keeps
// a true hypothesis. It must reach 0.95, within four standard errors of the simulation. A known miss must
// fall short, so that the list stays true, and carry its warning in 95% of the replicates.
func checkLevel(t *testing.T, replicates int, holds func(s *rng.Stream, seed uint64) (bool, roc.Table)) (level float64) {
	t.Helper()
	warning, known := knownMisses[t.Name()]
	warned, each := 0.0, 1/float64(replicates)
	for i := range uint64(replicates) {
		held, table := holds(rng.New(2018, i), i)
		if err := table.Err(); err != nil {
			t.Fatal(err)
		}
		if held {
			level += each
		}
		if strings.Contains(strings.Join(table.Notes(), " "), warning) {
			warned += each
		}
	}
	t.Logf("level %.3f", level)
	switch least := 0.95 - 4*math.Sqrt(0.95*0.05*each); {
	case level < least != known:
		t.Errorf("the least level is %.3f; listed as a miss: %v", least, known)
	case known && warned < 0.95:
		t.Errorf("a known miss carries its warning in only %.3f of the replicates", warned)
	}
	return level
}

// checkInterval is checkLevel for the limits in a table's first row. It returns the estimate's bias.
func checkInterval(t *testing.T, replicates int, truth float64, answer func(s *rng.Stream, seed uint64) roc.Table) (bias float64) {
	t.Helper()
	var mean float64
	checkLevel(t, replicates, func(s *rng.Stream, seed uint64) (bool, roc.Table) {
		table := answer(s, seed)
		mean += table.First().Estimate / float64(replicates)
		return covers(table.First(), truth), table
	})
	t.Logf("truth %.3f, mean %.3f", truth, mean)
	return mean - truth
}

func covers(r roc.Row, truth float64) bool { return r.Lower <= truth && truth <= r.Upper }

// shiftFor returns the distance between two unit normals that have the given AUC.
func shiftFor(auc float64) float64 { return math.Sqrt2 * num.NormQuantile(auc) }
