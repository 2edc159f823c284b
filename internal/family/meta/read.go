package meta

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// The names of each column, best first, without capitals, spaces or punctuation.
var (
	countNames = [4][]string{
		{"tp", "tpos", "truepos", "truepositive", "truepositives"},
		{"fp", "fpos", "falsepos", "falsepositive", "falsepositives"},
		{"tn", "tneg", "trueneg", "truenegative", "truenegatives"},
		{"fn", "fneg", "falseneg", "falsenegative", "falsenegatives"},
	}
	labelNames = []string{
		"study", "author", "studyname", "studynames", "studlab", "studylabel", "authors", "firstauthor", "authoryear",
		"studyid", "trial", "reference", "name", "names", "id",
	}
	yearNames   = []string{"year", "publicationyear", "yearofstudy"}
	cutoffNames = []string{"cutoff", "cutoffs", "cutpoint", "threshold"}
)

func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// find returns the column that has the first of some names, or "".
func find(data frame.Frame, names ...string) string {
	for _, name := range names {
		for _, own := range data.Names() {
			if plain(own) == name {
				return own
			}
		}
	}
	return ""
}

// ReadRows returns the rows that have their counts and the other needed columns, each with the name of its study.
// It counts the others as missing.
func ReadRows(s *study.Study, needed ...string) ([]Row, error) {
	s.AddTexts(s.Data.Notes()...)
	counts, err := countColumns(s.Data)
	if err != nil {
		return nil, err
	}
	label, name := find(s.Data, labelNames...), func(i int) string { return strconv.Itoa(i + 1) }
	if label != "" {
		needed, name = append(needed, label), s.Data.Col(label).Text
	}
	columns := append(lists.Map(needed, s.Data.Col), counts...)
	if err := errors.Join(lists.Map(columns, frame.Column.Err)...); err != nil {
		return nil, err
	}
	var rows []Row
	var lacking []string
	for i := range s.Data.Len() {
		if slices.ContainsFunc(columns, func(col frame.Column) bool { return col.Missing(i) }) {
			lacking = append(lacking, fmt.Sprintf("row %d (%s)", i+1, cmp.Or(name(i), "no study")))
			continue
		}
		rows = append(rows, Row{name(i), counts[0].Float(i), counts[1].Float(i), counts[2].Float(i), counts[3].Float(i),
			i + 1})
	}
	if len(lacking) > 0 {
		if len(rows) == 0 {
			return nil, errors.New("every row lacks its study or a count")
		}
		s.Notef("Dropped for lack of a study or a count: %s.", words.List(lacking, "and"))
	}
	if i := slices.IndexFunc(rows, isSummaryOf(rows)); i >= 0 {
		return nil, fault.Errorf("row %d (%s) seems to sum up the others, and would count their subjects "+
			"twice: remove it",
			fault.Row(rows[i].Number), rows[i].Study)
	}
	s.Outcome.Rows = []tidy.Row{tidy.ExactRow("missing", "", float64(len(lacking)))}
	tellApart(s, rows, label)
	return rows, nil
}

func countColumns(data frame.Frame) (columns []frame.Column, err error) {
	for _, names := range countNames {
		col := data.Col(cmp.Or(find(data, names...), names[0]))
		if err = col.Err(); err == nil && col.Kind() != frame.Numeric && data.Len() > 0 {
			err = fmt.Errorf("%q is a %v column, not one of counts", col.Name(), col.Kind())
		}
		if err != nil {
			return nil, fmt.Errorf("a meta-analysis needs the columns tp, fp, tn and fn: %w", err)
		}
		columns = append(columns, col)
	}
	return columns, nil
}

// Count completes the outcome with the numbers of subjects and of studies.
func Count(s *study.Study, controls, cases float64, studies int) {
	s.Outcome.Words = fmt.Sprintf("in %.0f controls and %.0f cases, from the tables that %d studies report", controls,
		cases, studies)
	s.Outcome.Rows = append([]tidy.Row{
		tidy.ExactRow("n", tidy.Controls, controls), tidy.ExactRow("n", tidy.Cases, cases),
		tidy.ExactRow("studies", "", float64(studies)),
	}, s.Outcome.Rows...)
}

