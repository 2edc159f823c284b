package frame_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/rocbook/rocbook/frame"
)

func parse(text string, opts ...frame.Option) frame.Frame {
	return frame.Parse(strings.NewReader(text), opts...)
}

// dump spells out a frame as `name:kind=cell|cell`, with the kind in three letters.
func dump(f frame.Frame) string {
	if f.Err() != nil {
		return "error: " + f.Err().Error()
	}
	var cols []string
	for _, name := range f.Names() {
		c := f.Col(name)
		if c.Err() != nil {
			cols = append(cols, "error: "+c.Err().Error())
			continue
		}
		cells := make([]string, c.Len())
		for i := range cells {
			cells[i] = c.Text(i)
		}
		cols = append(cols, fmt.Sprintf("%s:%.3s=%s", name, c.Kind(), strings.Join(cells, "|")))
	}
	return strings.Join(cols, " ")
}

func wantDump(t *testing.T, f frame.Frame, want string) {
	t.Helper()
	if got := dump(f); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func wantError(t *testing.T, f frame.Frame, parts ...string) {
	t.Helper()
	got := dump(f)
	for _, part := range append(parts, "error: ") {
		if !strings.Contains(got, part) {
			t.Errorf("got %s\nwant an error with %q", got, part)
		}
	}
}

// wantNote checks that a note has the text, or that there is none if it is empty.
func wantNote(t *testing.T, f frame.Frame, want string) {
	t.Helper()
	if got := strings.Join(f.Notes(), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
		t.Errorf("notes %q, want %q", got, want)
	}
}

const (
	plainHead = "id,sex,y\n"
	plainRows = "1,f,1.5\n2,m,-2\n3,f,1200.25\n4,m,0.5\n"
	plain     = plainHead + plainRows
	plainDump = "id:num=1|2|3|4 sex:cat=f|m|f|m y:num=1.5|-2|1200.25|0.5"
)

func swap(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func encode(e encoding.Encoding, text string) string {
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return encoded
}

var savedForms = []struct{ name, text, note string }{
	{"plain", plain, ""},
	{"semicolons", swap(plain, ",", ";"), ""},
	{"decimal commas", swap(plain, ",", ";", ".", ","), ""},
	{"tabs and decimal commas", swap(plain, ",", "\t", ".", ","), ""},
	{"spaces and decimal commas", swap(plain, ",", " ", ".", ","), ""},
	{"quoted decimal commas", plainHead + "1,f,\"1,5\"\n2,m,-2\n3,f,\"1200,25\"\n4,m,\"0,5\"", ""},
	{"bars", swap(plain, ",", "|"), ""},
	{"aligned", "  " + swap(plain, ",", "   ", "\n", " \n  "), ""},
	{"markdown", "| id | sex | y |\n|---|:--|---|\n|" + swap(plainRows, ",", " | ", "\n", " |\n|"), "skipped line 2"},
	{"thousands commas", swap(plain, "1200.25", `"1,200.25"`), ""},
	{"thousands points", swap(plain, ",", ";", "1200.25", "1.200,25", ".", ","), ""},
	{"thousands spaces", swap(plain, ",", ";", "1200.25", "1\u202f200,25", ".", ","), ""},
	{"thousands apostrophes", swap(plain, "1200", "1’200"), ""},
	{"exponents", swap(plain, "1.5", "15E-1", "1200.25", "1.20025e+03"), ""},
	{"unicode minus", swap(plain, "-", "−"), ""},
	{"full width", swap(plain, "1.5", "１．５"), ""},
	{"stray spaces", swap(plain, ",", "\u00a0, ", "\n", "\u200b \n"), ""},
	{"all quoted", `"` + strings.TrimSuffix(swap(plain, ",", `", "`, "\n", "\"\n\""), `"`), ""},
	{"crlf", swap(plain, "\n", "\r\n"), ""},
	{"cr", swap(plain, "\n", "\r"), ""},
	{"crcrlf", swap(plain, "\n", "\r\r\n"), ""},
	{"double spaced", swap(plain, "\n", "\n\n"), ""},
	{"dos end", plain + "\x1a", ""},
	{"bom", "\ufeff\"id\"" + plain[2:], ""},
	{"utf-16le", encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), plain), ""},
	{"utf-16be", encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), plain), ""},
	{"utf-16 unmarked", encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), plain), ""},
	{"utf-32", encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), plain), ""},
	{"sep line", "sep=:\r\n" + swap(plain, ",", ":"), ""},
	{"title", "Liver study\n" + plain, "header is line 2"},
	{"padded title", "Liver study,,\n,,\n" + plain, "header is line 3"},
	{"title with commas", "Liver study, Leeds, 2020\n" + plain, "header is line 2"},
	{"title as wide as the table", "Liver study, Leeds, final\n" + plain, "header is line 2"},
	{"title over semicolons", "Study, part one\n\n" + swap(plain, ",", ";", ".", ","), "header is line 3"},
	{"title over spaces", "A study of the liver in 1984\n" + swap(plain, ",", " "), "header is line 2"},
	{"metadata", "Operator,JS\nExported,2024-01-31\nVersion,2\n\n" + plain, "header is line 5"},
	{"comments", "# one, two, three\n# four\n" + swap(plain, "3,f", "# checked\n3,f"), "skipped line 6"},
	{"commented header", "# " + plain, ""},
	{"groups over names", "Patient,,Assay\n" + plain, "header is line 2"},
	{"units", plainHead + ",,mg/dl\n" + plainRows, "skipped line 2"},
	{"dashes for units", plainHead + "-,,-\n" + plainRows, "skipped line 2"},
	{"fence", "```csv\n" + plain + "```\n", "below the data"},
	{"notes", plain + "\nSource: Leeds, 1984\n* fasting\n", "skipped 2 lines below the data"},
	{"padded note", plain + "Values in mg/dl,,\n", "below the data"},
	{"long note", plain + "Checked by A, B, C, D and E\n", "below the data"},
	{"total", plain + "Total,,1200.25\n", "from line 6"},
	{"statistics", plain + "Mean:,,300\nSD,,600\nN,4,4\n", "skipped 3 lines"},
	{"rule", plain + "---\nChecked\n", "skipped 2 lines"},
	{"date of export", plain + "\n2024-01-31\n", "skipped 1 line"},
	{"repeated header", swap(plain, "3,f", plainHead+"3,f"), "repeated header"},
	{"empty rows and columns", ",,,,\n," + swap(plain, ",", ",,", "\n", ",\n,,,\n,"), ""},
	{"trailing delimiter on data", plainHead + swap(plainRows, "\n", ",\n"), ""},
	{"trailing delimiter on header", "id,sex,y,\n" + plainRows, ""},
	{"row numbers", ",id,sex,y\n0,1,f,1.5\n1,2,m,-2\n5,3,f,1200.25\n7,4,m,0.5\n", ""},
	{"write.table", plainHead + "\"1\",1,f,1.5\n\"2\",2,m,-2\n\"3\",3,f,1200.25\n\"4\",4,m,0.5\n", ""},
	{"level case", swap(plain, "3,f", "3,f ", "4,m", "4,m\u00a0"), ""},
}

