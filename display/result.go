package display

import "fmt"

// drawers give the figures of each kind of result; see register.
var drawers []func(value any) ([]Figure, bool)

// register declares the figures of a kind of result, which is known not to have
// failed. It is called from an init function in the file that draws them.
func register[T any](figures func(T) []Figure) {
	drawers = append(drawers, func(value any) ([]Figure, bool) {
		result, ok := value.(T)
		if !ok {
			return nil, false
		}
		return figures(result), true
	})
}

func figuresOf(value any) []Figure {
	for _, draw := range drawers {
		if figures, ok := draw(value); ok {
			return figures
		}
	}
	return nil
}

func resultParts(value any) []block {
	var blocks []block
	for _, f := range figuresOf(value) {
		blocks = append(blocks, f)
	}
	return blocks
}

func resultFigure(value any) Figure {
	switch figures := figuresOf(value); len(figures) {
	case 0:
		return Figure{err: fmt.Errorf("a value of type %T has no figure", value)}
	case 1:
		return figures[0]
	default:
		return Grid(figures)
	}
}

func resultTable(value any, _ int) Table {
	return Table{err: fmt.Errorf("a value of type %T has no table", value)}
}
