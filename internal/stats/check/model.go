package check

import (
	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// A Model is one group's fitted distribution, as the checks see it.
type Model interface {
	Place(subjects Subjects) (Placed, error)
}

// Placed are subjects under one group's model.
type Placed struct {
	// Above is the share of like subjects that the model puts above each result, a tie counting one half.
	Above []float64
	// Centre is the middle of that distribution, by which subjects are alike.
	Centre []float64
	// Residual holds the standardised residuals, if the model is their sample. It orders those beyond its ends.
	Residual []float64

	counts []float64 // as in Subjects
}

func (p Placed) size() float64 { return curve.Subjects(p.Above, p.counts) }

// place puts subjects under a model.
func place(m Model, s Subjects) (Placed, error) {
	p, err := m.Place(s)
	p.counts = s.Counts
	return p, err
}

// positive returns the share of the subjects who have at most the given share above them.
func (p Placed) positive(above float64) float64 {
	positive := 0.0
	for i, own := range p.Above {
		if own <= above {
			positive += curve.CountAt(p.counts, i)
		}
	}
	return positive / p.size()
}

// order returns a number that rises with a subject's result among like subjects.
func (p Placed) order(i int) float64 {
	if p.Residual != nil {
		return p.Residual[i]
	}
	return -p.Above[i]
}

// Subjects are some rows of one group, with higher results meaning disease.
type Subjects struct {
	Y []float64
	// Upper, for coarse results, ends the range that starts at Y.
	Upper []float64
	// Counts holds the number of subjects that each row stands for, unless each is one.
	Counts []float64
	// Covariates has no columns in a pooled fit.
	Covariates frame.Frame
}

func (s Subjects) size() float64 { return curve.Subjects(s.Y, s.Counts) }

// spaced returns at most so many of the subjects, evenly spaced in rank, with a row each.
func (s Subjects) spaced(most int) Subjects { return s.take(spaced(s.Y, s.Counts, most)) }

func (s Subjects) take(rows []int) Subjects {
	part := Subjects{Y: picked(s.Y, rows)}
	if s.Upper != nil {
		part.Upper = picked(s.Upper, rows)
	}
	if s.Covariates.Len() > 0 {
		part.Covariates = s.Covariates.Take(rows)
	}
	return part
}

// Drawn returns the Model of an engine's: its estimate, or the mean over a posterior.
// The number of subjects in the study decides how many draws stand for that.
func Drawn(m engine.Model, e engine.Ensemble, subjects int) Model {
	return drawn{m, spacedDraws(e, subjects)}
}

type drawn struct {
	model engine.Model
	draws []int
}

// spacedDraws lists the draws that stand for the fit at so many rows: the estimate, or draws evenly
// spaced through a posterior. Few rows come with a wide posterior, and so get more draws.
func spacedDraws(e engine.Ensemble, rows int) []int {
	if !e.Posterior {
		return []int{engine.Estimate}
	}
	const fewest, evaluations = 32, 60_000
	draws := make([]int, min(e.Draws, max(fewest, evaluations/rows)))
	for k := range draws {
		draws[k] = int((float64(k) + 0.5) * float64(e.Draws) / float64(len(draws)))
	}
	return draws
}

func (d drawn) Place(s Subjects) (Placed, error) {
	open, err := d.model.Open(s.Covariates)
	if err != nil {
		return Placed{}, err
	}
	n, pooled := len(s.Y), s.Covariates.Len() == 0
	p := Placed{Above: make([]float64, n), Centre: make([]float64, n)}
	cursor := open()
	for _, draw := range d.draws {
		if err := cursor.Load(draw); err != nil {
			return p, err
		}
		var at engine.Distribution
		for i, y := range s.Y {
			if i == 0 || !pooled {
				at = cursor.At(i)
			}
			p.add(i, y, at, pooled)
		}
	}
	floats.Scale(1/float64(len(d.draws)), p.Above)
	return p, nil
}

func (p *Placed) add(i int, y float64, at engine.Distribution, pooled bool) {
	sample, isSample := at.(*curve.Sample)
	if !isSample {
		p.Above[i] += at.Above(y)
		if !pooled {
			p.Centre[i] += at.Average()
		}
		return
	}
	if p.Residual == nil {
		p.Residual = make([]float64, len(p.Above))
	}
	p.Above[i] += sample.Placement(y)
	p.Centre[i] += sample.Shift
	p.Residual[i] = (y - sample.Shift) / sample.Scale
}

// MeanArea returns the function that a [Fit] of a pooled or conditional target needs as its Area.
func MeanArea(t engine.Conditional) func(at frame.Frame) ([]float64, error) {
	return func(at frame.Frame) ([]float64, error) {
		open, err := t.Open(at)
		if err != nil {
			return nil, err
		}
		areas := make([]float64, max(1, at.Len()))
		curves, draws := open(), spacedDraws(t.Ensemble, 8*len(areas))
		for _, draw := range draws {
			if err := curves.Load(draw); err != nil {
				return nil, err
			}
			for row := range areas {
				areas[row] += curves.At(row).AUC() / float64(len(draws))
			}
		}
		return areas, nil
	}
}
