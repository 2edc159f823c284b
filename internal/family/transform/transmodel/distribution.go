package transmodel

import (
	"math"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// Densities returns one group's density at the values y, for each row of at.
func (t *Target) Densities(run work.Run, at frame.Frame, isCase bool, y []float64) (engine.Answer, error) {
	if t.Model.Infinite() {
		return engine.Answer{}, ErrInfiniteShift
	}
	rows, err := t.Rows(at)
	if err != nil {
		return engine.Answer{}, err
	}
	open := func() engine.Evaluator {
		transformed := &tabulated{sampler: t.newSampler(), y: y, h: make([]float64, len(y)), slope: make([]float64, len(y))}
		return engine.Using(transformed, func(d *tabulated, row int, out []float64) {
			location, scale := d.Location(rows[row], isCase), d.Scale(rows[row], isCase)
			for i, h := range d.h {
				out[i] = t.Model.Spec.Link.Density((h-location)/scale) * d.slope[i] / scale
			}
		})
	}
	task := engine.Task{Label: "Simulating intervals", Points: len(rows), Width: len(y), Open: open}
	return t.ensemble().Reduce(run, task)
}

// tabulated holds a draw's h and h' at some marker values, which serve every covariate value.
type tabulated struct {
	*sampler
	y, h, slope []float64
}

func (d *tabulated) Load(draw int) error {
	err := d.sampler.Load(draw)
	h := d.H()
	for i, y := range d.y {
		d.h[i], d.slope[i] = h.At(y), max(h.Slope(y), 0) // a drawn h may fall
	}
	return err
}

// Marginal returns the fitted P(Y ≥ y) of one group at each y, averaged over its subjects.
// Under truncation it is that of the subjects within the window, as the data are.
func (m *Model) Marginal(s Subjects, isCase bool, y []float64) []float64 {
	v := m.Estimated()
	if m.Spec.General() {
		return v.generalMarginal(s.distinct(), isCase, y)
	}
	locations := make([]float64, len(s.Rows))
	for i, x := range s.Rows {
		locations[i] = v.Location(x, isCase)
	}
	mean := Curve{link: m.Spec.Link}
	mean.setMean(locations, s.Counts)
	above := make([]float64, len(y))
	for i, y := range y {
		above[i] = mean.rate(v.Latent(y))
	}
	return above
}

func (v Values) generalMarginal(s Subjects, isCase bool, y []float64) []float64 {
	link, above := v.model.Spec.Link, make([]float64, len(y))
	low, high := v.window()
	latent := make([]float64, len(y))
	for i, y := range y {
		latent[i] = num.Clamp(v.Latent(y), low, high)
	}
	n := s.size()
	for k, x := range s.Rows {
		location, scale := v.Location(x, isCase), v.Scale(x, isCase)
		logAbove := func(z float64) float64 { return link.logBetween((z-location)/scale, (high-location)/scale) }
		whole := logAbove(low)
		for i, z := range latent {
			above[i] += s.Counts[k] / n * math.Exp(logAbove(z)-whole)
		}
	}
	return above
}
