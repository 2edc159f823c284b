package study

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
)

// A Subgroup is a level of the column By, with its rows in the data.
type Subgroup struct {
	Level string
	Rows  []int
}

// Subgroups returns the levels of By that occur, in order, and counts the rows that have none.
func (a Spec) Subgroups() (groups []Subgroup, missing int, err error) {
	col := a.Data.Col(a.By).AsFactor()
	if err := col.Err(); err != nil {
		return nil, 0, err
	}
	groups = lists.Map(col.Levels(), func(level string) Subgroup { return Subgroup{Level: level} })
	for row := range col.Len() {
		if k := col.Code(row); k >= 0 {
			groups[k].Rows = append(groups[k].Rows, row)
		} else {
			missing += a.SubjectsIn(row)
		}
	}
	groups = slices.DeleteFunc(groups, func(g Subgroup) bool { return g.Rows == nil })
	if len(groups) == 0 {
		return nil, 0, fmt.Errorf("there are no subgroups: %q is missing in every row", a.By)
	}
	return groups, missing, nil
}
