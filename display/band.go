package display

import (
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/tidy"
)

// withBandParts gives a band's area, and adds the standard deviation that shapes it, if it has one.
func withBandParts(fit analysis.Result, figures []Figure) []Figure {
	band := strings.ToUpper(string(fit.Info().Band))
	if band == "" {
		return figures
	}
	area := fit.Parameters().Select("band_area").First()
	note := chart.Note("Area of the " + band + " band " + area.String())
	figures[0] = figures[0].each(func(p *chart.Panel) { *p = p.With(note) })

	t := fit.Curve()
	rows := t.Rows
	sd := mapped(rows, func(r tidy.Row) float64 { return r.SE })
	if !slices.ContainsFunc(sd, func(v float64) bool { return !math.IsNaN(v) }) {
		return figures
	}
	p := alongFPF("Standard deviation of the curve", chart.Line(mapped(rows, last), sd))
	return append(figures, drawingOf(t).finish("Spread behind the "+band+" band", p).aside())
}
