package sampling

import (
	"errors"
	"sort"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A Deck is the residual bootstrap of tallied rows, in which every subject draws a residual. Subjects with the same
// covariates are a cell, and only how many of them drew each residual matters.
type Deck struct {
	// Sizes counts the subjects of each cell.
	Sizes     []float64
	Residuals *curve.Sample
}

// A Hand is one resample from a deck, as tallied rows: Counts[i] subjects of the cell Cells[i] drew Residuals[i].
type Hand struct {
	Cells             []int
	Residuals, Counts []float64
}

// mostDealt bounds the rows of a hand, and so the memory of a thread: under 1 GB with the fit to it.
const mostDealt = 5_000_000

// rows returns the most that a hand can have.
func (d Deck) rows() (rows float64) {
	for _, size := range d.Sizes {
		rows += min(size, float64(len(d.Residuals.Values)))
	}
	return rows
}

// Check returns an error if there are draws to make, and the deck's hands are too large.
func (d Deck) Check(draws int) error {
	if draws > 0 && d.rows() > mostDealt {
		return errors.New("the table has too many covariate values and results to be resampled with counts so " +
			"large: round them, or ask for 0 draws")
	}
	return nil
}

// Deal draws a hand, reusing its storage. A cell is one multinomial, unless its subjects are fewer than the residuals.
func (r *Resampler) Deal(h *Hand, d Deck) {
	most := int(d.rows())
	h.Cells = num.Resize(h.Cells, most)[:0]
	h.Residuals, h.Counts = num.Resize(h.Residuals, most)[:0], num.Resize(h.Counts, most)[:0]
	values, below := d.Residuals.Values, d.Residuals.Below
	add := func(cell, k int, count float64) {
		h.Cells, h.Residuals, h.Counts = append(h.Cells, cell), append(h.Residuals, values[k]), append(h.Counts, count)
	}
	for cell, size := range d.Sizes {
		if size < float64(len(values)) {
			for range int(size) {
				add(cell, sort.SearchFloat64s(below, (1-r.stream.Float64())*d.Residuals.Total())-1, 1)
			}
			continue
		}
		drawn := r.Multinomial(size, below)
		for k := range values {
			if count := drawn[k+1] - drawn[k]; count > 0 {
				add(cell, k, count)
			}
		}
	}
}
