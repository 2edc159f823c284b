package display

import (
	"slices"
	"strconv"

	"github.com/rocbook/rocbook/internal/tidy"
)

// criterionOf words the criterion that picked a row's operating point, if one did.
func criterionOf(r tidy.Row) string {
	if r.Key.Criterion == nil {
		return ""
	}
	return r.Key.Criterion.String()
}

// position returns the name of the coordinate along which a row's curve runs,
// or "" if the row has covariates only.
func position(r tidy.Row) string {
	if len(r.At) == 0 {
		return ""
	}
	last := r.At[len(r.At)-1]
	drawn := []string{"fpf", "tpf", "cutoff", "marker", "draw", "row", "normal", "value", "recall"}
	if last.Position && slices.Contains(drawn, last.Name) {
		return last.Name
	}
	return ""
}

// covariates returns a row's coordinates without its position.
func covariates(r tidy.Row) []tidy.Coordinate {
	if position(r) != "" {
		return r.At[:len(r.At)-1]
	}
	return r.At
}

// last returns the value of a row's last coordinate.
func last(r tidy.Row) float64 { return r.At[len(r.At)-1].Value }

func byQuantity(r tidy.Row) string  { return r.Quantity }
func byGroup(r tidy.Row) string     { return r.Group }
func byTerm(r tidy.Row) string      { return r.Term }
func estimateOf(r tidy.Row) float64 { return r.Estimate }

// valueAt returns the function that reads a numeric coordinate.
func valueAt(name string) func(tidy.Row) float64 {
	return func(r tidy.Row) float64 { return r.Float(name) }
}

func inGroup(group string) func(tidy.Row) bool {
	return func(r tidy.Row) bool { return r.Group == group }
}

func among(quantities ...string) func(tidy.Row) bool {
	return func(r tidy.Row) bool { return slices.Contains(quantities, r.Quantity) }
}

func where[T any](items []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// groupBy gathers the rows that share a key, in order of first appearance.
func groupBy(rows []tidy.Row, key func(tidy.Row) string) [][]tidy.Row {
	var groups [][]tidy.Row
	index := map[string]int{}
	for _, r := range rows {
		k := key(r)
		if _, seen := index[k]; !seen {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], r)
	}
	return groups
}

// settingKey is the same for rows at the same covariate values.
func settingKey(r tidy.Row) string {
	var key []byte
	for _, c := range covariates(r) {
		key = strconv.AppendFloat(append(append(key, c.Level...), 0), c.Value, 'b', -1, 64)
	}
	return string(key)
}

// levelTitle names the levels of a row's factors, as in "Women, smoker = yes".
func levelTitle(r tidy.Row) string {
	return describe(where(r.At, func(c tidy.Coordinate) bool { return c.Level != "" }))
}

// numberTitle names a row's numeric covariates, but for one.
func numberTitle(r tidy.Row, but string) string {
	return describe(where(covariates(r), func(c tidy.Coordinate) bool { return c.Level == "" && c.Name != but }))
}

func describe(at []tidy.Coordinate) string {
	return join(", ", mapped(at, func(c tidy.Coordinate) string {
		if c.Level != "" {
			return levelLabel(c.Name, c.Level)
		}
		return c.String()
	})...)
}

// distinct returns the values of a numeric coordinate, in ascending order.
func distinct(rows []tidy.Row, name string) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(mapped(rows, valueAt(name)))))
}

// varying returns the numeric covariates that take several values, the one with the most first.
func varying(rows []tidy.Row) []string {
	var names []string
	counts := map[string]int{}
	for _, c := range covariates(rows[0]) {
		if c.Level != "" {
			continue
		}
		counts[c.Name] = len(distinct(rows, c.Name))
		if counts[c.Name] > 1 {
			names = append(names, c.Name)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return counts[b] - counts[a] })
	return names
}

// profile returns the rows in which every numeric covariate but one has its middle value.
func profile(rows []tidy.Row, free string) []tidy.Row {
	for _, name := range varying(rows) {
		if values := distinct(rows, name); name != free {
			rows = where(rows, func(r tidy.Row) bool { return r.Float(name) == values[len(values)/2] })
		}
	}
	return rows
}

// fewSettings returns the rows at no more than maxBanded covariate values for
// each combination of levels: if there are more, at a low, a middle and a high one.
func fewSettings(rows []tidy.Row) []tidy.Row {
	var kept []tidy.Row
	levels := groupBy(rows, levelTitle)
	for _, level := range levels {
		names := varying(level)
		if len(groupBy(level, settingKey)) <= maxBanded || len(names) == 0 {
			kept = append(kept, level...)
			continue
		}
		level = profile(level, names[0])
		values := distinct(level, names[0])
		shared := where(values, func(v float64) bool {
			lacks := func(other []tidy.Row) bool { return !slices.Contains(distinct(other, names[0]), v) }
			return !slices.ContainsFunc(levels, lacks)
		})
		if len(shared) >= 3 { // The panels can then be compared.
			values = shared
		}
		edge := len(values) / 6
		values = spread(values[edge:len(values)-edge], 3)
		chosen := func(r tidy.Row) bool { return slices.Contains(values, r.Float(names[0])) }
		kept = append(kept, where(level, chosen)...)
	}
	return kept
}
