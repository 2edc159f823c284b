package surface

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A cohort is a study whose subjects fall into several classes.
type cohort struct {
	*study.Study
	names []string
}

// readCohort sorts the complete rows into the listed classes, and reads the markers as they stand.
func readCohort(a study.Spec, m study.Needs, listed []string) (*cohort, error) {
	m.Outcome = study.Classes
	if err := cmp.Or(admit(a, m), a.Admit(m)); err != nil {
		return nil, err
	}
	c := &cohort{Study: study.Begin(a, m)}
	used := slices.Concat(a.Markers, a.CovariatesOf(0))
	if slices.Contains(used, a.Status) || len(lists.AddNew(nil, used...)) < len(used) {
		return nil, fault.Usagef("the classes, the markers and the covariates must be different columns")
	}
	c.AddTexts(a.Data.Select(append(used, a.Status)...).Notes()...)
	classes, err := c.readClasses(listed)
	if err == nil {
		err = c.keepComplete(classes, used)
	}
	if err != nil {
		return nil, err
	}
	for _, name := range a.Markers {
		col, err := a.MarkerColumn(name)
		if err != nil {
			return nil, err
		}
		mk, err := c.ReadMarker(col)
		if err != nil {
			return nil, err
		}
		c.Results = append(c.Results, mk)
	}
	c.DoubtRows()
	c.Key = c.ContentKey().With("classes").With(c.names...)
	return c, nil
}

// admit refuses, in the words of this family, what none of its methods can do.
func admit(a study.Spec, m study.Needs) error {
	switch {
	case a.Err() != nil:
		return a.Err()
	case a.Weights != "" || a.Cluster != "":
		return fault.Usagef("an analysis of several classes cannot honour {Weights or Cluster|--weights or --cluster}")
	case a.By != "":
		return fault.Usagef("an analysis of several classes cannot honour {By|--by}: " +
			"keep one subgroup with {Where|--where}, or use {Cond|--cond}")
	case a.Direction == tidy.Both:
		return fault.Usagef("ordered classes need one direction, not %q", tidy.Both)
	case a.Target == tidy.Adjusted || a.CasesFormula != nil:
		return fault.Usagef("the covariates of several classes go in one formula, given by {Cond|--cond}")
	case a.Target == tidy.Conditional && !slices.Contains(m.Targets, a.Target):
		return fault.Usagef("the %s method takes no covariates: {Linear and BNP|--method linear and bnp} do, "+
			"for three ordered classes", m.Name)
	case !slices.Contains(m.Targets, a.Target):
		return fault.Usagef("the %s method needs {Cond|--cond}: without covariates, "+
			"{Trinormal|--method trinormal} is the normal model", m.Name)
	case a.Formula.HasAuto():
		return fault.Usagef("a surface does not choose knots: give K a number")
	case len(a.Markers) > 1 && !m.Several:
		return fault.Usagef("the %s method fits one marker: "+
			"{Empirical, Trinormal and Linear|--method empirical, trinormal and linear} compare several", m.Name)
	}
	return nil
}

// readClasses returns each row's class, or −1 if it has none. Every value must be listed, and every listed one occur.
func (c *cohort) readClasses(listed []string) ([]int, error) {
	col := c.Data.Col(c.Status).AsFactor()
	if err := col.Err(); err != nil {
		return nil, err
	}
	levels := col.Levels()
	classOf := slices.Repeat([]int{-1}, len(levels))
	for class, name := range listed {
		code := col.CodeOf(name)
		switch {
		case code < 0:
			return nil, fmt.Errorf("class %q is empty: %s holds %s", name, c.Status, words.List(words.Quoted(levels), "and"))
		case classOf[code] >= 0:
			return nil, fault.Usagef("class %q is listed twice", name)
		}
		classOf[code], c.names = class, append(c.names, levels[code])
	}
	classes := make([]int, col.Len())
	for row := range classes {
		code := col.Code(row)
		if code < 0 {
			classes[row] = -1
			continue
		}
		if classOf[code] < 0 {
			return nil, fault.Errorf("%s is %q in row %d, which is not among the classes %s: "+
				"merge it with one of them, or drop its rows with {Keep|--where}",
				c.Status, levels[code], c.Row(row), words.List(words.Quoted(c.names), "and"))
		}
		classes[row] = classOf[code]
	}
	return classes, nil
}

