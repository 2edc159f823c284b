package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Cutoffs returns the FPF and TPF of the rules with the given thresholds, each at the coordinate "cutoff".
// An ordinal marker's cut-off is its category's number, or position from 1 if the categories are words.
// For the adjusted curve, the FPF is the cut-off's at each covariate value, and the TPF is the
// curve's: that of using, at every covariate value, the threshold with this FPF.
func (r Result) Cutoffs(cutoffs ...float64) tidy.Table {
	if err := r.Err(); err != nil {
		return tidy.FailedTable(err)
	}
	if err := r.Fit.checkCutoffs(cutoffs); err != nil {
		return tidy.FailedTable(err)
	}
	cutoffs = slices.Clone(cutoffs)
	grid := r.Fit.Flipped(cutoffs)
	return r.Ask("Rates at cut-offs", Query{engine.Question{Kind: engine.Cutoffs, Grid: grid}, fmt.Sprint("cutoffs", cutoffs),
		func(f *Fit, answer engine.Answer, at [][]tidy.Coordinate, out *tidy.Content) error {
			key := tidy.Key{Rule: f.Rule(f.Sign(), tidy.AtCutoff)}
			for i := range at {
				for j, cell := range answer.At(i) {
					row := tidy.CellRow([]string{"fpf", "tpf"}[j%2], cell, tidy.Along(at[i], "cutoff", cutoffs[j/2])...)
					out.Rows = append(out.Rows, row.Keyed(key))
				}
			}
			f.doubtCutoffs(out, grid...)
			out.NoteWhere(out.Rows, isDegenerate,
				"A rate's interval is degenerate%s: it has no width, and understates the uncertainty.")
			if f.Target == tidy.Adjusted {
				out.Notef("A cut-off's TPF is the adjusted curve's at its FPF: " +
					"that of all cases, each judged by the threshold with this FPF at their own covariates.")
			}
			return nil
		}})
}

func (f *Fit) checkCutoffs(cutoffs []float64) error {
	switch {
	case len(cutoffs) == 0 || slices.ContainsFunc(cutoffs, math.IsNaN):
		return fault.Usagef("Cutoffs needs one or more numbers")
	case f.Info.Direction == tidy.Both:
		return fault.Usagef("a rule for both ends has two thresholds, so a single cut-off has no rates")
	case len(f.Results) == 0:
		return fault.Usagef("the %s method has no marker values to cut at", f.Info.Method)
	case f.Needs.Scale != study.Ranks:
		return nil
	}
	// "<c" is certainly negative under marker >= c, and certainly positive under marker <= c; ">c" likewise.
	known := f.Marker().Known
	for _, c := range cutoffs {
		if c < known.Lower || c > known.Upper {
			return fault.Errorf("the cut-off %v lies beyond a detection limit of %s, where its rates are not known: "+
				"{Transform|--method transform} models them", c, f.Info.Marker)
		}
	}
	return nil
}
