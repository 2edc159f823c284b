package formula

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rocbook/rocbook/internal/plumbing/syntax"
)

// Parse reads a formula. A fault is reported as an *Error.
func Parse(text string) (Formula, error) {
	p := parser{Cursor: syntax.Cursor{Text: text}}
	if utf8.RuneCountInString(text) > MaxLength {
		p.Fail(0, "the formula is longer than %d characters", MaxLength)
	}
	p.Next()
	p.Accept("~")
	terms := p.sum()
	if p.Tok.Kind != syntax.End {
		p.unexpected(`"+", "*" or ":"`)
	}
	if p.Fault != "" {
		return Formula{}, &Error{Formula: text, Pos: p.FaultPos, Msg: p.Fault}
	}
	return normalised(text, terms, p.smooths), nil
}

type parser struct {
	syntax.Cursor
	depth   int
	seen    []variable
	smooths []smooth
}

func (p *parser) expect(symbol string) {
	if !p.Accept(symbol) {
		p.unexpected(strconv.Quote(symbol))
	}
}

func (p *parser) unexpected(want string) {
	const quoting = "; put a name with spaces or symbols in quotes, as in `body mass`"
	hint := ""
	switch {
	case p.Tok.Kind == syntax.End:
		p.Fail(p.Tok.Pos, "expected %s, but the formula ends", want)
		return
	case p.At("~"):
		hint = "; write only the covariates, without the marker"
	case p.At("-"), p.Tok.Text == "0":
		hint = "; terms cannot be removed, and the intercept is always there" + quoting
	case p.At("^"):
		hint = "; only a column can be raised to a power"
	case p.Tok.Kind == syntax.Word, p.Tok.Kind == syntax.Number:
		hint = quoting
	}
	p.Fail(p.Tok.Pos, "expected %s, found %q%s", want, p.Tok.Text, hint)
}

func (p *parser) sum() []term {
	terms := p.product()
	for p.At("+") {
		pos := p.Next().Pos
		terms = p.limited(pos, append(terms, p.product()...))
	}
	return terms
}

func (p *parser) product() []term { return p.crossing("*", p.joint) }
func (p *parser) joint() []term   { return p.crossing(":", p.unit) }

// crossing reads operands joined by ":" (their products) or "*" (the operands and their products).
func (p *parser) crossing(symbol string, operand func() []term) []term {
	smooths := len(p.smooths)
	left := operand()
	for p.At(symbol) {
		pos := p.Next().Pos
		right := operand()
		if len(p.smooths) > smooths {
			p.Fail(pos, "f() cannot enter %q; for a curve in each level of g write g + f(x, by=g)", symbol)
		}
		products := p.products(pos, left, right)
		if symbol == "*" {
			products = slices.Concat(left, right, products)
		}
		left = p.limited(pos, products)
	}
	return left
}

func (p *parser) products(pos int, left, right []term) []term {
	var all []term
	for _, a := range left {
		for _, b := range right {
			t := ordered(slices.Concat(a, b))
			if len(t) > MaxOrder {
				p.Fail(pos, "an interaction may have at most %d variables", MaxOrder)
				return nil
			}
			all = append(all, t)
		}
	}
	return all
}

func (p *parser) limited(pos int, terms []term) []term {
	if terms = distinct(terms); len(terms) > MaxColumns {
		p.Fail(pos, "the formula has more than %d terms", MaxColumns)
		return nil
	}
	return terms
}

func (p *parser) unit() []term {
	switch {
	case p.Tok.Kind == syntax.Number && p.Tok.Text == "1":
		p.Next()
		return []term{{}}
	case p.At("("):
		if p.depth++; p.depth > MaxNesting {
			p.Fail(p.Tok.Pos, "parentheses are nested more than %d deep", MaxNesting)
		}
		p.Next()
		terms := p.sum()
		p.expect(")")
		p.depth--
		return terms
	case p.Call() == "f":
		p.smooth()
		return nil
	}
	return []term{{p.variable()}}
}

