package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/syntax"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/tidy"
)

// DoubtRows warns if the rows may not be what the analysis takes them for: one subject each, measured apart.
// also names the columns in use that the Spec does not.
func (s *Study) DoubtRows(also ...string) {
	if s.Counts == "" {
		used := append(s.columnsInUse(), also...)
		unused := slices.DeleteFunc(s.Data.Names(), func(name string) bool { return slices.Contains(used, name) })
		s.doubtCounts(used, unused)
		s.doubtIdentifiers(unused)
	}
	for _, mk := range s.Results {
		s.doubtTies(mk)
	}
}

func (s *Study) bothRows() [2][]int { return [2][]int{s.Rows(0), s.Rows(1)} }

// countColumn returns the one of the unused columns, or the weights, that seems to hold counts; or "".
func (s *Study) countColumn(used, unused []string) string {
	named := func(name string) bool {
		return check.NamesCounts(name) && check.HoldsCounts(s.Data.Col(name), s.bothRows())
	}
	if s.Weights != "" {
		unused = []string{s.Weights}
	}
	switch {
	case named(s.Weights):
		return s.Weights
	case s.Size[0]+s.Size[1] > check.MostCountRows:
		return ""
	case s.Outcome.Kind == TwoClasses && len(s.Results) > 0:
		return check.CountColumn(lists.Map(unused, s.Data.Col), s.bothRows(), s.Marker().Y)
	}
	k := slices.IndexFunc(unused, named)
	if k < 0 || !s.isCrossTable(used) {
		return ""
	}
	return unused[k]
}

// isCrossTable reports whether the rows in use list most combinations of the columns' values, each once.
func (s *Study) isCrossTable(columns []string) bool {
	rows := slices.Concat(s.Rows(0), s.Rows(1))
	if len(rows) > check.MostCountRows {
		return false
	}
	table, cells := s.Data.Select(columns...).Take(rows), 1.0
	for _, name := range columns {
		cells *= float64(DistinctRows(table.Select(name)).Len())
	}
	return DistinctRows(table).Len() == len(rows) && float64(len(rows)) >= check.Filled*cells
}

func (s *Study) doubtCounts(used, unused []string) {
	name := s.countColumn(used, unused)
	if name == "" {
		return
	}
	col, inUse, total := s.Data.Col(name), slices.Concat(s.Rows(0), s.Rows(1)), 0.0
	for _, i := range inUse {
		if !col.Missing(i) {
			total += col.Float(i)
		}
	}
	rows, effect := len(inUse), "every estimate may be far off"
	if name == s.Weights {
		times := words.Significant(math.Sqrt(total/float64(rows)), 2, false)
		effect = "the confidence intervals are about " + times + " times too wide"
	}
	s.Warnf(tidy.LooksLikeCounts, "The rows look like a table of counts, with %.0f subjects in %s, but each "+
		"of the %d was taken as one subject. "+
		"If so, %s: use Counts(%[2]q) (--counts %[5]s).", total, name, rows, effect, words.Argument(name))
}

func (s *Study) doubtIdentifiers(unused []string) {
	if s.Cluster != "" {
		return
	}
	for _, name := range unused {
		col := s.Data.Col(name)
		if !check.NamesSubjects(name) || col.Kind() == frame.Censored {
			continue
		}
		named, subjects := check.Repeats(col, s.bothRows())
		if named == subjects {
			continue
		}
		remedy := "Use Cluster(%[1]q) (--cluster %[5]s)."
		if !s.Needs.Designs {
			remedy = "This method cannot honour Cluster (--cluster %[5]s), so keep one row for each subject " +
				"with Where (--where)."
		}
		s.Warnf(tidy.RepeatedSubjects, "%s repeats: %d rows come from %d subjects, but were taken as independent. "+
			"Confidence intervals may be up to %.2g times too narrow, and a comparison within subjects may miss a "+
			"real difference. "+remedy,
			name, named, subjects, math.Sqrt(float64(named)/float64(subjects)), words.Argument(name))
		return
	}
}

func (s *Study) doubtTies(mk *Marker) {
	if s.Outcome.Kind != TwoClasses || !mk.Measured() {
		return
	}
	if tie, found := check.NearTies(mk.Y); found {
		s.WarnOfNearTies(&s.Notes, mk, tie.Low, tie.High,
			"As ties they would change the AUC by "+words.Significant(math.Abs(tie.Change), 2, false))
	}
}

// WarnOfNearTies warns of two values, multiplied by the marker's Sign, that differ by rounding noise with some effect.
func (s *Study) WarnOfNearTies(out *tidy.Notes, mk *Marker, low, high float64, effect string) {
	// Ten decimals suit most markers. Coarser noise needs fewer, and a marker in tiny units more.
	clean := int(-math.Log10(high-low)) - 1
	rounding := fmt.Sprintf("rounded=round(%s, %d)", syntax.Quote(mk.Name()), max(min(clean, 10), clean-7))
	out.Warnf(tidy.NearTies, "Values of %s such as %s and %s differ only by rounding noise, but count as "+
		"different. %s. "+
		"Round the marker first, as with Derive (--derive %s), and use rounded as the marker.",
		mk.Name(), words.FullPrecision(mk.Sign*low), words.FullPrecision(mk.Sign*high), effect,
		words.Argument(rounding))
}
