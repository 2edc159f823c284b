package roc

import (
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Controls and Cases name the two groups in a [Row].
const (
	Controls = "controls"
	Cases    = "cases"
)

// A Row is one line of the tidy table: a quantity, where it holds, and its estimate with an interval.
// Text that does not apply is empty, and a number that does not apply is NaN.
type Row struct {
	// Quantity is a name such as "auc", "roc" or "threshold".
	Quantity string
	// Group is Controls or Cases, for a quantity of one group.
	Group string
	// Term tells apart rows of one quantity: a coefficient, a marker, a category.
	Term string
	// At holds the covariate values, then the position along a curve, such as "fpf". A covariate that has the name
	// of a position in its table, such as "cutoff", stands as "cutoff.covariate".
	At []Coordinate
	// Detail says in words what the number is: a partial area's range and scale, a threshold's rule.
	Detail string

	Estimate, Lower, Upper float64
	// SE is the standard error, or the standard deviation of the draws.
	SE float64
}

// A Coordinate is the value of one covariate, or a position along a curve.
type Coordinate struct {
	Name string
	// Level is the value of a factor, and empty for a number.
	Level string
	// Value is the value of a number, and 0 for a factor.
	Value float64
}

// Text returns the level, or the number at full precision.
func (c Coordinate) Text() string { return c.open().Text() }

// String writes the coordinate as in "age = 40".
func (c Coordinate) String() string { return c.open().String() }

// Float returns the number that the row has for a coordinate, such as "age" or "fpf", or NaN.
func (r Row) Float(name string) float64 { return r.open().Float(name) }

// Text returns the level that the row has for a factor, or "".
func (r Row) Text(name string) string { return r.open().Text(name) }

// String writes the estimate with its interval, rounded, as in "0.760 (0.741, 0.779)".
func (r Row) String() string { return r.open().String() }

// MarshalJSON writes the row as [Table.WriteJSON] does, leaving out what does not apply.
func (r Row) MarshalJSON() ([]byte, error) { return r.open().MarshalJSON() }

func (c Coordinate) open() tidy.Coordinate {
	return tidy.Coordinate{Name: c.Name, Level: c.Level, Value: c.Value}
}

func (r Row) open() tidy.Row {
	return tidy.Row{
		Quantity: r.Quantity, Group: r.Group, Term: r.Term, At: lists.Map(r.At, Coordinate.open), Detail: r.Detail,
		Estimate: r.Estimate, Lower: r.Lower, Upper: r.Upper, SE: r.SE,
	}
}

func rowOf(r tidy.Row) Row {
	var at []Coordinate
	for _, c := range r.At {
		at = append(at, Coordinate{c.Name, c.Level, c.Value})
	}
	return Row{r.Quantity, r.Group, r.Term, at, r.Detail, r.Estimate, r.Lower, r.Upper, r.SE}
}

// Info says what was fitted, for headings and methods paragraphs. What does not apply is zero.
type Info struct {
	// Method is the name that --method or --test takes, and Title the same in words.
	Method, Title string
	// Name is the one given to Result.Named.
	Name   string
	Target Target
	// DataLabel is the frame's label, which says if the data are simulated.
	DataLabel            string
	Marker, Status, Case string
	// Direction is never Auto for a single marker: it is the direction that was chosen.
	Direction Direction
	// Formula is the controls'; CasesFormula is set if the cases have their own.
	Formula, CasesFormula string
	Weights, Cluster      string
	Level                 float64
	// Interval is the procedure behind the AUC's interval, unless the fit is Bayesian.
	Interval Procedure
	// Band is the simultaneous band that the curve's intervals come from, if any.
	Band BandKind
	// HorizonCount is the number of horizons of a time-dependent curve.
	HorizonCount int
	Bayesian     bool
	Draws        int
	Seed         uint64
}

func infoOf(i tidy.Info) Info {
	return Info{
		Method: i.Method, Title: i.Title, Name: i.Name, Target: Target(i.Target), DataLabel: i.DataLabel,
		Marker: i.Marker, Status: i.Status, Case: i.Case, Direction: Direction(i.Direction),
		Formula: i.Formula, CasesFormula: i.CasesFormula, Weights: i.Weights, Cluster: i.Cluster, Level: i.Level,
		Interval: Procedure(i.Interval), Band: BandKind(i.Band), HorizonCount: i.HorizonCount,
		Bayesian: i.Bayesian, Draws: i.Draws, Seed: i.Seed,
	}
}
