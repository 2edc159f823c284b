package analysis

import (
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/stats/regress"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Residuals are one group's, row by row, for the marker as the engine sees it.
type Residuals struct {
	Fitted, Standardised []float64
	// Robust is zero unless the fit has weights.
	Robust regress.Options
}

// A ResidualKeeper is a model that has a residual for each subject of a modelled group.
type ResidualKeeper interface{ Residuals(group int) Residuals }

// Residuals returns, for each subject of a modelled group, the fitted mean ("fitted") and the standardised
// "residual". A robust fit adds the subject's Huber "weight", and "kept": 1 if the subject counts in the curve
// and 0 for an outlier. The coordinates are the subject's covariates and its "row" in the data, from 1.
// It serves Linear, Robust, Binormal and kernel regression.
func (r Result) Residuals() tidy.Table {
	return r.AnswerOnce("Residuals", "", func() (tidy.Content, error) {
		var out tidy.Content
		f := r.Fit
		fits, ok := f.Model.(ResidualKeeper)
		if !ok {
			return out, fault.Usagef("this %s fit has no residuals: they come from "+
				"{Linear, Robust, Binormal|linear, robust, binormal} and kernel regression", f.Info.Method)
		}
		for _, group := range f.Modelled() {
			out.Rows = append(out.Rows, f.residualRows(group, fits.Residuals(group))...)
		}
		return out, nil
	})
}

// RowNumber returns the number, from 1, by which a list of subjects names a row of the data.
// A tallied row is listed once, under its number in the table of counts.
func (f *Fit) RowNumber(position int) float64 {
	if f.Tallied {
		return float64(f.Row(position))
	}
	return float64(position + 1)
}

func (f *Fit) residualRows(group int, of Residuals) (rows []tidy.Row) {
	covariates := f.Covariates[group].Select(f.CovariatesOf(group)...)
	for i, position := range f.Rows(group) {
		at := tidy.Along(tidy.Coordinates(covariates, i), "row", f.RowNumber(position))
		add := func(quantity string, value float64) {
			row := tidy.ExactRow(quantity, tidy.GroupNames[group], value)
			row.At = at
			rows = append(rows, row)
		}
		e, kept := of.Standardised[i], 0.0
		add("fitted", f.Sign()*of.Fitted[i])
		add("residual", f.Sign()*e)
		if of.Robust.Huber > 0 {
			if of.Robust.Keeps(e) {
				kept = 1
			}
			add("weight", of.Robust.Weight(e))
			add("kept", kept)
		}
	}
	return rows
}
