package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// place is a cell's row, counted from 1, and its column, counted from 0.
type place struct{ row, column int }

// merge is a cell that spans several rows of one column.
type merge struct {
	place
	lastRow int
}

// survey holds what excelize's stream of stored values leaves out. Its other
// ways to ask hold the whole sheet as a tree, at many times the memory.
type survey struct {
	dates, bools    []place
	percents, texts []place
	unsaved         []place // formulas without a result
	merges          []merge
	hidden          []int // rows with values
}

// surveyor is the state of one pass over a sheet's XML (ECMA-376, part 1, section 18.3).
type surveyor struct {
	survey
	dateStyles, percentStyles map[string]bool
	at                        place
	cell                      sheetCell
	rowHidden                 bool
	width, cells              int     // of the current row, and of those before
	zeros                     []place // formulas whose result is 0
	calculated                bool    // some formula has another result
}

type sheetCell struct {
	kind, style, value         string
	formula, hasValue, inValue bool
}

// survey also finds broken XML, at which excelize would stop without an error.
func (b *book) survey(name string) (survey, error) {
	part := b.sheetPart(name)
	if len(part) == 0 {
		return survey{}, errors.New("it is damaged: its part of the workbook is missing")
	}
	s := surveyor{
		dateStyles:    b.styles(isBuiltInDate, isDateFormat),
		percentStyles: b.styles(isBuiltInPercent, isPercentFormat),
	}
	decoder := xml.NewDecoder(bytes.NewReader(part))
	decoder.CharsetReader = b.CharsetReader
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = s.visit(token)
		}
		if err != nil {
			return survey{}, fmt.Errorf("it is damaged: %w", err)
		}
		if s.cells > maxCells {
			return survey{}, errCells
		}
	}
	// Some libraries store 0 for every formula, and ask for a calculation on opening.
	if calc := b.WorkBook.CalcPr; calc != nil && calc.FullCalcOnLoad != nil && *calc.FullCalcOnLoad && !s.calculated {
		s.unsaved = append(s.unsaved, s.zeros...)
	}
	return s.survey, nil
}

func (s *surveyor) visit(token xml.Token) error {
	switch t := token.(type) {
	case xml.StartElement:
		return s.start(t)
	case xml.CharData:
		if s.cell.inValue && s.cell.formula && s.cell.value == "" {
			s.cell.value = string(t)
		}
	case xml.EndElement:
		s.cell.inValue = false
		switch t.Name.Local {
		case "c":
			s.endCell()
		case "row":
			s.cells += s.width
			if s.rowHidden && s.width > 0 {
				s.hidden = append(s.hidden, s.at.row)
			}
		}
	}
	return nil
}

func (s *surveyor) start(e xml.StartElement) (err error) {
	switch e.Name.Local {
	case "row":
		row := s.at.row + 1
		if r := attribute(e, "r"); r != "" {
			row, _ = strconv.Atoi(r)
		}
		if row <= s.at.row || row > excelize.TotalRows {
			return fmt.Errorf("the row after row %d is out of place", s.at.row)
		}
		s.at, s.width = place{row, -1}, 0
		s.rowHidden, _ = strconv.ParseBool(attribute(e, "hidden"))
	case "c":
		column := s.at.column + 1
		if r := attribute(e, "r"); r != "" {
			column, _, err = excelize.CellNameToCoordinates(r)
			column--
		}
		if err != nil || column <= s.at.column || column >= excelize.MaxColumns {
			return fmt.Errorf("a cell in row %d is out of place", s.at.row)
		}
		s.at.column, s.cell = column, sheetCell{kind: attribute(e, "t"), style: attribute(e, "s")}
	case "f":
		s.cell.formula = true
	case "v", "is":
		s.cell.hasValue, s.cell.inValue = true, e.Name.Local == "v"
	case "mergeCell":
		from, to, _ := strings.Cut(attribute(e, "ref"), ":")
		left, top, _ := excelize.CellNameToCoordinates(from)
		if right, bottom, _ := excelize.CellNameToCoordinates(to); left > 0 && left == right && top < bottom {
			s.merges = append(s.merges, merge{place{top, left - 1}, bottom})
		}
	}
	return nil
}

func (s *surveyor) endCell() {
	c := s.cell
	if !c.hasValue && !c.formula || s.at.column < 0 {
		return
	}
	s.width = s.at.column + 1
	number := c.kind == "" || c.kind == "n"
	switch {
	case !c.formula:
	case !c.hasValue, number && c.value == "":
		s.unsaved = append(s.unsaved, s.at)
	case c.value == "0":
		s.zeros = append(s.zeros, s.at)
	default:
		s.calculated = true
	}
	switch {
	case c.kind == "b":
		s.bools = append(s.bools, s.at)
	case !number:
		s.texts = append(s.texts, s.at)
	case s.dateStyles[c.style]:
		s.dates = append(s.dates, s.at)
	case s.percentStyles[c.style]:
		s.percents = append(s.percents, s.at)
	}
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// styles returns the styles, as cells name them, whose number format passes a test: of its
// number if it is built in (ECMA-376, part 1, section 18.8.30), and else of its code.
func (b *book) styles(builtIn func(id int) bool, custom func(code string) bool) map[string]bool {
	styles := b.Styles
	if styles == nil || styles.CellXfs == nil {
		return nil
	}
	passes := map[int]bool{}
	for id := range 59 {
		passes[id] = builtIn(id)
	}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			passes[format.NumFmtID] = custom(format.FormatCode)
		}
	}
	found := map[string]bool{}
	for i, style := range styles.CellXfs.Xf {
		if style.NumFmtID != nil && passes[*style.NumFmtID] {
			found[strconv.Itoa(i)] = true
		}
	}
	return found
}

func isBuiltInDate(id int) bool {
	return 14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 31 || 34 <= id && id <= 36 || 50 <= id
}

func isBuiltInPercent(id int) bool { return id == 9 || id == 10 }

func isPercentFormat(code string) bool {
	return strings.Contains(literals.ReplaceAllString(code, ""), "%")
}

// literals matches the parts of a number format that are not placeholders.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func isDateFormat(code string) bool {
	code = strings.ToLower(literals.ReplaceAllString(code, ""))
	placesDate := strings.ContainsAny(code, "yd") && !strings.ContainsAny(code, "#?") && code != "standard"
	return placesDate || strings.Contains(code, "mmm")
}
