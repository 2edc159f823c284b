package analysis

import (
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/tidy"
)

// corners returns the exact outline of a curve that is counted in the data, whose steps a grid of rates
// would slant. Any other curve has none.
func (f *Fit) corners() (fpf, tpf []float64) {
	samples, counted := f.countedSamples()
	if !counted {
		return nil, nil
	}
	outline := curve.NewStep(samples[0], samples[1]).Polygon()
	fpf, tpf = []float64{0}, []float64{0}
	add := func(x, y float64) {
		if n := len(fpf); x != fpf[n-1] || y != tpf[n-1] {
			fpf, tpf = append(fpf, x), append(tpf, y)
		}
	}
	for j, enter := range outline.Enter {
		add(enter, outline.Height[j])
		add(outline.Leave[j], outline.Height[j+1])
	}
	add(1, 1)
	return fpf, tpf
}

// countedSamples returns the weighted controls and cases, if the fit's curve is the one counted in them.
func (f *Fit) countedSamples() (samples [2]*curve.Sample, counted bool) {
	if !f.Account.Counted || f.Info.Direction == tidy.Both || f.Target != tidy.Pooled {
		return samples, false
	}
	if f.Weights == "" {
		return f.SortedSamples(), true
	}
	for group, ranked := range f.Ranked(f.Marker()) {
		samples[group] = &ranked.Sample
	}
	return samples, true
}
