package roc

import (
	"fmt"
	"slices"
	"strings"
)

// placeWide is Table.place for the rows that read best with a line for each marker, subgroup or rule.
// It returns an empty key for the others.
func placeWide(row Row) (key string, header, labels []string, column string) {
	is := func(names ...string) bool { return slices.Contains(names, row.Quantity) }
	column = quantityOf(row.Quantity).label
	if rule, ok := strings.CutPrefix(row.Detail, rulePrefix); ok && (row.Term != "" || !is("fpf", "tpf")) && !is("threshold") {
		header, labels = ruleLabels(row, rule)
		return fmt.Sprint("rules", header, is("lr_positive", "lr_negative")), header, labels, column
	}
	switch {
	case row.Term == "" || len(row.At) > 0:
		return "", nil, nil, ""
	case is("n", "missing") && row.Group != "":
		key, column = "sizes", map[string]string{"n": capitalise(row.Group), "missing": "Dropped " + row.Group}[row.Quantity]
	case is("rank", "auc", "pauc"):
		key, column = "areas", joinLabel(column, "", row.Detail)
	case is("fpf", "tpf", "youden"):
		key = "rates"
	default:
		return "", nil, nil, ""
	}
	return key, []string{""}, []string{row.Term}, column
}

// ruleLabels names a line by its term, covariates and rule. A cut-off is never rounded: that would be another rule.
func ruleLabels(row Row, rule string) (header, labels []string) {
	if row.Term != "" {
		header, labels = append(header, ""), append(labels, row.Term)
	}
	for _, c := range row.At {
		switch {
		case !strings.Contains(c.Name, "cutoff"):
			header, labels = append(header, c.Name), append(labels, c.short())
		case strings.HasSuffix(rule, "= cutoff"):
			rule = strings.TrimSuffix(rule, "cutoff") + c.Text()
		}
	}
	return append(header, "Positive if"), append(labels, rule)
}