func TestSavedForms(t *testing.T) {
	for _, form := range savedForms {
		t.Run(form.name, func(t *testing.T) {
			f := parse(form.text)
			wantDump(t, f, plainDump)
			wantNote(t, f, form.note)
		})
	}
}

var cellCases = []struct{ name, text, want, note string }{
	{"missing", "y,s\n1,a\nNA,NA\n,NA\n.,n/a\nNaN,NULL\n#N/A,a", "y:num=1||||| s:cat=a|||||a", ""},
	{"odd missing", "y,s\n1,+\n-,-\n#DIV/0!,None\n2,-", "y:num=1|||2 s:cat=+|-|None|-", `"-", "#DIV/0!" as missing (2 cells)`},
	{"missing in first row", "y,s\nNA,NA\n1,a\n2,b", "y:num=|1|2 s:cat=|a|b", ""},
	{"missing in last row", "s,y\na,1\nb,2\na,", "s:cat=a|b|a y:num=1|2|", ""},
	{"last identifier alone", "s,y\nP1,1\nP2,2\nP3,", "s:cat=P1|P2|P3 y:num=1|2|", ""},
	{"infinite", "y,s\nInf,0\n-inf,1", "y:num=Inf|-Inf s:num=0|1", ""},
	{"limits", "y,s\n<0.05,0\n> 40,1\n3,1\n<=0.1,0\n≥50,1", "y:cen=<0.05|>40|3|<0.1|>50 s:num=0|1|1|0|1", ""},
	{"limits with commas", "y;s\n< 0,05;0\n1,5;1", "y:cen=<0.05|1.5 s:num=0|1", ""},
	{"all censored", "y,s\n<1,0\n<2,1", "y:cen=<1|<2 s:num=0|1", ""},
	{"intervals", "y;s\n[1, 2];0\n(2,3];1\n3.5..4;1\n(-Inf, 1];0", "y:cen=[1, 2]|[2, 3]|[3.5, 4]|<1 s:num=0|1|1|0", ""},
	{"ranges", "y,s\n1-2,0\n3,1\n4,1", "y:cen=[1, 2]|3|4 s:num=0|1|1", "as intervals"},
	{"age groups", "g,s\n<40,0\n40-60,1\n>60,1", "g:cat=<40|40-60|>60 s:num=0|1|1", ""},
	{"percent", "y,s\n12.5%,0\n7 %,1\n<1%,0", "y:cen=12.5|7|<1 s:num=0|1|0", "12% is 12"},
	{"thousands by the file", "y,z\n\"1,234\",0.5\n987,1.5", "y:num=1234|987 z:num=0.5|1.5", "1,234 as 1234"},
	{"thousands by the column", "y;z\n1.234;0\n987,5;1\n2,5;1", "y:num=1234|987.5|2.5 z:num=0|1|1", "1.234 as 1234"},
	{"three decimals", "y,z\n1.234,0\n5,1", "y:num=1.234|5 z:num=0|1", ""},
	{"three decimals after commas", "y;z\n1,234;0,5\n5;1", "y:num=1.234|5 z:num=0.5|1", ""},
	{"lakhs", "y,z\n\"12,34,567\",0\n5,1", "y:num=1234567|5 z:num=0|1", ""},
	{"one column", "y\n1,5\n2,25\n3", "y:num=1.5|2.25|3", ""},
	{"one column with a spaced name", "body mass\n1\n2", "body mass:num=1|2", ""},
	{"one row", "tp,fp\n1,2", "tp:num=1 fp:num=2", ""},
	{"only words", "a,b\nx,y\nz,w", "a:cat=x|z b:cat=y|w", ""},
	{"narrow metadata", "Operator,JS\nVersion,2\n\ny,s\n1,0\n2,1\n3,1", "y:num=1|2|3 s:num=0|1|1", "header is line 4"},
	{"numbers as names", "id,2019,2020\n1,5,6\n2,7,8", "id:num=1|2 2019:num=5|7 2020:num=6|8", ""},
	{"booleans", "a,b,c\nTRUE,T,F\nfalse,F,F\nNA,T,F", "a:boo=true|false| b:boo=true|false|true c:cat=F|F|F", ""},
	{"levels merge", "s,y\nCase,1\ncase ,2\nCase,3\nCASE.,4\nctl,5", "s:cat=Case|Case|Case|Case|ctl y:num=1|2|3|4|5", `"case" as "Case"`},
	{"accents merge", "s,y\né,1\ne\u0301,2\né,3", "s:cat=é|é|é y:num=1|2|3", "read"},
	{"a level called total", "op,y\nTotal,1\nPartial,2\nTotal,3", "op:cat=Total|Partial|Total y:num=1|2|3", ""},
	{"unlabelled sums", "y,s\n" + strings.Repeat("2,1\n", 8) + "16,8", "y:num=2|2|2|2|2|2|2|2 s:num=1|1|1|1|1|1|1|1", "sums"},
	{"a sum by chance", "y,s\n" + strings.Repeat("2,1\n", 8) + "16,1", "y:num=2|2|2|2|2|2|2|2|16 s:num=1|1|1|1|1|1|1|1|1", ""},
	{"codes among words", "s,y\n007,1\nab,2\ncd,3", "s:cat=007|ab|cd y:num=1|2|3", ""},
	{"long identifiers", "s,y\n90071992547409931,1\n90071992547409932,2", "s:cat=90071992547409931|90071992547409932 y:num=1|2", ""},
	{"quotes", "s,y\n\"a,\"\"b\"\"\",1\n\"c\nd\",2\n5\" nail,3\n\"e\" f,4\n\"g \\\"h\\\"\",5", "s:cat=a,\"b\"|c\nd|5\" nail|\"e\" f|g \"h\" y:num=1|2|3|4|5", ""},
	{"semicolons in a text", "s,y\na;b,1\nc;d,2", "s:cat=a;b|c;d y:num=1|2", ""},
	{"commas in a name", "y, mg;s\n1,5;0\n2,5;1", "y, mg:num=1.5|2.5 s:num=0|1", ""},
	{"address", "s,y\n\"12 High St,\nLeeds\",1\na,2", "s:cat=12 High St,\nLeeds|a y:num=1|2", ""},
	{"guarded cells", "s,y\n=\"a1\",=\"1.5\"\nb,2", "s:cat=a1|b y:num=1.5|2", ""},
	{"truth values beside bits", "s,y\nTRUE,1\n0,2\n1,3\nfalse,4", "s:boo=true|false|true|false y:num=1|2|3|4", ""},
	{"spaces like thousands", "s y\n1 250\n2 300", "s:num=1|2 y:num=250|300", ""},
	{"points between semicolons", "y;s\n3.450;0\n2.900;1", "y:num=3.45|2.9 s:num=0|1", "--decimal comma"},
	{"whole lines in one column", "\"y,s\"\n\"1.5,a\"", "y,s:cat=1.5,a", "only one column"},
	{"long levels", "s,y\nno disease b,1\nNo  disease A,2\nno disease a.,3\nNo  disease A,4", "s:cat=no disease b|No  disease A|No  disease A|No  disease A y:num=1|2|3|4", "read"},
	{"namesakes", "y,y,s\n1,2,0\n3,4,1", "y.1:num=1|3 y.2:num=2|4 s:num=0|1", "renamed"},
	{"row names", "y s\nann 1 0\nbob 2 1", "rowname:cat=ann|bob y:num=1|2 s:num=0|1", "row names"},
	{"names of repeated rows", "y s\n\"7\" 5 0\n\"7.1\" 5 0\n\"7.2\" 5 0", "rowname:num=7|7.1|7.2 y:num=5|5|5 s:num=0|0|0", "row names"},
	{"likely missing code", "y,s\n-999,0\n2,1", "y:num=-999|2 s:num=0|1", "--missing=-999"},
	{"iso dates", "d,y\n2024-02-29,1\n2024/03/01 08:30,2\n2024-03-02T10:00:01.5Z,3", "d:dat=2024-02-29|2024-03-01 08:30:00|2024-03-02 10:00:01.5 y:num=1|2|3", ""},
	{"day first", "d,y\n01/02/2024,1\n31/01/2024,2", "d:dat=2024-02-01|2024-01-31 y:num=1|2", ""},
	{"month first", "d,y\n1/2/2024 1:05 PM,1\n1/31/2024,2", "d:dat=2024-01-02 13:05:00|2024-01-31 y:num=1|2", ""},
	{"dotted dates", "d;y\n01.02.2024;1\n3.4.2024;2", "d:dat=2024-02-01|2024-04-03 y:num=1|2", ""},
	{"named months", "d;y\n5 Jan 2024;1\nMarch 6, 2024;2\n07APR2024;3\n08-May-24;4", "d:dat=2024-01-05|2024-03-06|2024-04-07|2024-05-08 y:num=1|2|3|4", "two digits"},
	{"windows-1252", "s,y\nn\xe9g,1\npos,2", "s:cat=nég|pos y:num=1|2", "--encoding"},
	{"one stray byte", "s,y\nné\xe9,1\nné,2", "s:cat=néé|né y:num=1|2", "line 2"},
}

