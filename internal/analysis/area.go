package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Range is a range of false or true positive fractions, for a partial area.
// With one bound it is also a threshold [Criterion].
type Range struct {
	ofTPF  bool
	bounds []float64
}

// FPF is a range of false positive fractions: FPF(u) from 0 to u, and FPF(a, b) from a to b.
// As a criterion, FPF(u) picks the most sensitive threshold with FPF <= u.
func FPF(bounds ...float64) Range { return Range{bounds: slices.Clone(bounds)} }

// TPF is a range of true positive fractions: TPF(v) from v to 1, and TPF(a, b) from a to b.
// As a criterion, TPF(v) picks the most specific threshold with TPF >= v.
func TPF(bounds ...float64) Range { return Range{ofTPF: true, bounds: slices.Clone(bounds)} }

func (g Range) rate() string { return tidy.RateName(g.ofTPF) }

// Question returns the engine's question for the raw area over the range.
func (g Range) Question() (engine.Question, error) {
	q := engine.Question{Kind: engine.AreaFPF, To: 1}
	if g.ofTPF {
		q.Kind = engine.AreaTPF
	}
	switch {
	case len(g.bounds) == 2:
		q.From, q.To = g.bounds[0], g.bounds[1]
	case len(g.bounds) != 1:
		return q, fault.Usagef("a range of %s has one bound or two, not %d", g.rate(), len(g.bounds))
	case g.ofTPF:
		q.From = g.bounds[0]
	default:
		q.To = g.bounds[0]
	}
	if !(q.From >= 0 && q.From < q.To && q.To <= 1) {
		return q, fault.Usagef("a partial area needs a range of %s that has some width and lies within 0 "+
			"to 1, not %v to %v", g.rate(), q.From, q.To)
	}
	return q, nil
}

// CheckScale refuses a word that is no scale of a partial area.
func CheckScale(scale tidy.AreaScale) error {
	return fault.OneOf("scale of a partial area", scale, tidy.Normalised, tidy.Raw, tidy.McClish)
}

// PartialAUC returns the area under the curve over a range of FPF, or under the specificity over a range of TPF,
// on each of the given scales; by default [Normalised].
func (r Result) PartialAUC(over Range, scales ...tidy.AreaScale) tidy.Table {
	q, err := over.Question()
	for _, scale := range scales {
		err = cmp.Or(err, CheckScale(scale))
	}
	if err != nil && r.Err() == nil {
		return tidy.FailedTable(err)
	}
	if len(scales) == 0 {
		scales = []tidy.AreaScale{tidy.Normalised}
	}
	name := fmt.Sprint("pauc ", q.Kind, q.From, q.To, scales)
	addRows := func(_ *Fit, answer engine.Answer, at [][]tidy.Coordinate, out *tidy.Content) error {
		for _, scale := range scales {
			rows := make([]tidy.Row, len(at))
			for i := range at {
				rows[i] = ScaleArea(tidy.CellRow("pauc", answer.At(i)[0], at[i]...), q, scale)
			}
			out.Rows = append(out.Rows, rows...)
			out.NoteWhere(rows, func(r tidy.Row) bool { return math.IsNaN(r.Estimate) },
				"McClish's index is undefined%s: over this range the curve lies under the diagonal. "+
					"The other scales have a value.")
			out.NoteWhere(rows, isDegenerate,
				"The partial area's interval is degenerate%s: it has no width, and understates the uncertainty.")
		}
		return nil
	}
	return r.Ask("Partial AUC", Query{q, name, addRows})
}

// ScaleArea puts a raw partial area on a scale, and names the range and the scale.
func ScaleArea(row tidy.Row, q engine.Question, scale tidy.AreaScale) tidy.Row {
	width := q.To - q.From
	chance := width * (q.From + q.To) / 2 // the area under the diagonal
	if q.Kind == engine.AreaTPF {
		chance = width - chance
	}
	switch scale {
	case tidy.Normalised:
		row = row.Mapped(0, 1/width)
	case tidy.McClish:
		row = row.Mapped(0.5-0.5*chance/(width-chance), 0.5/(width-chance))
		if row.Estimate < 0.5-1e-12 {
			row = tidy.CellRow(row.Quantity, engine.Exact(math.NaN()), row.At...)
		}
	}
	row.Estimate, row.Lower, row.Upper = min(row.Estimate, 1), min(row.Lower, 1), min(row.Upper, 1)
	return row.Keyed(tidy.Key{Range: &tidy.AreaRange{OfTPF: q.Kind == engine.AreaTPF, From: q.From, To: q.To, Scale: scale}})
}
