package manuscript

import (
	"fmt"
	"math"
	"strings"
)

// The room on a page of the standard classes, at 10 to 12 points: digits across, and lines down.
const (
	normalRoom, smallRoom = 64, 78
	pageLines             = 34
	floatsAtOnce          = 10 // LaTeX holds few floats that wait for a page
)

// LaTeX returns the table as a float, or as several if it is long. A wide grid is set smaller, and then in
// parts. The result needs only the package booktabs, and compiles with pdflatex whatever its characters.
func (t Table) LaTeX() string {
	f := floats{captioned: t.caption() != ""}
	if f.captioned {
		f.add(`\caption{`+EscapeLaTeX(t.caption())+"}\n", lines(t.caption(), normalRoom)+1)
	}
	for _, text := range t.Warnings {
		f.add(`\par{\footnotesize\bfseries\raggedright `+EscapeLaTeX(text)+"\\par}\\smallskip\n",
			lines(text, normalRoom))
	}
	for _, whole := range t.Grids {
		for _, g := range whole.split(smallRoom) {
			f.grid(g, span(whole.widths()) > normalRoom)
		}
	}
	for _, text := range t.Notes {
		f.add(`\par\smallskip{\footnotesize\raggedright `+EscapeLaTeX(text)+"\\par}\n", lines(text, smallRoom))
	}
	source := beginFloat + f.String() + endFloat
	if strings.Contains(source, cyrillicFont) {
		source = declareCyrillic + source
	}
	if strings.Contains(source, unknownMark) {
		source = "% pdflatex has no glyph for some characters, which are given by their Unicode numbers.\n" + source
	}
	return source
}

const (
	beginFloat = "\\begin{table}[htbp]\n\\centering\n"
	endFloat   = "\\end{table}\n"
)

// floats deals the pieces of a table into floats that each fit a page.
type floats struct {
	strings.Builder
	captioned   bool
	used, count int // the lines of this float, and the floats before it
	afterGrid   bool
}

func lines(text string, width float64) int {
	if breadth(text) <= width {
		return 1
	}
	return int(math.Ceil(1.15 * breadth(text) / width))
}

// reserve starts another float unless this one has room for n lines.
func (f *floats) reserve(n int) {
	if f.used+n <= pageLines || f.used <= 1 {
		return
	}
	f.WriteString(endFloat)
	f.count++
	if f.count%floatsAtOnce == 0 {
		f.WriteString("\\clearpage\n")
	}
	f.WriteString(beginFloat)
	if f.captioned {
		f.WriteString("\\tablename~\\thetable{} (continued)\\par\\smallskip\n")
	}
	f.used, f.afterGrid = 1, false
}

func (f *floats) add(source string, lines int) {
	f.reserve(lines)
	f.WriteString(source)
	f.used += lines
}

func (f *floats) grid(g Grid, small bool) {
	if len(g.Header) == 0 {
		return
	}
	widths, columns, size := g.widths(), "", ""
	for _, right := range g.Right {
		if right {
			columns += "r"
		} else {
			columns += "l"
		}
	}
	if small {
		size = `\footnotesize\setlength{\tabcolsep}{4pt}`
	}
	header, headerLines := latexRow(g.headerCells(), widths, g.Right, "b")
	for rows := g.Rows; ; {
		f.reserve(headerLines + 2 + min(len(rows), 4))
		if f.afterGrid {
			f.WriteString("\\par\\medskip\n")
		}
		fmt.Fprintf(f, "{%s\\begin{tabular}{%s}\n\\toprule\n%s\\midrule\n", size, columns, header)
		f.used += headerLines + 2
		for first := true; len(rows) > 0; first, rows = false, rows[1:] {
			row, n := latexRow(rows[0], widths, g.Right, "t")
			if f.used+n > pageLines && !first {
				f.used = pageLines
				break
			}
			f.WriteString(row)
			f.used += n
		}
		f.WriteString("\\bottomrule\n\\end{tabular}}\n")
		f.afterGrid = true
		if len(rows) == 0 {
			return
		}
	}
}

// latexRow returns a row and the lines that it takes. A text wider than its column wraps.
func latexRow(cells []Cell, widths []float64, right []bool, anchor string) (source string, height int) {
	texts := make([]string, len(cells))
	for k, c := range cells {
		texts[k] = EscapeLaTeX(c.Text)
		n := lines(c.Text, widths[k])
		if n > 1 {
			ragged := `\raggedright`
			if right[k] {
				ragged = `\raggedleft`
			}
			texts[k] = fmt.Sprintf(`\parbox[%s]{%.1fem}{%s\strut %s\strut}`, anchor, widths[k]/2, ragged,
				breakable(c.Text))
		}
		height = max(height, n)
	}
	return strings.Join(texts, " & ") + " \\\\\n", height
}

// breakable escapes a text, and lets a line end within a word that no column could hold.
func breakable(text string) string {
	words := strings.Fields(text)
	for i, word := range words {
		words[i] = EscapeLaTeX(word)
		if breadth(word) <= widestColumn {
			continue
		}
		var pieces []string
		for rest := []rune(word); len(rest) > 0; rest = rest[min(len(rest), 6):] {
			pieces = append(pieces, EscapeLaTeX(string(rest[:min(len(rest), 6)])))
		}
		words[i] = strings.Join(pieces, `\allowbreak{}`)
	}
	return strings.Join(words, " ")
}
