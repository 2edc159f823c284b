package transmodel

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// Adjusted answers questions about the covariate-adjusted curve: the mean of the conditional
// curves over the cases' covariate values. Its limits are simulated, with those values fixed.
//
// The curve, its areas and its rates have no covariates. A threshold is the one that gives,
// at each covariate value, the FPF of the chosen point.
type Adjusted struct {
	Conditional *Target
	Cases       Subjects
}

// Subjects are the design rows of one group. Each stands for Counts subjects, or for one if that is nil.
type Subjects struct {
	Rows   [][]float64
	Counts []float64
}

func (s Subjects) size() float64 {
	if s.Counts == nil {
		return float64(len(s.Rows))
	}
	return floats.Sum(s.Counts)
}

// averager holds the adjusted curve of one draw.
type averager struct {
	*sampler
	cases  Subjects // distinct, for a general model
	shifts []float64
	curve  Curve
}

func (t Adjusted) newAverager() *averager {
	a := &averager{sampler: t.Conditional.newSampler(), cases: t.Cases, shifts: make([]float64, len(t.Cases.Rows))}
	a.curve.link = a.model.Spec.Link
	if a.model.Spec.General() {
		a.cases = t.Cases.distinct()
	}
	return a
}

func (a *averager) Load(draw int) error {
	err := a.sampler.Load(draw)
	if a.model.Spec.General() {
		return cmp.Or(err, a.loadGeneral())
	}
	for i, x := range a.cases.Rows {
		a.shifts[i] = a.Shift(x)
	}
	a.curve.setMean(a.shifts, a.cases.Counts)
	return err
}

// loadGeneral sets the mean curve term by term. Under truncation a case stands for all those
// of like covariates who were kept out, so its weight is the inverse of its chance to enter.
func (a *averager) loadGeneral() error {
	c, n := &a.curve, len(a.cases.Rows)
	c.shifts, c.ratios, c.weights = a.shifts[:n], num.Resize(c.ratios, n), num.Resize(c.weights, n)
	for i, x := range a.cases.Rows {
		c.shifts[i], c.ratios[i], c.weights[i] = a.Shift(x), a.Ratio(x), a.cases.Counts[i]/a.enrolled(x, true)
	}
	total := floats.Sum(c.weights)
	if !(total < math.Inf(1)) {
		return errors.New("the drawn model puts no cases within the window")
	}
	floats.Scale(1/total, c.weights)
	return nil
}

// distinct returns the same subjects with one row for each covariate value.
func (s Subjects) distinct() (kept Subjects) {
	order := lists.Indices(len(s.Rows))
	slices.SortFunc(order, func(i, j int) int { return slices.Compare(s.Rows[i], s.Rows[j]) })
	for _, i := range order {
		if n := len(kept.Rows); n == 0 || !slices.Equal(s.Rows[i], kept.Rows[n-1]) {
			kept.Rows, kept.Counts = append(kept.Rows, s.Rows[i]), append(kept.Counts, 0)
		}
		kept.Counts[len(kept.Rows)-1] += curve.CountAt(s.Counts, i)
	}
	return kept
}

// eval answers q, on the marker's scale at each of the rows if there are any.
func (a *averager) eval(q engine.Question, rows [][]float64, near, out []float64) {
	a.curve.ruler = ruler{}
	if q.Kind != engine.Cutoffs {
		q.Eval(&a.curve, out[:q.Width()])
	}
	latent := out[engine.PointThreshold]
	for row, x := range rows {
		part := out[row*q.Width():][:q.Width()]
		a.curve.ruler = a.ruler(x, near[row])
		if q.Kind == engine.Cutoffs {
			q.Eval(&a.curve, part)
			continue
		}
		copy(part, out)
		part[engine.PointThreshold] = a.curve.ruler.threshold(latent)
	}
}

// Ask implements [engine.Target].
func (t Adjusted) Ask(run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	answers := make([]engine.Answer, len(questions))
	for i, q := range questions {
		var rows [][]float64
		var err error
		if q.OnMarker() {
			if rows, err = t.Conditional.Rows(at); err != nil {
				return nil, err
			}
		}
		if answers[i], err = t.ask(run, rows, q); err != nil {
			return nil, err
		}
	}
	return answers, nil
}

func (t Adjusted) ask(run work.Run, rows [][]float64, q engine.Question) (engine.Answer, error) {
	near := make([]float64, len(rows))
	open := func() engine.Evaluator {
		return engine.Using(t.newAverager(), func(a *averager, _ int, out []float64) { a.eval(q, rows, near, out) })
	}
	task := engine.Task{Label: "Simulating intervals", Points: 1, Width: max(len(rows), 1) * q.Width(), Open: open}
	if q.Kind == engine.Optimum {
		estimate, err := engine.Ensemble{}.Reduce(run, task)
		if err != nil {
			return estimate, err
		}
		for row := range near {
			near[row] = estimate.Cells[row*q.Width()+engine.PointThreshold].Estimate
		}
	}
	answer, err := t.Conditional.ensemble().Reduce(run, task)
	if answer.Width = q.Width(); q.Kind == engine.Optimum {
		if answer.Notes = t.Conditional.Model.thresholdNotes(near); t.Conditional.Model.Spec.Ordinal() {
			answer.Notes = append(answer.Notes, "The rates are those of a point on the latent curve, "+
				"and each threshold is the first category with no greater FPF. Its own rates can be much lower: "+
				"Cutoffs (--cutoffs) gives them.")
		}
	}
	return answer, err
}
