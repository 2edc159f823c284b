package combine

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/logistic"
)

// simulate fits n rows, a quarter of them cases, with rounded normal markers of which the first is shifted.
func simulate(t testing.TB, n, markers int, shift float64, seed uint64) (regression, *mat.Dense) {
	stream, x, y := rng.New(seed), mat.NewDense(n, markers+1, nil), make([]bool, n)
	for i := range y {
		y[i] = i%4 == 0
		x.Set(i, 0, 1)
		for j := 1; j <= markers; j++ {
			x.Set(i, j, math.Round(2*(stream.Normal()+shift*float64(num.Indicator(y[i] && j == 1)))))
		}
	}
	problem := logistic.New(x, make([]string, markers+1), y, nil)
	model, err := problem.Fit(nil)
	if err != nil {
		t.Fatal(err)
	}
	return regression{problem, model, outcomes{y: y}}, x
}

func countPairs(scores, weights []float64, y []bool) float64 {
	var wins, pairs float64
	for i, a := range scores {
		for j, b := range scores {
			if w := weights[i] * weights[j]; y[i] && !y[j] {
				wins, pairs = wins+w*float64(num.Indicator(a > b)+num.Indicator(a >= b))/2, pairs+w
			}
		}
	}
	return wins / pairs
}

func TestFoldsLeaveTheirRowsOut(t *testing.T) {
	r, x := simulate(t, 103, 2, 1, 1)
	folds := r.deal(5, 7)
	cv, err := r.crossValidate(work.Run{}, folds, make([]string, 5))
	if err != nil {
		t.Fatal(err)
	}
	var want float64
	for fold := range 5 {
		var rows []float64
		var y []bool
		held, cases := make([]float64, len(folds)), 0
		for i, f := range folds {
			if f.fold == fold {
				held[i], cases = 1, cases+num.Indicator(r.y[i])
			} else {
				rows, y = append(rows, x.RawRowView(i)...), append(y, r.y[i])
			}
		}
		m, _ := logistic.New(mat.NewDense(len(y), 3, rows), nil, y, nil).Fit(nil)
		var scores mat.VecDense
		scores.MulVec(x, mat.NewVecDense(3, m.Coef))
		want += countPairs(scores.RawVector().Data, held, r.y) / 5
		if cases < 5 || cases > 6 {
			t.Errorf("fold %d has %d of the 26 cases", fold, cases)
		}
	}
	if math.Abs(cv.area.Estimate-want) > 1e-12 {
		t.Errorf("got %v, want %v", cv.area.Estimate, want)
	}
}

func TestOverfitCountsTiedPairs(t *testing.T) {
	r, _ := simulate(t, 80, 1, 1, 2)
	weights, ones := make([]float64, 80), make([]float64, 80)
	for i := range weights {
		weights[i], ones[i] = float64(i%3), 1
	}
	scores := r.model.Score
	got := r.overfit(scores, weights, num.Order(scores))
	want := countPairs(scores, weights, r.y) - countPairs(scores, ones, r.y)
	if math.Abs(got.area-want) > 1e-12 || math.Abs(got.slope) > 1e-9 {
		t.Errorf("got %+v, want an area of %v and no optimism in the slope", got, want)
	}
}

// Useless markers have an area of ½ in new patients, whatever the model.
func TestUselessMarkersAreFoundOut(t *testing.T) {
	const studies = 40
	var apparent, validated, corrected, covered float64
	for seed := range uint64(studies) {
		r, _ := simulate(t, 120, 6, 0, seed)
		cv, _ := r.crossValidate(work.Run{}, r.deal(10, seed), make([]string, 10))
		o, _ := r.optimism(work.Run{}, 30, seed)
		own := r.area(r.model.Score)
		estimate, limits := o.correct(own, 0.95)
		apparent, validated, corrected = apparent+own.Estimate, validated+cv.area.Estimate, corrected+estimate
		covered += float64(num.Indicator(limits.Lower < 0.5 && 0.5 < limits.Upper))
	}
	if apparent/studies < 0.6 || math.Abs(validated/studies-0.5) > 0.04 || corrected/studies > 0.57 || covered < 34 {
		t.Errorf("sums over %d studies: apparent %v, cross-validated %v, corrected %v, covered %v",
			studies, apparent, validated, corrected, covered)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	r, _ := simulate(t, 60, 3, 1, 3)
	one, _ := r.optimism(work.Run{Threads: 1}, 50, 1)
	many, _ := r.optimism(work.Run{}, 50, 1)
	if one != many {
		t.Errorf("got %v and %v", one, many)
	}
}
