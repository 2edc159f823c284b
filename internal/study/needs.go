package study

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A need is what a method needs of the marker.
type need int

// The needs.
const (
	measurements need = iota // exact, finite numbers
	Ranks                    // an order: infinite, ordinal and plainly censored results will do
	Censoring                // finite numbers, categories, or any censored cells
)

// Needs declares what an estimator or test can take. An analysis that asks for more is refused.
type Needs struct {
	// Name is as in --method, and title as in a heading.
	Name, Title string
	Outcome     OutcomeKind
	Targets     []tidy.Target
	Scale       need
	// TwoSided allows the direction Both; Designs allows weights and clusters; Several allows markers and subgroups.
	TwoSided, Designs, Several bool
}

// EveryTarget is the Targets of a method that has every curve.
var EveryTarget = []tidy.Target{tidy.Pooled, tidy.Conditional, tidy.Adjusted}

// Admit refuses what the method cannot do, whatever the data.
func (a Spec) Admit(m Needs) error {
	switch {
	case a.Err() != nil:
		return a.Err()
	case len(a.Markers) == 0:
		return fault.Usagef("no marker was named: add {Marker(column)|--marker}")
	case a.CasesFormula != nil && a.Target != tidy.Conditional:
		return fault.Usagef("{CondCases|--cond-cases} needs {Cond|--cond} for the controls' formula")
	case !slices.Contains(m.Targets, a.Target) && a.Target == tidy.Pooled:
		return fault.Usagef("the %s method needs covariates: add {Cond or Adjust|--cond or --adjust}; "+
			"without them, {Binormal|--method binormal} is the normal model", m.Name)
	case !slices.Contains(m.Targets, a.Target):
		return fault.Usagef("the %s method has no %s curve: with covariates use "+
			"{Linear, Kernel, BNP, Robust or Transform|--method linear, kernel, bnp, robust or transform}",
			m.Name, a.Target)
	case a.Direction == tidy.Both && !m.TwoSided:
		return fault.Usagef("the %s method cannot honour the direction %q: "+
			"the generalized curve comes from {Empirical or Binormal|--method empirical or binormal}",
			m.Name, tidy.Both)
	case a.Weights != "" && !m.Designs:
		return fault.Usagef("the %s method cannot honour {Weights|--weights}: "+
			"{Empirical|rocbook fit --method empirical} does", m.Name)
	case a.Cluster != "" && !m.Designs:
		return fault.Usagef("the %s method cannot honour {Cluster|--cluster}: "+
			"{Empirical|rocbook fit --method empirical} does", m.Name)
	case (len(a.Markers) > 1 || a.By != "") && !m.Several:
		return fault.Usagef("the %s method fits one marker in one population: Markers and By go with Compare and Each",
			m.Name)
	case a.MarkerScale.Changes() && (m.Outcome == Ratings || m.Outcome == Tables):
		return fault.Usagef("the %s method cannot honour {MarkerScale|--marker-scale}: "+
			"{Derive|--derive} makes a column on another scale", m.Name)
	case a.Data.Len() == 0:
		return errors.New("the data have no rows")
	case a.Data.Len() > math.MaxInt32:
		return fmt.Errorf("the data have more than %d rows", math.MaxInt32)
	}
	return a.Run.Err()
}
