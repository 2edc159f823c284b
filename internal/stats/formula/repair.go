package formula

import "slices"

// AsFactor returns the formula with a column of codes as a factor wherever it was a number.
func (f Formula) AsFactor(column string) Formula {
	factor := variable{column: column, fn: "factor"}
	var repaired Formula
	for _, t := range f.terms {
		t = slices.Clone(t)
		for i, v := range t {
			if v.column == column {
				t[i] = factor
			}
		}
		repaired.terms = append(repaired.terms, slices.Compact(t))
	}
	for _, s := range f.smooths {
		if s.x.column == column {
			repaired.terms = append(repaired.terms, term{factor})
		} else {
			repaired.smooths = append(repaired.smooths, s)
		}
	}
	return repaired.parsed()
}

// WithBend returns the formula with a spline in a column, or with more knots if it has one.
func (f Formula) WithBend(column string) Formula {
	const more = 2
	own := func(t term) bool { return len(t) == 1 && t[0].column == column }
	repaired := Formula{terms: slices.DeleteFunc(slices.Clone(f.terms), own), smooths: slices.Clone(f.smooths)}
	i := slices.IndexFunc(f.smooths, func(s smooth) bool { return s.x.column == column })
	if i < 0 {
		repaired.smooths = append(repaired.smooths, smooth{x: f.spelling(column), knots: []int{more}})
	} else {
		repaired.smooths[i].knots = []int{min(max(slices.Max(f.smooths[i].knots), 0)+more, MaxKnots)}
	}
	return repaired.parsed()
}

// WithInteraction returns the formula in which the effect of one column depends on another.
// If the first is a factor, a spline in the second becomes one for each level.
func (f Formula) WithInteraction(first, second string, isFactor bool) Formula {
	repaired := Formula{terms: slices.Clone(f.terms), smooths: slices.Clone(f.smooths)}
	i := slices.IndexFunc(f.smooths, func(s smooth) bool { return s.x.column == second && !s.hasBy() })
	if i >= 0 && isFactor {
		repaired.smooths[i].by = variable{column: first}
	} else {
		repaired.terms = append(repaired.terms, term{f.spelling(first), f.spelling(second)})
	}
	return repaired.parsed()
}

// WithTermOf returns the formula with a plain term for a column, as another formula spells it.
func (f Formula) WithTermOf(other Formula, column string) Formula {
	return Formula{terms: append(slices.Clone(f.terms), term{other.spelling(column)}), smooths: f.smooths}.parsed()
}

// spelling returns a column as the formula first writes it, without a power.
func (f Formula) spelling(column string) variable {
	for _, v := range f.variables() {
		if v.column == column {
			return variable{column: column, fn: v.fn}
		}
	}
	return variable{column: column}
}

// parsed gives an edited formula its text and positions. One beyond the limits becomes the intercept alone.
func (f Formula) parsed() Formula {
	whole, err := Parse(f.String())
	if err != nil {
		return Formula{}
	}
	return whole
}

// WithoutAuto returns the formula with no inner knots wherever they are left to the data.
func (f Formula) WithoutAuto() Formula {
	f.smooths = slices.Clone(f.smooths)
	for i, s := range f.smooths {
		if slices.Contains(s.knots, auto) {
			f.smooths[i].knots = []int{0}
		}
	}
	return f
}
