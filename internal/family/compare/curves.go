package compare

import (
	"cmp"
	"fmt"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// maxCompared limits the curves of one comparison, whose pairs grow with the square.
const maxCompared = 200

// readCurves reads a study with the curve of each marker, or of each subgroup.
func readCurves(a study.Spec, m study.Needs, o *analysis.Options) (*study.Study, Data, error) {
	s, err := analysis.Prepare(a, m, o)
	if err != nil {
		return nil, Data{}, err
	}
	if s.By == "" {
		curves := lists.Map(s.Results, func(mk *study.Marker) Curve {
			return Curve{Name: mk.Name(), Values: mk.Y, Design: s.Design}
		})
		return s, Data{Curves: curves, Paired: true}, cmp.Or(checkCount(curves), checkSizes(s, "the study", curves[0]))
	}
	groups, _, err := s.Subgroups()
	if err != nil {
		return nil, Data{}, err
	}
	if len(groups) == 1 {
		return nil, Data{}, fmt.Errorf("there is only one curve: every row has %s = %s", s.By, groups[0].Level)
	}
	curves := subgroupCurves(s, groups)
	rest, changed, err := withoutSmall(a, s, groups, curves)
	if changed {
		return readCurves(rest, m, o)
	}
	return s, Data{Curves: curves}, cmp.Or(err, checkCount(curves))
}

// withoutSmall returns the analysis without the subgroups that are too small to compare, each of which earns
// a warning. It is an error if that leaves fewer than two.
func withoutSmall(a study.Spec, s *study.Study, groups []study.Subgroup, curves []Curve) (study.Spec, bool, error) {
	var losses []error
	lost := make([]bool, a.Data.Len())
	for k, g := range groups {
		loss := checkSizes(s, fmt.Sprintf("the subgroup %s = %s", s.By, g.Level), curves[k])
		if loss == nil {
			continue
		}
		losses = append(losses, loss)
		a.Cautions.Warnf(tidy.FewSubjects, "The comparison leaves out %s: %v.",
			words.Counted(a.SubjectsAt(g.Rows), "row"), loss)
		for _, row := range g.Rows {
			lost[row] = true
		}
	}
	if len(losses) == 0 || len(groups)-len(losses) < 2 {
		return a, false, cmp.Or(losses...)
	}
	var kept []int
	for row := range lost {
		if !lost[row] {
			kept = append(kept, row)
		}
	}
	return a.Take(kept), true, nil
}

func checkCount(curves []Curve) error {
	if len(curves) <= maxCompared {
		return nil
	}
	return fault.Errorf("there are %d curves, and a comparison takes up to %d: {Each|rocbook fit} lists any number",
		len(curves), maxCompared)
}

// checkSizes requires two independent controls and two independent cases of a curve, whose subjects owner names.
func checkSizes(s *study.Study, owner string, c Curve) error {
	for group, n := range c.Design.Units() {
		name := tidy.GroupNames[group]
		if n == 0 {
			return fmt.Errorf("%s has no %s among the rows in use, and a curve needs both classes", owner, name)
		}
		if s.Cluster != "" {
			name = "clusters with " + name
		}
		if n == 1 {
			return fmt.Errorf("%s has too few %s: there is 1, and a comparison needs at least 2", owner, name)
		}
	}
	return nil
}

func subgroupCurves(s *study.Study, groups []study.Subgroup) []Curve {
	position := make([]int, len(s.Membership)) // of each row among the controls or the cases
	for group := range 2 {
		for i, row := range s.Rows(group) {
			position[row] = i
		}
	}
	whole := Curve{Values: s.Marker().Y, Design: s.Design}
	return lists.Map(groups, func(g study.Subgroup) Curve {
		var members [2][]int
		for _, row := range g.Rows {
			group := s.Membership[row]
			if group != study.Dropped {
				members[group] = append(members[group], position[row])
			}
		}
		return whole.Subset(g.Level, members)
	})
}
