package engine

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// Adjusted is the covariate-adjusted target: the distribution of the cases' placement values under
// the controls' model (Janes and Pepe 2009). Each draw weights the cases afresh: as a bootstrap
// resample, or in a posterior by the Bayesian bootstrap (Inácio de Carvalho and Rodríguez-Álvarez 2018).
//
// Its curve, areas and rates have no covariates. A threshold is the one that gives, at each covariate
// value, the FPF of the chosen point; a cut-off gives its FPF there, and the curve's TPF at that FPF.
type Adjusted struct {
	Ensemble
	Controls Model
	// Marker and Covariates are the cases'. Counts holds the subjects in each of their rows, unless each is one.
	Marker, Counts []float64
	Covariates     frame.Frame
	// Seed names the streams of the cases' weights.
	Seed uint64
}

// Ask implements Target.
func (t Adjusted) Ask(run work.Run, at frame.Frame, questions []Question) ([]Answer, error) {
	task, l, err := t.task(at, questions)
	if err != nil {
		return nil, err
	}
	return l.answer(run, t.Ensemble, task)
}

// AUCTask implements AUCTasker.
func (t Adjusted) AUCTask(at frame.Frame) (Task, error) {
	task, _, err := t.task(at, []Question{{Kind: AUC}})
	return task, err
}

// task has one point, whose numbers are the answers to the questions, one after another.
func (t Adjusted) task(at frame.Frame, questions []Question) (Task, layout, error) {
	l := newLayout(questions, func(q Question) int {
		if q.OnMarker() {
			return max(1, at.Len())
		}
		return 1
	})
	openCases, err := t.Controls.Open(t.Covariates)
	if err != nil {
		return Task{}, l, fmt.Errorf("placing the cases among the controls: %w", err)
	}
	openGrid := func() Cursor { return nil }
	if slices.ContainsFunc(questions, Question.OnMarker) {
		openGrid, err = t.Controls.Open(at)
	}
	return Task{Label: "Placing the cases", Points: 1, Width: l.width(), Open: func() Evaluator {
		return &placing{
			Adjusted: t, layout: l, atCases: openCases(), atGrid: openGrid(),
			scores: make([]float64, len(t.Marker)),
		}
	}}, l, err
}

// Placements returns each case's placement value, the share of like controls above it, a tie counting one half.
func (t Adjusted) Placements(run work.Run) (Answer, error) {
	open, err := t.Controls.Open(t.Covariates)
	if err != nil {
		return Answer{}, err
	}
	last := max(t.Covariates.Len()-1, 0) // Without covariates the controls have one distribution.
	return t.Reduce(run, Task{Label: "Placing the cases", Points: len(t.Marker), Width: 1, Open: func() Evaluator {
		return Using(open(), func(c Cursor, row int, out []float64) {
			out[0] = Placement(c.At(min(row, last)), t.Marker[row])
		})
	}})
}

// Placement returns the share of a distribution above y, a tie counting one half.
func Placement(d Distribution, y float64) float64 {
	if sample, ok := d.(*curve.Sample); ok {
		return sample.Placement(y)
	}
	return d.Above(y)
}

// placing evaluates the adjusted curve of one draw.
type placing struct {
	Adjusted
	layout          layout
	atCases, atGrid Cursor
	curve           curve.Curve

	scores          []float64
	residuals, unit curve.Sample
	weigher         weigher
	step            curve.Step
	placed          curve.Placed
}

func (p *placing) Load(draw int) error {
	if err := p.atCases.Load(draw); err != nil {
		return err
	}
	if errs, ok := p.atCases.At(0).(*curve.Sample); ok {
		p.residuals = *errs
		p.residuals.Shift, p.residuals.Scale = 0, 1
		p.standardise()
		p.step.Set(&p.residuals, p.weigh(draw, p.residuals.Slack))
		p.curve = &p.step
	} else {
		p.place()
		p.placed.Set(p.weigh(draw, 0))
		p.curve = &p.placed
	}
	if p.atGrid == nil {
		return nil
	}
	return p.atGrid.Load(draw)
}

// standardise puts the cases on the scale of the controls' residuals.
func (p *placing) standardise() {
	for row, y := range p.Marker {
		s := p.atCases.At(row).(*curve.Sample)
		p.scores[row] = (y - s.Shift) / s.Scale
	}
}

// place computes the cases' placement values under a continuous model.
func (p *placing) place() {
	if placer, ok := p.atCases.(Placer); ok {
		placer.Place(p.scores, p.Marker)
		return
	}
	for row, y := range p.Marker {
		p.scores[row] = p.atCases.At(row).Above(y)
	}
}

// weigh returns the sample of the cases' scores with the draw's weights. The weights are
// exchangeable and independent of the scores, so they can be dealt in sorted order.
func (p *placing) weigh(draw int, slack float64) *curve.Sample {
	p.unit.SetTallied(p.scores, p.Counts, slack)
	cases := Reweighted{Sample: &p.unit, Bayesian: p.Posterior, Tallied: p.Counts != nil, Seed: p.Seed}
	return p.weigher.weigh(cases, draw)
}

func (p *placing) Eval(_ int, out []float64) {
	for i, q := range p.layout.questions {
		part := p.layout.part(i, out)
		switch q.Kind {
		case Optimum:
			p.thresholds(q.Pick(p.curve), part)
		case Cutoffs:
			p.rates(q, part)
		default:
			q.Eval(p.curve, part)
		}
	}
}

// thresholds writes a point of the curve for each row of the grid, with its threshold there.
func (p *placing) thresholds(point curve.Point, out []float64) {
	for row := range len(out) / pointWidth {
		local, d := point, p.atGrid.At(row)
		if s, ok := d.(*curve.Sample); ok {
			local.Threshold = s.Shift + s.Scale*point.Threshold
		} else {
			local.Threshold = d.Cutoff(point.FPF)
		}
		writePoint(out[row*pointWidth:], local)
	}
}

// rates writes the FPF and TPF of each cut-off for each row of the grid.
func (p *placing) rates(q Question, out []float64) {
	for row := range len(out) / q.Width() {
		d := p.atGrid.At(row)
		for _, c := range q.Grid {
			var point curve.Point
			if s, ok := d.(*curve.Sample); ok {
				point = p.curve.AtCutoff((c - s.Shift) / s.Scale)
			} else {
				point = p.curve.AtFPF(d.Above(c))
			}
			out[0], out[1] = q.rates(point)
			out = out[2:]
		}
	}
}
