package analysis

import (
	"cmp"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Advice holds a method's own sentences on what to type if its model fails the check.
type Advice struct {
	// Spreads is for groups that differ in spread, and Otherwise for a fault that no scale mends.
	Spreads, Otherwise string
}

// CheckParts checks a fit of several markers or classes through its curves, each a fit of a [study.Study.Part].
// The study gets their warnings: of a misfit and of a missing term, the worst for each marker.
// The verdict is nil if no part could be checked.
func CheckParts(s *study.Study, parts []*Fit) (whole *Verdict, err error) {
	for _, part := range parts {
		if err := part.checkModel(); err != nil {
			return nil, err
		}
		if part.Verdict != nil {
			whole = part.Verdict.and(cmp.Or(whole, new(Verdict)))
		}
	}
	distance := func(f *Fit) float64 { return cmp.Or(f.Verdict, new(Verdict)).Distance }
	worstFirst := slices.Clone(parts)
	slices.SortStableFunc(worstFirst, func(a, b *Fit) int { return cmp.Compare(distance(b), distance(a)) })
	type fault struct {
		marker string
		code   tidy.Code
	}
	told := map[fault]bool{}
	for _, part := range worstFirst {
		for _, note := range part.Notes {
			kind := fault{part.Marker().Name(), note.Code}
			if !told[kind] {
				s.Add(note)
			}
			told[kind] = note.Code == tidy.Misfit || note.Code == tidy.MissingTerm
		}
	}
	return whole, nil
}

// CountedAreas returns the counted AUCs of checked parts, each with its marker as the term.
func CountedAreas(parts []*Fit) (rows []tidy.Row) {
	for _, part := range parts {
		for _, row := range cmp.Or(part.Verdict, new(Verdict)).Counted {
			rows = append(rows, tidy.Termed(part.Marker().Name(), row))
		}
	}
	return rows
}

// and returns the verdict on a fit that has two parts.
func (v *Verdict) and(other *Verdict) *Verdict {
	return &Verdict{
		Misfit: v.Misfit || other.Misfit, Distance: max(v.Distance, other.Distance),
		lacksTerm: v.lacksTerm || other.lacksTerm, misfitted: lists.AddNew(other.misfitted, v.misfitted...),
	}
}

// groupName names a group's subjects in a sentence.
func (f *Fit) groupName(group int) string {
	if f.Classes != nil {
		return "subjects in class " + f.Classes[group]
	}
	return tidy.GroupNames[group]
}

// groupLabel names a group in a row.
func (f *Fit) groupLabel(group int) string {
	if f.Classes != nil {
		return f.Classes[group]
	}
	return tidy.GroupNames[group]
}