func (p *parser) variable() variable {
	v := variable{pos: p.Tok.Pos}
	fn := p.Call()
	if fn != "" {
		p.Next()
		p.Next()
	}
	switch fn {
	case "", "I":
		v.column, v.power = p.name(), p.power()
	case "log", "sqrt", "factor":
		v.column, v.fn = p.name(), fn
	default:
		p.Fail(v.pos, "%s() cannot stand here; a term may use f(), log(), sqrt() and factor(), "+
			"and anything else needs a derived column", fn)
	}
	if fn != "" {
		p.expect(")")
	}
	return p.intern(v)
}

// intern returns the first mention of v.
func (p *parser) intern(v variable) variable {
	for _, s := range p.seen {
		if s.column == v.column && s.fn == v.fn && s.power == v.power {
			return s
		}
	}
	p.seen = append(p.seen, v)
	return v
}

func (p *parser) name() string {
	switch {
	case p.Call() != "":
		p.Fail(p.Tok.Pos, "expected a column name, found %s(); derive a column instead", p.Tok.Text)
	case p.Tok.Kind != syntax.Word && p.Tok.Kind != syntax.Quoted:
		p.unexpected("a column name")
	case strings.TrimSpace(p.Tok.Text) == "":
		p.Fail(p.Tok.Pos, "the column name is empty")
	}
	return p.Next().Text
}

func (p *parser) power() int {
	if !p.Accept("^") {
		return 0
	}
	return p.whole(2, 9, "a power must be a whole number from 2 to 9")
}

func (p *parser) whole(least, most int, complaint string) int {
	n, err := strconv.Atoi(p.Tok.Text)
	if p.Tok.Kind != syntax.Number || err != nil || n < least || n > most {
		p.Fail(p.Tok.Pos, "%s", complaint)
	}
	p.Next()
	return n
}

func (p *parser) smooth() {
	s := smooth{pos: p.Next().Pos}
	p.Next()
	if s.x = p.variable(); s.x.fn == "factor" {
		p.Fail(s.x.pos, "f() needs a numeric covariate")
	}
	for p.Accept(",") {
		p.smoothArgument(&s)
	}
	p.expect(")")
	if s.knots == nil {
		s.knots = []int{0}
	}
	if len(s.knots) > 1 && !s.hasBy() {
		p.Fail(s.pos, "several knot counts need by=, with one count for each level")
	}
	if slices.ContainsFunc(p.smooths, func(t smooth) bool { return t.x == s.x && t.by == s.by }) {
		p.Fail(s.pos, "%s already has this smooth term", s.x)
	}
	p.smooths = append(p.smooths, s)
}

func (p *parser) smoothArgument(s *smooth) {
	key := p.Next()
	switch name := strings.ToLower(key.Text); {
	case name == "k" && s.knots == nil:
		p.expect("=")
		s.knots = p.counts()
	case name == "by" && !s.hasBy():
		p.expect("=")
		if s.by = p.variable(); s.by.power != 0 || s.by.fn != "" && s.by.fn != "factor" {
			p.Fail(s.by.pos, "by= needs a factor")
		}
	default:
		p.Fail(key.Pos, "f() takes K= and by=, once each, as in f(age, by=gender, K=3)")
	}
}

func (p *parser) counts() []int {
	if p.Call() != "c" {
		return []int{p.count()}
	}
	p.Next()
	p.Next()
	counts := []int{p.count()}
	for p.Accept(",") {
		counts = append(counts, p.count())
	}
	p.expect(")")
	return counts
}

func (p *parser) count() int {
	for _, k := range []int{auto, Line} {
		if strings.EqualFold(p.Tok.Text, countText(k)) {
			p.Next()
			return k
		}
	}
	return p.whole(0, MaxKnots, fmt.Sprintf("K must be auto, line or a whole number from 0 to %d", MaxKnots))
}
