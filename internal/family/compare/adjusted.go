package compare

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/sampling"
	"github.com/rocbook/rocbook/internal/stats/strata"
)

// Stratified compares the adjusted AUCs of markers whose studies list the same subjects in the same order.
func Stratified(markers []strata.Study, o Options) (Result, error) {
	each, values := make([]strata.Area, len(markers)), make([]float64, len(markers))
	covariance := mat.NewSymDense(len(markers), nil)
	for i, study := range markers {
		each[i] = study.Area()
		values[i] = each[i].Value
		for j := range i + 1 {
			covariance.SetSym(i, j, each[i].Covariance(each[j]))
		}
	}
	return testAreas(values, covariance, markers[0].Interval(), o)
}

// testAreas compares paired areas with a known covariance, which rest on as many subjects as the area like.
func testAreas(values []float64, covariance *mat.SymDense, like interval.Area, o Options) (r Result, err error) {
	a := areas{covariance: covariance}
	each := make([]interval.Area, len(values))
	for i, value := range values {
		each[i] = like
		each[i].Estimate, each[i].Variance = value, covariance.At(i, i)
		limits := each[i].Limits(o.Level)
		a.each = append(a.each, Estimate{value, math.Sqrt(each[i].Variance), limits.Lower, limits.Upper})
	}
	r.Areas = a.each
	for i := range each {
		for j := i + 1; j < len(each); j++ {
			d := a.difference(i, j, 0, o)
			pair := Pair{First: i, Second: j, Score: Score{Contrast: each[i].Minus(each[j], d.SE)}}
			pair.Score.Value = d.Value // which is free of rounding error
			pair.Difference = pair.Score.Estimate(o.Level)
			r.Pairs = append(r.Pairs, pair)
		}
	}
	err = TestPairs(r.Pairs, o.Alternative)
	if r.Outcome = r.Pairs[0].Outcome; err == nil && len(values) > 2 {
		r.Outcome, err = a.wald()
	}
	return r, err
}

// Regressions compares markers on the same subjects through a least squares regression of each on the covariates,
// whose residuals are taken as they are (Pepe 1998). A resample draws whole subjects, with all their markers,
// and fits again (Janes, Longton and Pepe 2009).
type Regressions struct {
	Markers [][2][]float64
	Design  sampling.Design
	// X holds the design matrices of the controls and the cases. For the adjusted curve both have the controls' columns.
	X [2]*mat.Dense
	// At holds the covariate values of the conditional curves, in the columns of each group. It is nil for the adjusted curve.
	At *[2]*mat.Dense
}

func (r Regressions) points() int {
	if r.At == nil {
		return 1
	}
	return r.At[0].RawMatrix().Rows
}

// task evaluates width numbers from each marker's curve, at each point.
func (r Regressions) task(o Options, width int, eval func(c curve.Curve, out []float64)) engine.Task {
	return engine.Task{Label: "Resampling subjects", Points: r.points(), Width: len(r.Markers) * width, Open: func() engine.Evaluator {
		return engine.Using(r.newRefit(o.Seed), func(f *refit, point int, out []float64) {
			for marker := range r.Markers {
				eval(f.curve(marker, point), out[marker*width:][:width])
			}
		})
	}}
}

// Curves returns, for each point, every marker's TPF at the increasing rates fpf.
func (r Regressions) Curves(o Options, fpf []float64) (engine.Answer, error) {
	return engine.Ensemble{}.Reduce(o.Run, r.task(o, len(fpf), func(c curve.Curve, out []float64) { c.TPF(out, fpf) }))
}

func (r Regressions) areaTask(o Options) engine.Task {
	return r.task(o, 1, func(c curve.Curve, out []float64) { out[0] = c.AUC() })
}

// Areas returns every marker's AUC at each point.
func (r Regressions) Areas(o Options) (engine.Answer, error) {
	return engine.Ensemble{}.Reduce(o.Run, r.areaTask(o))
}

// maxHeld bounds the areas that a comparison holds at once: 160 MB.
const maxHeld = 20_000_000