func TestCells(t *testing.T) {
	for _, c := range cellCases {
		t.Run(c.name, func(t *testing.T) {
			f := parse(c.text)
			wantDump(t, f, c.want)
			wantNote(t, f, c.note)
		})
	}
}

// Each ambiguous file is refused with a message that names an option, and read with it.
func TestOptionsSettle(t *testing.T) {
	for _, c := range []struct {
		text, message, flag string
		option              frame.Option
		want                string
	}{
		{"y,s\n1,a\n\nND,b\n3,a", `"ND" in line 4`, "--missing", frame.Missing("nd"), "y:num=1||3 s:cat=a|b|a"},
		{"y,s\nabc,a\n2,b\n3,a", `"abc" in line 2`, "--missing", frame.Missing("abc"), "y:num=|2|3 s:cat=a|b|a"},
		{"y,s\n1,a\n2,b\n3a,a", `"3a" in line 4`, "--as-text", frame.AsText("Y"), "y:cat=1|2|3a s:cat=a|b|a"},
		{"y,s\n\"1,234\",0\n987,1", `"1,234" in line 2`, "--decimal", frame.Decimal('.'), "y:num=1234|987 s:num=0|1"},
		{"y\ts\n1,234\t0\n2,345\t1", `"1,234" in line 2`, "--decimal", frame.Decimal(','), "y:num=1.234|2.345 s:num=0|1"},
		{"y;s\n987;0\n1.234;1", `"1.234" in line 3`, "--decimal", frame.Decimal(','), "y:num=987|1234 s:num=0|1"},
		{"y\ts\n987\t0\n1.234\t1", `"1.234" in line 3`, "--decimal", frame.Decimal(','), "y:num=987|1234 s:num=0|1"},
		{"y;s\n0,5;0\n2,25;0\n1.234;1", `"1.234" in line 4`, "--decimal", frame.Decimal(','), "y:num=0.5|2.25|1234 s:num=0|0|1"},
		{"y,s\n0.5,0\n2.25,0\n\"1,234\",1", `"1,234" in line 4`, "--decimal", frame.Decimal('.'), "y:num=0.5|2.25|1234 s:num=0|0|1"},
		{"y;s\n1,234;1.2024\n2,345;2", `"1,234" in line 2`, "--decimal", frame.Decimal('.'), "y:num=1234|2345 s:num=1.2024|2"},
		{"d,y\n01/02/2024,1\n03/04/2024,2", `"01/02/2024" in line 2`, "--date-order", frame.DateOrder("mdy"), "d:dat=2024-01-02|2024-03-04 y:num=1|2"},
		{"1.5,0\n2.5,1", "no header", "--header", frame.Header(0), "V1:num=1.5|2.5 V2:num=0|1"},
		{"a,1.5\nb,2.5\na,3", "no header", "--header", frame.Header(0), "V1:cat=a|b|a V2:num=1.5|2.5|3"},
		{"s,2020\na,1\nb,2", "no header", "--header", frame.Header(1), "s:cat=a|b 2020:num=1|2"},
		{"a,b,c\n1,2,3\n4,5\n6,7,8", "line 3 has 2 fields", "--fill-rows", frame.FillRows(), "a:num=1|4|6 b:num=2|5|7 c:num=3||8"},
	} {
		wantError(t, parse(c.text), c.message, c.flag)
		wantDump(t, parse(c.text, c.option), c.want)
	}
}

