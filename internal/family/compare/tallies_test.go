package compare

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

// tables returns three curves of 20 rows with up to most subjects each, as tallies and spelt out.
func tables(most int, paired bool) (tallied, spelt Data) {
	stream := rng.New(1)
	var counts [2][]float64
	for i := range 3 {
		var values, long [2][]float64
		for status := range values {
			if i == 0 || !paired {
				counts[status] = nil
				for range 10 {
					counts[status] = append(counts[status], float64(1+stream.IntN(most)))
				}
			}
			for row, n := range counts[status] {
				v := math.Round(float64(row/3+status) + stream.Normal())
				values[status] = append(values[status], v)
				for range int(n) {
					long[status] = append(long[status], v)
				}
			}
		}
		c := plain(values[0], values[1])
		c.Design.Weights, c.Design.Tallied = counts, true
		tallied.Curves, spelt.Curves = append(tallied.Curves, c), append(spelt.Curves, plain(long[0], long[1]))
	}
	tallied.Paired, spelt.Paired = paired, paired
	return tallied, spelt
}

func nullOf(t *testing.T, d Data, o Options) (null []float64) {
	t.Helper()
	draw := permutationNull
	if o.Smooth {
		draw = smoothNull
	}
	o.Run = work.Run{Threads: 1}
	if err := draw(d, o, func(statistic float64) { null = append(null, statistic) }); err != nil {
		t.Fatal(err)
	}
	return null
}

// The logarithm of a statistic has one mean and spread under the hypothesis, from tallies as from their subjects.
func TestTalliesHaveTheNullDistributionOfTheirSubjects(t *testing.T) {
	for _, paired := range []bool{true, false} {
		tallied, spelt := tables(30, paired)
		for _, o := range []Options{{Test: Venkatraman, Draws: 3000}, {Test: L2, Smooth: true, Draws: 400}} {
			var mean, sd [2]float64
			for i, d := range []Data{tallied, spelt} {
				mean[i], sd[i] = stat.MeanStdDev(lists.Map(nullOf(t, d, o), math.Log), nil)
			}
			chance := 4 * sd[1] * math.Sqrt(2/float64(o.Draws))
			if math.Abs(mean[0]-mean[1]) > chance || math.Abs(sd[0]-sd[1]) > chance {
				t.Errorf("paired %v, %+v: from tallies and from subjects, %v ± %v", paired, o, mean, sd)
			}
		}
	}
}

func TestHugeTalliesAreResampled(t *testing.T) {
	for _, paired := range []bool{true, false} {
		d, _ := tables(1, paired)
		for _, c := range d.Curves {
			for _, counts := range c.counts() {
				for row := range counts {
					counts[row] = 1e11
				}
			}
		}
		for _, o := range []Options{{Test: Permutation}, {Test: Venkatraman}, {Test: KS}, {Test: CvM, Smooth: true}} {
			o.Draws = 19
			if p := run(t, d, o).P; p != 0.05 {
				t.Errorf("paired %v, %+v: curves that differ have the p-value %v", paired, o, p)
			}
		}
	}
}