// Compare returns the comparison of the AUCs at each point, from their covariance over the resamples.
func (r Regressions) Compare(o Options) ([]Result, error) {
	task, markers := r.areaTask(o), len(r.Markers)
	if task.Points*markers*o.Draws > maxHeld {
		return nil, fmt.Errorf("%w: ask for fewer covariate values or fewer draws", engine.ErrTooLarge)
	}
	estimates, err := r.Areas(o)
	if err != nil {
		return nil, err
	}
	columns := make([][]float64, task.Points*markers)
	failed, err := engine.Ensemble{Draws: o.Draws}.Inspect(o.Run, task, func(column int, draws []float64) {
		columns[column] = slices.DeleteFunc(slices.Clone(draws), math.IsNaN)
	})
	if err != nil {
		return nil, err
	}
	results, units := make([]Result, task.Points), r.Design.Units()
	sized := interval.Area{Controls: float64(units[0]), Cases: float64(units[1])}
	for point := range results {
		values, covariance := make([]float64, markers), mat.NewSymDense(markers, nil)
		for i, cell := range estimates.At(point) {
			values[i] = cell.Estimate
			for j := range i + 1 {
				covariance.SetSym(i, j, stat.Covariance(columns[point*markers+i], columns[point*markers+j], nil))
			}
		}
		if results[point], err = testAreas(values, covariance, sized, o); err != nil {
			return nil, err
		}
		results[point].Skipped = failed.Count
	}
	return results, nil
}

// A line is one marker's regression in one group.
type line struct {
	beta      []float64
	residuals *curve.Sample
}

// A refit holds the regressions of one resample.
type refit struct {
	Regressions
	seed      uint64
	strata    sampling.Strata
	resampler sampling.Resampler
	weights   [2][]float64
	fits      [][2]line
	step      curve.Step
}

func (r Regressions) newRefit(seed uint64) *refit {
	f := &refit{Regressions: r, seed: seed, strata: r.Design.Strata()}
	f.fits = make([][2]line, len(r.Markers))
	return f
}

var errCollinear = errors.New("the covariates are collinear, as when a resample lacks a rare level")

func (f *refit) Load(draw int) error {
	f.weigh(draw)
	for group, x := range f.X {
		modelled := group == 0 || f.At != nil
		var factor *linalg.Cholesky
		if modelled {
			if factor = gram(x, f.weights[group]); factor == nil {
				return errCollinear
			}
		}
		for marker, y := range f.Markers {
			fit := &f.fits[marker][group]
			if fit.beta = f.fits[marker][0].beta; modelled {
				fit.beta = leastSquares(factor, x, y[group], f.weights[group])
			}
			fit.residuals = residuals(x, y[group], fit.beta, f.weights[group])
		}
	}
	return nil
}

func (f *refit) weigh(draw int) {
	var counts [2][]int32
	if draw != engine.Estimate {
		f.resampler.Start(f.seed, draw)
		if f.Design.DrawsTallies() {
			f.weights = f.resampler.Weights(f.Design)
			return
		}
		counts = f.resampler.Within(f.strata)
	}
	for group, n := range f.Design.Rows {
		f.weights[group] = num.Resize(f.weights[group], n)
		for row := range n {
			weight := 1.0
			if counts[group] != nil {
				weight = float64(counts[group][row])
			}
			if sampled := f.Design.Weights[group]; sampled != nil {
				weight *= sampled[row]
			}
			f.weights[group][row] = weight
		}
	}
}

// gram returns the factor of X'WX, or nil if it is singular.
func gram(x *mat.Dense, weights []float64) *linalg.Cholesky {
	factor, sums := linalg.NewCholesky(x.RawMatrix().Cols), linalg.Gram(x, weights)
	if factor.FirstPivotUnder(sums, 1e-11*sums[0]) >= 0 {
		return nil
	}
	return factor
}

func leastSquares(gram *linalg.Cholesky, x *mat.Dense, y, weights []float64) []float64 {
	beta := gram.LeastSquares(x, y, weights, y[0])
	beta[0] += y[0]
	return beta
}

func residuals(x *mat.Dense, y, beta, weights []float64) *curve.Sample {
	misses := linalg.Residuals(x, y, beta)
	sample := &curve.Rank(misses, weights).Sample
	sample.Slack = curve.ResidualSlack*(floats.Max(misses)-floats.Min(misses))/8 + 1e-15*math.Abs(beta[0])
	return sample
}

func (f *refit) curve(marker, point int) curve.Curve {
	fits := f.fits[marker]
	for group := 0; group < 2 && f.At != nil; group++ {
		fits[group].residuals.Shift = linalg.Dot(fits[group].beta, f.At[group].RawRowView(point))
	}
	f.step.Set(fits[0].residuals, fits[1].residuals)
	return &f.step
}
