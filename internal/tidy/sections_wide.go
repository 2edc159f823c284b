package tidy

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/words"
)

// placeWide is Table.place for the rows that read best with a line for each marker, subgroup or rule.
// It returns an empty key for the others.
func placeWide(row Row) (key string, header, labels []string, column string) {
	is := func(names ...string) bool { return slices.Contains(names, row.Quantity) }
	column = quantityOf(row.Quantity).label
	if row.Key.Rule != nil && (row.Term != "" || !is("fpf", "tpf")) && !is("threshold") {
		header, labels = ruleLabels(row)
		return fmt.Sprint("rules", header, is("lr_positive", "lr_negative")), header, labels, column
	}
	switch {
	case row.Term == "" || len(row.At) > 0:
		return "", nil, nil, ""
	case is("n") && row.Group != "":
		key, column = "sizes", words.Capitalise(row.Group)
	case is("missing") && row.Group != "":
		key, column = "sizes", "Dropped "+row.Group
	case is("rank", "auc", "pauc"):
		key, column = "areas", JoinLabel(column, "", row.Detail)
	case is("fpf", "tpf", "youden"):
		key, column = fmt.Sprint("rates", row.Key.Criterion), JoinLabel(column, "", row.Detail)
	default:
		return placeMeasure(row)
	}
	return key, []string{""}, []string{row.Term}, column
}

// ruleLabels names a line by its term, covariates and rule. A cut-off is never rounded: that would be another rule.
func ruleLabels(row Row) (header, labels []string) {
	if row.Term != "" {
		header, labels = append(header, ""), append(labels, row.Term)
	}
	rule := *row.Key.Rule
	for _, c := range row.At {
		switch {
		case !c.Position:
			header, labels = append(header, c.Name), append(labels, c.Short())
		case len(rule.Bounds) == 1 && rule.Bounds[0].Value == AtCutoff:
			rule.Bounds = []Bound{{rule.Bounds[0].Relation, c.Text()}}
		}
	}
	return append(header, "Positive if"), append(labels, rule.String())
}
