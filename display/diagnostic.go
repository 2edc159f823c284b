package display

import (
	"github.com/rocbook/rocbook/roc"
)

func (d drawing) diagnostic(rows []roc.Row) (Figure, bool) {
	if rows[0].Quantity == "density" {
		return d.densities(rows), true
	}
	return Figure{}, false
}
