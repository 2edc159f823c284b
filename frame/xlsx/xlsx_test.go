package xlsx_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/rocbook/rocbook/frame"
	_ "github.com/rocbook/rocbook/frame/xlsx"
)

func Example() {
	df := frame.Read("../testdata/formats/title_and_formats.xlsx", frame.Sheet("Data"))
	fmt.Println(df.Len(), df.Col("age").Float(0))
	// Output: 60 58.7652292950034
}

// text returns the frame as CSV, or its error.
func text(f frame.Frame) string {
	var b strings.Builder
	if err := f.WriteCSV(&b); err != nil {
		return err.Error()
	}
	return b.String()
}

func TestStoredValuesEqualCleanFile(t *testing.T) {
	got, want := frame.Read("../testdata/formats/title_and_formats.xlsx"), frame.Read("../testdata/formats/clean.csv")
	if got.Len() != 60 || text(got) != text(want) {
		t.Errorf("got %s", text(got))
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fill(t *testing.T, book *excelize.File, sheet string, rows ...[]any) {
	t.Helper()
	_, err := book.NewSheet(sheet)
	must(t, err)
	for i, row := range rows {
		must(t, book.SetSheetRow(sheet, fmt.Sprint("B", i+2), &row))
	}
}

func format(t *testing.T, book *excelize.File, from, to string, style excelize.Style) {
	t.Helper()
	id, err := book.NewStyle(&style)
	must(t, errors.Join(err, book.SetCellStyle("Sheet1", from, to, id)))
}

func save(t *testing.T, book *excelize.File) []byte {
	t.Helper()
	b, err := book.WriteToBuffer()
	must(t, err)
	return b.Bytes()
}

func read(data []byte, opts ...frame.Option) frame.Frame {
	return frame.Parse(bytes.NewReader(data), opts...)
}

func TestKindsOfCell(t *testing.T) {
	for from1904, days := range map[bool][2]string{false: {"2024-01-31", "2024-02-01 12:00:00"}, true: {"2028-02-01", "2028-02-02 12:00:00"}} {
		book := excelize.NewFile()
		must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
		fill(t, book, "Sheet1",
			[]any{"day", "share", "dose", "ill", "lod"},
			[]any{45322, nil, 1.234, true, "< 0.05"},
			nil,
			[]any{45323.5, 0.125, 5, false, 2.5},
			[]any{"n/a", 1e-9, "#N/A"},
			nil,
			[]any{"Doses are in mg"})
		must(t, book.SetCellDefault("Sheet1", "C3", "0.30000000000000004")) // a float would be written to 15 digits
		format(t, book, "B3", "B3", excelize.Style{NumFmt: 14})
		format(t, book, "B5", "B5", excelize.Style{CustomNumFmt: new(`[$-407]dd\.mm\.yyyy`)})
		format(t, book, "C3", "C6", excelize.Style{NumFmt: 9})
		format(t, book, "D3", "D6", excelize.Style{CustomNumFmt: new(`[Red]0.0 "mg/day"`)})
		want := fmt.Sprintf("day,share,dose,ill,lod\n%s,0.30000000000000004,1.234,true,<0.05\n%q,0.125,5,false,2.5\nNA,1e-09,NA,NA,NA\n", days[0], days[1])
		if got := text(read(save(t, book))); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

// Excel turns a typed 1.5 into the first of May in some countries.
func TestDateAmongNumbersIsRefused(t *testing.T) {
	book := excelize.NewFile()
	fill(t, book, "Sheet1", []any{"y", "s"}, []any{2, 0}, []any{45413, 1}, []any{3, 1})
	format(t, book, "B4", "B4", excelize.Style{NumFmt: 16})
	if err := read(save(t, book)).Col("y").Err(); err == nil || !strings.Contains(err.Error(), `"2024-05-01" in row 4`) {
		t.Errorf("got %v", err)
	}
}

func TestChoiceOfSheet(t *testing.T) {
	book := excelize.NewFile()
	fill(t, book, "Sheet1", []any{"Read me"}, []any{"The data is on the next sheet"})
	for i, name := range []string{"Old", "First", "Second"} {
		fill(t, book, name, []any{"y", "s"}, []any{i, 0}, []any{7, 1}, []any{8, 1})
	}
	fill(t, book, "Blank")
	must(t, book.SetSheetVisible("Old", false))
	data := save(t, book)
	if f := read(data); !strings.HasPrefix(text(f), "y,s\n1,0") || !strings.Contains(f.Notes()[0], "--sheet") {
		t.Errorf("got %v", f)
	}
	for sheet, want := range map[string]string{"second ": "y,s\n2,0", "2": "y,s\n0,0", "Third": `"First", "Second"`, "Blank": "is empty"} {
		if got := text(read(data, frame.Sheet(sheet))); !strings.Contains(got, want) {
			t.Errorf("sheet %q gave %s", sheet, got)
		}
	}
}

func archive(t *testing.T, header zip.FileHeader) []byte {
	t.Helper()
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	_, err := w.CreateRaw(&header)
	must(t, errors.Join(err, w.Close()))
	return b.Bytes()
}

func TestBadWorkbooks(t *testing.T) {
	book := excelize.NewFile()
	fill(t, book, "Sheet1", []any{"y", "s"}, []any{1, 0})
	good := save(t, book)
	flipped := bytes.Clone(good)
	flipped[bytes.Index(good, []byte("sheet1.xml"))+60] ^= 1
	for want, data := range map[string][]byte{
		"cut short":   good[:len(good)/2],
		"damaged":     flipped,
		"not an .xls": archive(t, zip.FileHeader{Name: "data.csv"}),
		"a limit":     archive(t, zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 31}),
	} {
		if got := text(read(data)); !strings.Contains(got, want) {
			t.Errorf("got %s, want %q", got, want)
		}
	}
}