// keepComplete keeps the rows that have a class and every column in use, and counts them.
func (c *cohort) keepComplete(classes []int, used []string) error {
	columns := lists.Map(used, c.Data.Col)
	c.Membership, c.Members = slices.Repeat([]int8{study.Dropped}, len(classes)), make([][]int, len(c.names))
	missing, sizes, kept, unclassed, lacking := make([]int, len(c.names)), make([]int, len(c.names)), 0, 0, 0
	for row, class := range classes {
		switch {
		case class < 0:
			unclassed += c.SubjectsIn(row)
		case slices.ContainsFunc(columns, func(col frame.Column) bool { return col.Missing(row) }):
			missing[class], lacking = missing[class]+c.SubjectsIn(row), lacking+c.SubjectsIn(row)
		default:
			c.Membership[row], c.Members[class] = 0, append(c.Members[class], kept)
			kept, sizes[class] = kept+1, sizes[class]+c.SubjectsIn(row)
		}
	}
	var named []string
	for class, name := range c.names {
		n := sizes[class]
		if n < 2 {
			return fmt.Errorf("class %q has %s with %s, and each class needs at least 2",
				name, words.Counted(n, "subject"), words.List(used, "and"))
		}
		named = append(named, fmt.Sprintf("%s (n = %d)", name, n))
		c.Outcome.Rows = append(c.Outcome.Rows,
			tidy.ExactRow("n", name, float64(n)), tidy.ExactRow("missing", name, float64(missing[class])))
	}
	c.Outcome.Words = "in the classes " + words.List(named, "and") + " of " + c.Status
	if unclassed > 0 {
		c.Notef("%s without a class dropped.", words.Counted(unclassed, "row"))
	}
	if lacking > 0 {
		c.Notef("%s dropped for lack of %s.", words.Counted(lacking, "row"), words.List(used, "or"))
	}
	return nil
}

// labels returns the classes' names for a reader: a bare number follows the name of its column.
func (c *cohort) labels() []string {
	if c.Data.Col(c.Status).Kind() != frame.Numeric {
		return c.names
	}
	return lists.Map(c.names, func(name string) string { return c.Status + " " + name })
}

// split returns a marker's results in each class.
func (c *cohort) split(mk *study.Marker) [][]float64 {
	return lists.Map(c.Members, func(members []int) []float64 {
		return lists.Map(members, func(i int) float64 { return mk.Values[i] })
	})
}

// rowsOf returns the rows of the data that a class has.
func (c *cohort) rowsOf(class int) []int {
	rows := c.Rows(0)
	return lists.Map(c.Members[class], func(i int) int { return rows[i] })
}

// tallies returns the number of subjects in each of a class's rows, or nil if each is one.
func (c *cohort) tallies(class int) []float64 {
	if !c.Tallied {
		return nil
	}
	return c.CountsAt(c.rowsOf(class))
}

// samples returns a marker's sample in each of three classes.
func (c *cohort) samples(mk *study.Marker) (samples [3]*curve.Sample) {
	for class, y := range c.split(mk) {
		samples[class] = curve.Tally(y, c.tallies(class))
	}
	return samples
}

// volume returns a marker's empirical volume.
func (c *cohort) volume(mk *study.Marker) Measure {
	return talliedVolume([3][]float64(c.split(mk)), [3][]float64{c.tallies(0), c.tallies(1), c.tallies(2)})
}

// covariatesOf returns a class's covariates. The status comes too, so that there are rows even without any.
func (c *cohort) covariatesOf(class int) frame.Frame {
	return c.Data.Select(append(c.CovariatesOf(0), c.Status)...).Take(c.rowsOf(class))
}

// defaultGrid returns a few round covariate values that the first class and the last both reach.
func (c *cohort) defaultGrid() (frame.Frame, error) {
	return c.extremes().DefaultGrid(c.CovariatesOf(0), study.RoundValues)
}

// extremes returns the study with the first class as its controls, and the last as its cases.
func (c *cohort) extremes() *study.Study {
	return c.Part(c.Marker(), [2][]int{c.rowsOf(0), c.rowsOf(len(c.names) - 1)}, [2][]float64{})
}

// extrapolationNotes tells where a grid lies beyond the covariates of a class.
func (c *cohort) extrapolationNotes(grid frame.Frame) (notes tidy.Notes) {
	for _, name := range slices.DeleteFunc(c.CovariatesOf(0), c.IsFactor) {
		asked := grid.Col(name).Floats()
		for class, label := range c.names {
			seen := c.covariatesOf(class).Col(name).Floats()
			if low, high := slices.Min(seen), slices.Max(seen); slices.Min(asked) < low || slices.Max(asked) > high {
				notes.Notef("Extrapolation: some values of %s lie outside the range of class %s (%s to %s).",
					name, label, words.Significant(low, 4, false), words.Significant(high, 4, false))
			}
		}
	}
	return notes
}
