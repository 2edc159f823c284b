package tidy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	"github.com/rocbook/rocbook/internal/plumbing/words"
)

// A Section is part of a table laid out for reading, with numbers rounded and limits in brackets.
type Section struct {
	Header []string
	// Cells has a line for each entry, as long as Header.
	Cells [][]string
	// Labels is the number of leading columns that name the entry; the rest hold numbers.
	Labels int
}

// Sections lays the rows out as a journal would, the answers first: quantities of the two groups side by side,
// and quantities at covariate values with a line for each value.
func (t Table) Sections() []Section { return slices.Concat(t.Layout()) }

// tiers returns the sections of each tier.
func (t Table) tiers() (tiers [modelTier + 1][]Section) {
	var pivots []*pivot
	byKey, coefficients := map[string]*pivot{}, t.coefficientTerms()
	for _, row := range t.rowsForReading() {
		key, header, labels, column := place(row, coefficients)
		tier := row.tier(coefficients)
		key += fmt.Sprint(tier)
		if byKey[key] == nil {
			byKey[key] = &pivot{Section: Section{Header: header, Labels: len(header)}, tier: tier, lines: map[string]int{}}
			pivots = append(pivots, byKey[key])
		}
		byKey[key].put(labels, column, formatCell(row))
	}
	for _, p := range pivots {
		tiers[p.tier] = append(tiers[p.tier], p.finish())
	}
	return tiers
}

// rowsForReading returns the rows with a term that tells the fits of a joined table apart,
// and without the criterion of an operating point's rates where there is only one.
func (t Table) rowsForReading() []Row {
	var criteria []Criterion
	for _, row := range t.Rows {
		if c := row.Key.Criterion; c != nil {
			criteria = lists.AddNew(criteria, *c)
		}
	}
	joined := len(t.parts()) > 1
	return lists.Map(t.Rows, func(row Row) Row {
		if row.Key.Criterion != nil && row.Key.Rule == nil && len(criteria) == 1 {
			row.Detail = ""
		}
		if joined {
			row.Term = words.Join(" ", mark(row.Source), row.Term)
		}
		return row
	})
}

// place returns the key and label columns of a row's section, and the row's line and column in it.
func place(row Row, coefficients map[string]bool) (key string, header, labels []string, column string) {
	if key, header, labels, column = placeWide(row); key != "" {
		return key, header, labels, column
	}
	name := quantityOf(row.Quantity).label
	if len(row.At) == 0 {
		if row.ofCoefficient(coefficients) {
			return "truecoef", []string{"Coefficient"}, []string{row.Term}, name
		}
		if row.Term != "" && quantityOf(row.Quantity).style == criterion { // one of several models
			header, labels = []string{words.Capitalise(row.Group)}, []string{row.Term}
			return "models" + row.Group, header, labels, JoinLabel(name, "", row.Detail)
		}
		key, column = fmt.Sprint(row.Group == ""), cmp.Or(words.Capitalise(row.Group), "Estimate")
		if strings.HasSuffix(row.Quantity, "coef") {
			return key + row.Quantity, []string{name}, []string{row.Term}, column
		}
		return key, []string{""}, []string{JoinLabel(name, row.Term, row.Detail)}, column
	}
	if row.Term != "" {
		header, labels = append(header, ""), append(labels, row.Term)
	}
	for _, c := range row.At {
		header, labels = append(header, c.Name), append(labels, c.Short())
	}
	// Operating points go apart from areas, or the lines would be too long.
	point := slices.Contains([]string{"threshold", "fpf", "tpf", "youden"}, row.Quantity)
	return fmt.Sprintf("%q %t %v", header, point, row.Key.Criterion), header, labels, JoinLabel(name, row.Group, row.Detail)
}

// JoinLabel writes a name as in "Threshold, lower (Youden)".
func JoinLabel(name, qualifier, detail string) string {
	if qualifier != "" {
		name += ", " + qualifier
	}
	if detail != "" {
		name += " (" + detail + ")"
	}
	return name
}

type pivot struct {
	Section
	tier  tier
	lines map[string]int
}

// put writes a cell, on a new line if its place is taken.
func (p *pivot) put(labels []string, column, text string) {
	j := p.Labels + slices.Index(p.Header[p.Labels:], column)
	if j < p.Labels {
		j, p.Header = len(p.Header), append(p.Header, column)
	}
	key := strings.Join(labels, "\x00")
	i, ok := p.lines[key]
	if !ok || j < len(p.Cells[i]) && p.Cells[i][j] != "" {
		i, p.Cells = len(p.Cells), append(p.Cells, labels)
		p.lines[key] = i
	}
	p.Cells[i] = padded(p.Cells[i], j+1)
	p.Cells[i][j] = text
}

func (p *pivot) finish() Section {
	for i, line := range p.Cells {
		p.Cells[i] = padded(line, len(p.Header))
	}
	return p.Section
}

func padded(line []string, n int) []string {
	return append(line, make([]string, max(0, n-len(line)))...)
}

// String lays the section out in aligned columns.
func (s Section) String() string {
	printable := func(line []string) []string { return lists.Map(line, safetext.Terminal) }
	lines := lists.Map(append([][]string{s.Header}, s.Cells...), printable)
	widths := make([]int, len(s.Header))
	for _, line := range lines {
		for j, cell := range line {
			widths[j] = max(widths[j], utf8.RuneCountInString(cell))
		}
	}
	lines = slices.Insert(lines, 1, lists.Map(widths, func(w int) string { return strings.Repeat("-", w) }))
	return strings.Join(lists.Map(lines, func(line []string) string {
		for j, cell := range line {
			gap := strings.Repeat(" ", widths[j]-utf8.RuneCountInString(cell))
			if j < s.Labels {
				line[j] = cell + gap
			} else {
				line[j] = gap + cell
			}
		}
		return strings.TrimRight(strings.Join(line, "  "), " ")
	}), "\n")
}
