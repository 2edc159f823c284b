package generalized

import (
	"math"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/kde"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Views adds to the curve the groups' densities with Youden's pair of thresholds, as in figure 1 of
// Pérez-Fernández et al. (2018). A marker that has no density keeps its curve alone.
func (twoEnds) Views(r analysis.Result) []tidy.View {
	name := r.Fit.Info.Marker
	views := []tidy.View{{Standard: true, Title: "Generalized ROC curve of " + name, Name: name + ", generalized"}}
	estimate, ok := smoothed(r.Fit)
	if !ok {
		return views
	}
	densities := estimate.Densities()
	if densities.Err() != nil {
		return views
	}
	p := tidy.Panel{X: tidy.Axis{Label: name}, Y: tidy.Axis{Label: "Density"}, Square: true}
	for group, label := range tidy.GroupNames {
		line := tidy.Mark{Label: words.Capitalise(label), Series: group}
		for _, row := range densities.Where(label).Rows {
			line.X, line.Y = append(line.X, row.Float("marker")), append(line.Y, row.Estimate)
		}
		p.Marks = append(p.Marks, line)
	}
	for _, end := range estimate.Threshold(analysis.Youden).Select("threshold").Rows {
		if !math.IsInf(end.Estimate, 0) {
			p.Marks = append(p.Marks, tidy.Mark{Kind: tidy.Vertical, X: []float64{end.Estimate}, Label: "Youden's thresholds"})
		}
	}
	return append(views, tidy.View{Title: "Densities of " + name, Panels: []tidy.Panel{p}, Aside: true})
}

// smoothed returns the fit without its draws, and with kernel densities if it has none of its own.
func smoothed(f *analysis.Fit) (analysis.Result, bool) {
	own := f.Branch("smoothed")
	own.Curves, own.Ensemble = withoutDraws(f), engine.Ensemble{}
	if f.Account.Binormal {
		return own.Result(), true
	}
	if f.NeedsMeasurements("a density") != nil {
		return analysis.Result{}, false
	}
	for group, y := range f.Marker().Y {
		model, err := kde.FitTallied(y, f.Tallies(group), kde.Silverman, 0, 0)
		if err != nil {
			return analysis.Result{}, false
		}
		own.Models[group] = model
	}
	return own.Result(), true
}
