package frame_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
)

// patients returns twelve lines, from a format that takes a number, a marker and
// a status. The markers sum to 81 and the statuses to 6.
func patients(format string) string {
	var b strings.Builder
	for i := 1; i <= 12; i++ {
		fmt.Fprintf(&b, format+"\n", i, float64(i)+0.25, i%2)
	}
	return b.String()
}

var named = "id,y,d\n" + patients("P%d,%v,%d")

func TestSummariesBelowAreSkipped(t *testing.T) {
	for _, footer := range []string{
		"Count,12,12", "Mean value,6.75,0.5", "Site A total,81,6", "\nMax,12.25,1\nMin,1.25,0", "SD,3.6,0.52\nN,12,12",
		",6.75,0.5", ",6.8,0.5", "Everyone,6.75,0.5",
	} {
		for _, opt := range []frame.Option{{}, frame.AsText("id")} {
			f := parse(named+footer, opt)
			wantDump(t, f, dump(parse(named)))
			wantNote(t, f, "skipped")
		}
	}
}

func TestDoubtfulRowsAreData(t *testing.T) {
	for _, c := range []struct{ row, note string }{
		{"Max,3.5,1", ""},
		{"P13,6.75,1", ""},
		{"Total knee,3.5,1", "line 14 as data"},
		{"#P13,3.5,1", "line 14 as data"},
		{"\nCut-off,3.5,1", "line 15 apart"},
	} {
		f := parse(named + c.row)
		if wantNote(t, f, c.note); f.Len() != 13 {
			t.Errorf("%q: got %v", c.row, f)
		}
	}
	// Each of these titres is the sum of those before it.
	titres := "y,s\n1,a\n1,b\n2,a\n4,b\n8,a\n16,b\n32,a\n64,b\n128,a"
	wantNote(t, parse(titres), "")
}

func TestSummariesAmongDataAreRefused(t *testing.T) {
	more := patients("Q%d,%v,%d")
	for text, line := range map[string]string{
		named + "Mean,6.75,0.5\n" + more:                        "line 14",
		named + "A total,81,6\n" + more + "B total,81,6\n":      "line 14",
		strings.Replace(named, "P1,", "Total,81,6\nP1,", 1):     "line 2",
		named + "Mean,6.75,0.5\n" + more + "Mean,6.75,0.5\n\n ": "line 14",
	} {
		wantError(t, parse(text), line, "summary", "--as-text")
		wantNote(t, parse(text, frame.AsText("id")), line+" as data")
	}
}

func TestShortLines(t *testing.T) {
	const head = "id,y,d,remark\nP0,0.5,1,redone\n"
	full := head + patients("P%d,%v,%d,")
	f := parse(head + patients("P%d,%v,%d"))
	wantDump(t, f, dump(parse(full)))
	wantNote(t, f, "absent last fields of line 3")

	wantError(t, parse(swap(full, "P5,5.25,", "P5,")), "line 7 has 3 fields")
	wantError(t, parse(head+patients("P%d,%v,%d")+"P13,1\nP14,2,0"), "line 15 has 2 fields")
	wantError(t, parse("id,y, mg,d\n"+patients("P%d,%v,%d")), "line 2 has 3 fields")
}

func TestShiftedFieldsAreRefused(t *testing.T) {
	padded := "id,y,d,remark\n" + patients("P%d,%v,%d,")
	for text, message := range map[string]string{
		swap(named, ".", ","):                   "line 2 has 4 fields",
		swap(named, ".", ",", "P", ""):          "line 2 has 4 fields",
		"id,y,d\n1,1,234.5,0\n2,2,345.5,1":      "line 2 has 4 fields",
		"y;d\n" + patients("%[2]v;%[3]d;%[1]d"): "line 2 has 3 fields",
		swap(padded, "P5,5.25", "P5,5,1"):       "line 6 has 5 fields",
		swap(padded, "P5,5.25", "P5,1,005.25"):  "line 6 has 5 fields",
	} {
		wantError(t, parse(text), message)
	}
	wantDump(t, parse(swap(named, "5.25,1", "5.25,1,")), dump(parse(named)))
	wantDump(t, parse("y,d\n"+patients("%d,%v,%d")), dump(parse(named).Select("y", "d")))
}
