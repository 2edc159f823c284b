package binary

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// tallyColumn holds the counts of tables that were given as such. No caption names it.
const tallyColumn = "subjects in the cell"

// FromTables returns the analysis of a test that is given by its counts; of several, each in subjects of its own.
func FromTables(tables []Table) study.Spec {
	const most = 1e14
	var result, disease, counts []float64
	var names []string
	var err error
	for k, t := range tables {
		for cell, n := range []float64{t.TP, t.FP, t.FN, t.TN} {
			if !(n >= 0 && n <= most) || n != math.Trunc(n) {
				err = fault.Usagef("%s is %v, which is not a count of subjects", []string{"TP", "FP", "FN", "TN"}[cell], n)
			}
			if n > 0 {
				result, disease = append(result, float64(1-cell/2)), append(disease, float64(1-cell%2))
				counts, names = append(counts, n), append(names, "table "+strconv.Itoa(k+1))
			}
		}
		if err == nil && min(t.sensitivity().n, t.specificity().n) == 0 {
			err = fmt.Errorf("table %d has %.0f cases (TP + FN) and %.0f controls (FP + TN), and needs both",
				k+1, t.sensitivity().n, t.specificity().n)
		}
	}
	if len(tables) == 0 {
		err = fault.Usagef("there is no table")
	}
	data := frame.New(frame.Numbers("test", result), frame.Numbers("disease", disease),
		frame.Numbers(tallyColumn, counts), frame.Factor("table", names))
	a := study.NewSpec(data).Fail(err).WithMarkers("test").WithStatus("disease", 1)
	a.Counts, a.Tallied = tallyColumn, true
	if len(tables) > 1 {
		a = a.WithBy("table")
	}
	return a
}

func (r *report) fromTables() bool { return r.Counts == tallyColumn }

// A result is one row's: negative, positive or missing.
type result int8

const (
	missing result = iota - 1
	negative
	positive
)

// add counts n controls (0) or cases (1) with a result.
func (t *Table) add(class int, y result, n float64) {
	cells := [2][2]*float64{{&t.TN, &t.FP}, {&t.FN, &t.TP}}
	*cells[class][y] += n
}

func (p *pairing) add(class int, first, second result, n float64) {
	g := [2]*agreement{&p.controls, &p.cases}[class]
	cells := [2][2]*float64{{&g.neither, &g.second}, {&g.first, &g.both}}
	*cells[first][second] += n
}

// readResults returns each row's result of a marker, and the value that is positive.
func readResults(s *study.Study, name, value string) ([]result, string, error) {
	col := s.Data.Col(name)
	values, codes, err := study.StatusCodes(col)
	if err != nil {
		return nil, "", fault.Errorf("marker %q is no yes-or-no test: it has no values, or many. "+
			"For a cut-off on a number, use {Accuracy|rocbook fit --cutoffs C --accuracy}", name)
	}
	held := words.List(words.Quoted(values), "and")
	switch {
	case value != "":
	case col.Kind() == frame.Boolean:
		value = "true"
	case study.IsBinary(col):
		value = "1"
	default:
		return nil, "", fault.Errorf("marker %q holds %s: say which is positive, as in {Positive(%[3]q)|--marker %[4]q}",
			name, held, values[len(values)-1], name+"="+values[len(values)-1])
	}
	code, others := study.StatusIndex(col, values, value), slices.Clone(values)
	switch {
	case code >= 0:
		value, others = values[code], slices.Delete(others, code, code+1)
	case len(values) > 1:
		return nil, "", fmt.Errorf("no row has %s = %q; the column holds %s", name, value, held)
	case s.Counts != tallyColumn:
		s.Notef("No row has %s = %s, so every result is negative: the column holds only %s.", name, value, held)
	}
	if len(others) > 1 {
		if err := study.CheckOthers("marker", name, value, others); err != nil {
			return nil, "", err
		}
		s.Notef("%s has more than two values: %s all count as negative.", name, words.List(words.Quoted(others), "and"))
	}
	results := make([]result, len(codes))
	for i, c := range codes {
		switch {
		case c < 0:
			results[i] = missing
		case int(c) == code:
			results[i] = positive
		}
	}
	return results, value, nil
}

