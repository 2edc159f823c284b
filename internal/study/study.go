// Package study goes from a frame to checked rows: the outcome, the markers, the covariates and the way of
// sampling. It also makes the grids of covariate values that questions are asked at.
package study

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/stats/sampling"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Study is an analysis whose rows have been checked. With an outcome of two classes they are sorted
// into controls (0) and cases (1), and its status and case value are settled.
type Study struct {
	Spec
	Needs   Needs
	Outcome Outcome
	tidy.Notes

	// Membership is each row's class, or dropped. Under an outcome without classes a row in use has 0.
	Membership []int8
	// Size counts the rows of controls and of cases. It is zero under another outcome.
	Size [2]int
	// Members holds, under an outcome of several classes, the positions of each one's subjects among the rows in use.
	Members [][]int
	// Results has one marker for each name in Markers.
	Results []*Marker
	// Covariates holds, for each group's rows, the columns of its formula.
	Covariates [2]frame.Frame
	// Strata, if it has rows, holds the only covariate values at which the fit has an answer.
	Strata frame.Frame
	// Chosen holds the formulas whose knots were chosen from the data.
	Chosen [2]*formula.Formula
	Design sampling.Design
	// DirectionRows report the directions that were chosen from the data.
	DirectionRows []tidy.Row
	// Key names the data, the analysis, the method and its options, for memo.
	Key memo.Key

	missing  [2]int // the subjects dropped from each group
	noStatus int    // those dropped for lack of a status
	// knownStrata holds the strata found so far, by the names of their factors.
	knownStrata *sync.Map
}

// An Outcome is the truth against which a study judges its markers.
type Outcome struct {
	Kind OutcomeKind
	// Rows count the subjects used and dropped.
	Rows []tidy.Row
	// Words end the sentence "The accuracy of bmi was assessed", as in "in 40 controls and 20 cases (d = 1)".
	Words string
}

// An OutcomeKind says what is known of each subject.
type OutcomeKind string

// The kinds of outcome.
const (
	TwoClasses OutcomeKind = ""
	Classes    OutcomeKind = "classes"   // three or more
	FollowUp   OutcomeKind = "follow-up" // a time, and how it ended
	Ratings    OutcomeKind = "ratings"   // each case read by several readers
	Tables     OutcomeKind = "counts"    // the cells of 2 × 2 tables
)

// Begin returns a study of which nothing has been read. A family with an outcome of its own goes on from here.
func Begin(a Spec, m Needs) *Study {
	notes := slices.Concat(a.Cautions, a.DirectionNotes())
	return &Study{Spec: a, Needs: m, Outcome: Outcome{Kind: m.Outcome}, Notes: notes, knownStrata: new(sync.Map)}
}

// Read checks an analysis of two classes against what the method needs, and reads the rows that are complete.
func Read(a Spec, m Needs) (*Study, error) {
	if err := a.Admit(m); err != nil {
		return nil, err
	}
	s := Begin(a, m)
	columns := make([]frame.Column, len(a.Markers))
	for k, name := range a.Markers {
		var err error
		if columns[k], err = a.MarkerColumn(name); err != nil {
			return nil, err
		}
	}
	if err := s.readSubjects(); err != nil {
		return nil, err
	}
	for _, col := range columns {
		mk, err := s.ReadMarker(col)
		if err != nil {
			return nil, err
		}
		mk.Orient(s.ChooseSign(mk.Name(), mk.Y))
		s.Results = append(s.Results, mk)
	}
	for group := range 2 {
		if s.hasCovariates(group) {
			s.Covariates[group] = s.covariatesAt(group, s.Rows(group))
		}
	}
	s.Key = s.ContentKey()
	s.DoubtRows()
	return s, s.Rescale(m.Scale != Ranks)
}

// readSubjects settles which rows are controls and which cases, and how they were sampled.
func (s *Study) readSubjects() error {
	for _, step := range []func() error{s.readStatus, s.checkRoles, s.dropIncomplete, s.readDesign} {
		if err := step(); err != nil {
			return err
		}
	}
	s.Notes = lists.AddNew(tidy.NotesOf(s.Data.Select(s.columnsInUse()...).Notes()...), s.Notes...)
	s.countClasses()
	return nil
}

func (s *Study) hasCovariates(group int) bool {
	return len(s.CovariatesOf(group)) > 0 || s.Target != tidy.Pooled
}

// covariatesAt returns a group's covariates at some rows. The status comes too, so that a formula
// without covariates still has its rows.
func (s *Study) covariatesAt(group int, rows []int) frame.Frame {
	return s.Data.Select(append(s.CovariatesOf(group), s.Status)...).Take(rows)
}

// ReadWhole settles the status, and finds the faults that would stop every marker and subgroup alike.
func ReadWhole(a Spec) (*Study, error) {
	s := Begin(a, Needs{})
	for _, step := range []func() error{s.readStatus, s.checkRoles} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if s.Weights != "" {
		s.dropMissing(s.Weights)
	}
	return s, s.dropUnweighted()
}

