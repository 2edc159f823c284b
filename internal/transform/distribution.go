package transform

import (
	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/engine"
	"github.com/rocbook/rocbook/internal/work"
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
	return t.simulate(run, len(rows), len(y), func(v Values, row int, out []float64) {
		h, location := v.H(), v.Location(rows[row], isCase)
		for i, y := range y {
			out[i] = t.Model.Spec.Link.Density(h.At(y)-location) * max(h.Slope(y), 0) // a drawn h may fall
		}
	})
}

// Marginal returns the fitted P(Y ≥ y) of one group at each y, averaged over the given design rows.
func (m *Model) Marginal(rows [][]float64, isCase bool, y []float64) []float64 {
	v := m.Estimated()
	locations := make([]float64, len(rows))
	for i, x := range rows {
		locations[i] = v.Location(x, isCase)
	}
	mean := Curve{link: m.Spec.Link}
	mean.setMean(locations)
	above := make([]float64, len(y))
	for i, y := range y {
		above[i] = mean.rate(v.Latent(y))
	}
	return above
}