func TestOptionsOverrule(t *testing.T) {
	wantDump(t, parse("a:b\n1:2", frame.Delimiter(':')), "a:num=1 b:num=2")
	wantDump(t, parse("y,s\n-99.0,-99\n2,a", frame.Missing("-99")), "y:num=|2 s:cat=|a")
	wantDump(t, parse("y,s\n007,1\n7,2", frame.AsText("y")), "y:cat=007|7 s:num=1|2")
	wantDump(t, parse(encode(charmap.Windows1251, "пол,y\nж,1"), frame.Encoding("cp1251")), "пол:cat=ж y:num=1")
	wantDump(t, parse(encode(japanese.ShiftJIS, "表|y\nポ|1"), frame.Encoding("cp932")), "表:cat=ポ y:num=1")
}

var refusals = []struct{ text, message string }{
	{"", "empty"},
	{" \n,,\n", "empty"},
	{plainHead, "no rows of data"},
	{"s,y\n\",1\n\",2\na,3\na,4", "from line 2 to line 3"},
	{swap(plain, "1,f", "1,\"f", "3,f", "3,5\""), "stray quotes"},
	{swap(plain, "0.5", "<LOD"), "detection limit"},
	{plain + "5,f", "line 6 has 2 fields"},
	{plain + "5,\"f", "line 6 opens a quote"},
	{swap(plain, "1200.25", "1200,25"), "line 4 has 4 fields"},
	{"y,s\n1,5,0\n2,5,1\n3,5,1", "line 2 has 3 fields"},
	{swap(plain, "3,f", "Total,,9\n3,f"), "line 4"},
	{plain + "\nno,dose,unit\n1,2,3\n", `"no" in line 7`},
	{swap(plain, "0.5", `"0,5"`), `"0,5" in line 5`},
	{swap(plain, "0.5", "5%"), `"5%" in line 5`},
	{swap(plain, "0.5", "1e999"), `"1e999" in line 5`},
	{swap(plain, "0.5", "0x10"), `"0x10" in line 5`},
	{swap(plain, "0.5", "1_0"), `"1_0" in line 5`},
	{swap(plain, "0.5", "05-Jan-24"), "line 5"},
	{swap(plain, "0.5", "TRUE"), "line 5"},
	{"y,s\n" + strings.Repeat("neg,0\n", 9) + "1,1\n2,1\n3,1\n4,1\n5,1", `"neg" in line 2`},
	{"d,y\n31/01/2024,1\n30/01/2024,1\n01/29/2024,2", `"01/29/2024" in line 4`},
	{"d,y\n2023-01-01,1\n2023-01-02,1\n2023-02-29,2", `"2023-02-29" in line 4`},
	{"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01", "not text"},
	{"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"},
	{"<!DOCTYPE html>\n<html>", "web page"},
	{"[\n {\"y\": 1}]", "JSON"},
	{"PK\x03\x04", `import _ "github.com/rocbook/rocbook/frame/xlsx"`},
	{"\x1f\x8b\x08\x00", "gzip data is damaged"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		wantError(t, parse(c.text), c.message)
	}
	wantError(t, parse("Who,Group,Assay\n"+plain).Select("y"), "--header 2")
	wantError(t, parse(plain, frame.Sheet("a")), "--sheet", "does not apply")
	wantError(t, parse(plain, frame.Decimal(';')), "--decimal")
	wantError(t, parse(plain, frame.Delimiter('"')), "--delimiter")
	wantError(t, parse(plain, frame.Encoding("klingon")), "unknown encoding")
	wantError(t, parse(plain, frame.Header(99)), "line 99 is empty")
	wantError(t, parse(plain, frame.DateOrder("ymd")), "dmy")
	wantError(t, parse(plain, frame.AsText("sx")), `did you mean "sex"`)
}

func TestStrayWordFailsOnlyItsColumn(t *testing.T) {
	f := parse(swap(plain, "0.5", "haemolysed"))
	if f.Err() != nil || f.Col("id").Err() != nil {
		t.Fatal(dump(f))
	}
	if !strings.Contains(f.String(), `unusable column "y"`) {
		t.Errorf("the printed frame hides the fault:\n%v", f)
	}
	wantError(t, f.Where("sex", "f"), "line 5")
	wantError(t, frame.New(f.Col("y").AsFactor()), "line 5")
	wantError(t, f.Derive("z", func(r frame.Row) float64 { return r.Float("y") }), "line 5")
}
