package study

import (
	"math"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/check"
	"github.com/rocbook/rocbook/internal/tidy"
)

// DoubtRows warns if the rows may not be what the analysis takes them for: one subject each, measured apart.
func (s *Study) DoubtRows() {
	if s.Counts == "" {
		unused := slices.DeleteFunc(s.Data.Names(), func(name string) bool { return slices.Contains(s.columnsInUse(), name) })
		s.doubtCounts(unused)
		s.doubtIdentifiers(unused)
	}
	for _, mk := range s.Results {
		s.doubtTies(mk)
	}
}

func (s *Study) bothRows() [2][]int { return [2][]int{s.Rows(0), s.Rows(1)} }

func (s *Study) doubtCounts(unused []string) {
	if s.Outcome.Kind != TwoClasses || len(s.Results) == 0 {
		return
	}
	if s.Weights != "" {
		unused = []string{s.Weights}
	}
	name := ""
	if rows := s.Size[0] + s.Size[1]; rows <= check.MostCountRows {
		name = check.CountColumn(lists.Map(unused, s.Data.Col), s.bothRows(), s.Marker().Y)
	}
	if name == "" && check.NamesCounts(s.Weights) && check.HoldsCounts(s.Data.Col(s.Weights), s.bothRows()) {
		name = s.Weights
	}
	if name == "" {
		return
	}
	col, total := s.Data.Col(name), 0.0
	for _, i := range slices.Concat(s.Rows(0), s.Rows(1)) {
		total += col.Float(i)
	}
	rows, effect := s.Size[0]+s.Size[1], "every estimate may be far off"
	if name == s.Weights {
		times := words.Significant(math.Sqrt(total/float64(rows)), 2, false)
		effect = "the confidence intervals are about " + times + " times too wide"
	}
	s.Warnf(tidy.LooksLikeCounts, "The rows look like a table of counts, with %.0f subjects in %s, but each "+
		"of the %d was taken as one subject. "+
		"If so, %s: use Counts(%[2]q) (--counts %[2]s).", total, name, rows, effect)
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
		remedy := "Use Cluster(%[1]q) (--cluster %[1]s)."
		if !s.Needs.Designs {
			remedy = "This method cannot honour Cluster (--cluster %[1]s), so keep one row for each subject " +
				"with Where (--where)."
		}
		s.Warnf(tidy.RepeatedSubjects, "%s repeats: %d rows come from %d subjects, but were taken as independent. "+
			"Confidence intervals may be up to %.2g times too narrow, and a comparison within subjects may miss a "+
			"real difference. "+remedy,
			name, named, subjects, math.Sqrt(float64(named)/float64(subjects)))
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
	out.Warnf(tidy.NearTies, "Values of %s such as %s and %s differ only by rounding noise, but count as "+
		"different. %s. "+
		"Round the marker first, as with Derive (--derive 'rounded=round(%[1]s, 10)').",
		mk.Name(), words.FullPrecision(mk.Sign*low), words.FullPrecision(mk.Sign*high), effect)
}
