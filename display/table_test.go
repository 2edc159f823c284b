package display

import (
	"math"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
)

func TestFormats(t *testing.T) {
	table := Tabulate(frame.New(frame.Factor("a_b", []string{"x|y", "[50%"}), frame.Numbers("v", []float64{-1.25, math.NaN()})).WithLabel("simulated")).Title("T")
	for _, c := range []struct{ got, want string }{
		{table.String(), "T\n\na_b       v\n───────────\nx|y   -1.25\n[50%\n\nData: simulated.\n"},
		{table.Digits(1).Markdown(), "**T**\n\n| a\\_b  |    v |\n| :---- | ---: |\n| x\\|y  | -1.2 |\n| \\[50% |      |\n\nData: simulated.\n"},
	} {
		if c.got != c.want {
			t.Errorf("got\n%s\nwant\n%s", c.got, c.want)
		}
	}
	wantAll(t, table.LaTeX(), `\caption{T}`, `\begin{tabular}{lr}`, `a\_b`, `x\textbar{}y & $-$1.25 \\`, `{[}50\%`, "Data: simulated.")
	wantAll(t, table.HTML(), `<td>x|y</td><td align="right">-1.25</td>`, "Data: simulated.")
}

func TestNumbersOfAFrame(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   string
	}{
		{[]float64{1, 20000}, "1 20000"},
		{[]float64{1.5, 2.25}, "1.50 2.25"},
		{[]float64{100 / 3.0, 2 / 3.0}, "33.33 0.67"},
		{[]float64{1 / 3.0, 1e-9}, "0.333 1e-09"},
		{[]float64{math.Inf(-1), 1e300}, "-Inf 1e+300"},
	} {
		if got := strings.Join(mapped(columnCells(frame.Numbers("v", c.values), 2), cell.String), " "); got != c.want {
			t.Errorf("%v: got %q, want %q", c.values, got, c.want)
		}
	}
}