// readMarkers reads every marker, and words which results are positive.
func (r *report) readMarkers(values []string) error {
	switch len(values) {
	case 0, 1:
		values = slices.Repeat([]string{strings.Join(values, "")}, len(r.Markers))
	case len(r.Markers):
	default:
		return fault.Usagef("Positive takes one value, or one for each of the %d markers, not %d", len(r.Markers),
			len(values))
	}
	var rules []string
	for k, name := range r.Markers {
		results, value, err := readResults(r.Study, name, values[k])
		if err != nil {
			return err
		}
		r.results, rules = append(r.results, results), append(rules, name+" = "+value)
	}
	r.rule = "Positive results: " + strings.Join(rules, "; ") + "."
	r.doubtRows()
	return nil
}

// doubtRows gives the warnings that a curve of the first marker would get, such as for rows that look like counts.
func (r *report) doubtRows() {
	values := lists.Map(r.results[0], func(y result) float64 { return [...]float64{math.NaN(), 0, 1}[y+1] })
	a := r.Spec
	a.Data, a.Markers = a.Data.With(frame.Numbers(a.Markers[0], values)), a.Markers[:1]
	asCurve := needs
	asCurve.Outcome, asCurve.Scale = study.TwoClasses, study.Ranks
	if s, err := study.Read(a, asCurve); err == nil {
		r.Add(s.Warnings()...)
	}
}

// count fills the tables, of each marker or of each subgroup, from the rows that are complete.
func (r *report) count() error {
	group := make([]int, r.Data.Len())
	r.names = r.Markers
	if r.By != "" {
		groups, _, err := r.Subgroups()
		if err != nil {
			return err
		}
		r.names, group = nil, slices.Repeat([]int{-1}, len(group))
		for g, subgroup := range groups {
			r.names = append(r.names, subgroup.Level)
			for _, row := range subgroup.Rows {
				group[row] = g
			}
		}
	}
	r.tables = make([]Table, len(r.names))
	var subjects [2]float64
	var dropped float64
	counts := r.Data.Col(r.Counts)
	for i, class := range r.Membership {
		n := 1.0
		if r.Tallied {
			n = counts.Float(i)
		}
		lacks := slices.ContainsFunc(r.results, func(y []result) bool { return y[i] == missing })
		if class == study.Dropped || group[i] < 0 || lacks {
			dropped += n
			continue
		}
		subjects[class] += n
		for k, y := range r.results {
			r.tables[k+group[i]].add(int(class), y[i], n) // There are several markers or several groups, never both.
		}
		if len(r.results) == 2 {
			r.pairs.add(int(class), r.results[0][i], r.results[1][i], n)
		}
	}
	if min(subjects[0], subjects[1]) == 0 {
		return fmt.Errorf("the complete rows hold %.0f controls and %.0f cases, and a table needs both", subjects[0],
			subjects[1])
	}
	if dropped > 0 {
		r.Notef("%s dropped for lack of %s.", words.Counted(int(dropped), "row"),
			words.Join(" or ", append(slices.Clone(r.Markers), r.Status, r.By)...))
	}
	r.Outcome.Words = fmt.Sprintf("in %.0f controls and %.0f cases", subjects[0], subjects[1])
	if !r.fromTables() {
		r.Outcome.Words += " (" + r.Describe().CaseRule() + ")"
	}
	r.Outcome.Rows = []tidy.Row{
		tidy.ExactRow("n", tidy.Controls, subjects[0]), tidy.ExactRow("n", tidy.Cases, subjects[1]),
		tidy.ExactRow("missing", "", dropped),
	}
	return nil
}
