package display

import (
	"slices"

	"github.com/rocbook/rocbook/roc"
)

// withHorizons names a time-dependent curve's horizon or, if there are several, adds the AUC along them.
func withHorizons(fit roc.Result, figures []Figure) []Figure {
	info := fit.Info()
	if info.HorizonCount > 1 {
		figures[0] = figures[0].Title("Time-dependent ROC curves of " + info.Marker)
		return slices.Concat(figures, mapped(tableFigures(fit.AUC()), Figure.aside))
	}
	figures[0] = figures[0].Title("ROC curve of " + info.Marker + " for " + info.Status + " = " + info.Case)
	return figures
}