// isSummaryOf returns a test for a row that is named as a summary, or holds the sums of two or more other rows.
func isSummaryOf(rows []Row) func(Row) bool {
	names := []string{"pooled", "overall", "summary", "combined", "all", "all studies", "total"}
	var sum [4]float64
	for _, r := range rows {
		sum = [4]float64{sum[0] + r.TP, sum[1] + r.FP, sum[2] + r.TN, sum[3] + r.FN}
	}
	return func(r Row) bool {
		return len(rows) > 1 && slices.Contains(names, strings.ToLower(r.Study)) ||
			len(rows) > 2 && sum == [4]float64{2 * r.TP, 2 * r.FP, 2 * r.TN, 2 * r.FN}
	}
}

// tellApart renames the rows that share a label but are different studies: by their year or the study's number,
// and if their sizes differ, by whichever other column accounts for that.
func tellApart(s *study.Study, rows []Row, label string) {
	if label == "" {
		code := tidy.Code("")
		if find(s.Data, cutoffNames...) != "" {
			code = tidy.RepeatedSubjects
		}
		s.Warnf(code, "No column names the studies, so each row was taken as a study of its own. "+
			"Several cut-offs of one study need its name in a column called study.")
		return
	}
	split := func(column string, accept func(group []*Row, parts [][]*Row) bool) {
		col := s.Data.Col(column)
		text := func(r *Row) string { return col.Text(r.Number - 1) }
		for _, group := range Grouped(rows) {
			parts := groupedBy(group, text)
			lacks := slices.ContainsFunc(group, func(r *Row) bool { return col.Missing(r.Number - 1) })
			if len(parts) == 1 || lacks || !accept(group, parts) {
				continue
			}
			s.Notef("Rows with the same %s but another %s were taken as different studies.", label, column)
			for _, r := range group {
				r.Study += " (" + text(r) + ")"
			}
		}
	}
	for _, column := range []string{find(s.Data, yearNames...), find(s.Data, "studyid")} {
		if column != "" {
			split(column, func([]*Row, [][]*Row) bool { return true })
		}
	}
	for _, column := range s.Data.Names() {
		col := s.Data.Col(column)
		if col.Err() != nil || slices.Contains(slices.Concat(append(countNames[:], cutoffNames)...), plain(column)) {
			continue
		}
		// Other numbers may be cut-offs, among which a change of size is more likely a slip.
		names := col.Kind() != frame.Numeric || strings.HasSuffix(plain(column), "id")
		split(column, func(group []*Row, parts [][]*Row) bool {
			sizes := len(groupedBy(group, func(r *Row) string { return fmt.Sprint(r.sizes()) }))
			return varies(group) && !slices.ContainsFunc(parts, varies) && (names || sizes == len(group))
		})
	}
}

// Grouped returns the rows of each study, in order of first appearance.
func Grouped(rows []Row) [][]*Row {
	all := make([]*Row, len(rows))
	for i := range rows {
		all[i] = &rows[i]
	}
	return groupedBy(all, func(r *Row) string { return r.Study })
}

func groupedBy(rows []*Row, key func(*Row) string) (groups [][]*Row) {
	index := map[string]int{}
	for _, r := range rows {
		if _, seen := index[key(r)]; !seen {
			index[key(r)], groups = len(groups), append(groups, nil)
		}
		groups[index[key(r)]] = append(groups[index[key(r)]], r)
	}
	return groups
}

// sizes returns the numbers of controls and of cases.
func (r Row) sizes() [2]float64 { return [2]float64{r.FP + r.TN, r.TP + r.FN} }

// like reports whether two rows are of one size, but for the slips under 1% that published tables have.
func (r Row) like(other Row) bool {
	a, b := r.sizes(), other.sizes()
	return a == b || math.Abs(a[0]-b[0]) < min(a[0], b[0])/100 && math.Abs(a[1]-b[1]) < min(a[1], b[1])/100
}

func varies(rows []*Row) bool {
	return slices.ContainsFunc(rows, func(r *Row) bool { return !r.like(*rows[0]) })
}