func (s *Study) checkRoles() error {
	covariates := s.CovariatesOf(0, 1)
	for _, name := range append([]string{s.Status}, s.Markers...) {
		if slices.Contains(covariates, name) {
			return fault.Usagef("the formula holds %q, which is the marker or the status: "+
				"it should list covariates only", name)
		}
	}
	if slices.Contains(s.Markers, s.Status) {
		return fault.Usagef("%q is both the marker and the status", s.Status)
	}
	return nil
}

// dropIncomplete drops the rows that lack a value in use, and counts what is left.
func (s *Study) dropIncomplete() error {
	for i, group := range s.Membership {
		if group == Dropped {
			s.noStatus += s.SubjectsIn(i)
		}
	}
	var lacking []string
	for _, name := range s.columnsInUse() {
		if name != s.Status && s.dropMissing(name) > 0 {
			lacking = append(lacking, name)
		}
	}
	if err := s.dropUnweighted(); err != nil {
		return err
	}
	var counts [3]int
	for _, group := range s.Membership {
		counts[group+1]++
	}
	s.Size = [2]int(counts[1:])
	needed := words.List(append(lacking, s.weightNeeded()...), "or")
	for group, n := range s.Size {
		if n == 0 {
			return fmt.Errorf("no %s are left: all %d lack %s", tidy.GroupNames[group], s.missing[group], needed)
		}
	}
	if s.noStatus > 0 {
		s.Notef("%s without a status dropped.", words.Counted(s.noStatus, "row"))
	}
	if n := s.missing[0] + s.missing[1]; n > 0 {
		s.Notef("%s (%s, %s) dropped for lack of %s.", words.Counted(n, "row"),
			words.Counted(s.missing[0], "control"), words.Counted(s.missing[1], "case"), needed)
	}
	return nil
}

func (s *Study) weightNeeded() []string {
	if s.Weights == "" {
		return nil
	}
	return []string{"a weight above 0"}
}

// dropMissing drops the rows that need the named column and lack it, and counts them.
// A covariate is needed only by the group whose formula has it.
func (s *Study) dropMissing(name string) (count int) {
	col, needed := s.Data.Col(name), [2]bool{true, true}
	if slices.Contains(s.CovariatesOf(0, 1), name) && name != s.By {
		needed = [2]bool{slices.Contains(s.CovariatesOf(0), name), slices.Contains(s.CovariatesOf(1), name)}
	}
	for i, v := range col.FloatsSeq() {
		group := s.Membership[i]
		if math.IsNaN(v) && col.Missing(i) && group != Dropped && needed[group] {
			s.drop(i)
			count++
		}
	}
	return count
}

func (s *Study) drop(row int) {
	s.missing[s.Membership[row]] += s.SubjectsIn(row)
	s.Membership[row] = Dropped
}

// dropUnweighted checks the weights, and drops the rows of weight 0.
func (s *Study) dropUnweighted() error {
	if s.Weights == "" {
		return nil
	}
	col := s.Data.Col(s.Weights)
	for i, group := range s.Membership {
		switch w := col.Float(i); {
		case group == Dropped:
		case w == 0:
			s.drop(i)
		case !(w > 0) || math.IsInf(w, 1):
			return fault.Errorf("weight %q is %s in row %d: weights must be finite numbers, and not negative",
				s.Weights, col.Text(i), s.Row(i))
		}
	}
	return nil
}

// Rows returns the positions in the data of a group's rows.
func (s *Study) Rows(group int) []int {
	rows := make([]int, 0, s.Size[group])
	for i, g := range s.Membership {
		if int(g) == group {
			rows = append(rows, i)
		}
	}
	return rows
}

// Marker returns the first, and for a fit the only, marker.
func (s *Study) Marker() *Marker { return s.Results[0] }

// Modelled lists the groups that get a model: the adjusted curve has none of the cases.
func (s *Study) Modelled() []int {
	if s.Target == tidy.Adjusted {
		return []int{0}
	}
	return []int{0, 1}
}

// Subjects returns the numbers of controls and of cases.
func (s *Study) Subjects() [2]int {
	if s.Tallied {
		return s.Design.Subjects()
	}
	return s.Size
}

// countClasses completes an outcome of two classes.
func (s *Study) countClasses() {
	n := s.Subjects()
	s.Outcome.Words = fmt.Sprintf("in %s and %s (%s)", words.Counted(n[0], "control"), words.Counted(n[1], "case"), s.caseRule())
	for group, name := range tidy.GroupNames {
		s.Outcome.Rows = append(s.Outcome.Rows,
			tidy.ExactRow("n", name, float64(n[group])), tidy.ExactRow("missing", name, float64(s.missing[group])))
	}
	if s.noStatus > 0 {
		row := tidy.ExactRow("missing", "", float64(s.noStatus))
		row.Detail = "no status"
		s.Outcome.Rows = append(s.Outcome.Rows, row)
	}
}

// CountRows returns the tidy rows on the subjects used and dropped, and on a chosen direction.
func (s *Study) CountRows() []tidy.Row { return slices.Concat(s.Outcome.Rows, s.DirectionRows) }

// columnsInUse lists every column that has a role so far, once each.
func (a Spec) columnsInUse() []string {
	var names []string
	for _, name := range slices.Concat(a.Markers, a.CovariatesOf(0, 1), []string{a.Status, a.Weights, a.Cluster, a.Counts, a.By}) {
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
