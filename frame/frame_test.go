package frame_test

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/frame"
)

var nan, inf = math.NaN(), math.Inf(1)

func everyKind() frame.Frame {
	return frame.New(
		frame.Numbers("y", []float64{0.1234567890123, nan, -inf}),
		frame.Intervals("lod", []float64{-inf, 1, 2}, []float64{0.05, 1, 3}),
		frame.Factor("sex", []string{"m", "F", ""}),
		frame.Ordered("grade", []string{"low", "high", "low"}, "low", "mid", "high"),
		frame.Bools("dead", []bool{true, false, true}),
		frame.Dates("seen", []time.Time{time.Date(2024, 1, 31, 0, 0, 0, 0, time.FixedZone("", 3600)), {}, time.Unix(90, 0).UTC()}),
	)
}

const everyKindDump = "y:num=0.1234567890123||-Inf lod:cen=<0.05|1|[2, 3] sex:cat=m|F| grade:ord=low|high|low " +
	"dead:boo=true|false|true seen:dat=2024-01-31||1970-01-01 00:01:30"

func TestAccessors(t *testing.T) {
	f := everyKind()
	wantDump(t, f, everyKindDump)
	for _, name := range []string{"lod", "sex", "grade", "seen"} {
		if c := f.Col(name); !math.IsNaN(c.Float(0)) || !math.IsNaN(c.Floats()[0]) {
			t.Errorf("%s gives a number", name)
		}
	}
	for _, name := range f.Names() {
		c, rows := f.Col(name), 0
		for i, v := range c.FloatsSeq() {
			if rows++; math.Float64bits(v) != math.Float64bits(c.Float(i)) {
				t.Errorf("%s yields %v in row %d, and holds %v", name, v, i, c.Float(i))
			}
		}
		if rows != c.Len() {
			t.Errorf("%s yields %d rows", name, rows)
		}
	}
	for name, want := range map[string][]int{"y": {-1, -1, -1}, "sex": {1, 0, -1}, "grade": {0, 2, 0}, "dead": {1, 0, 1}} {
		if c := f.Col(name); !slices.Equal([]int{c.Code(0), c.Code(1), c.Code(2)}, want) {
			t.Errorf("%s: wrong codes", name)
		}
	}
	if got := f.Col("lod").Bounds(0); got != (frame.Interval{Lower: -inf, Upper: 0.05}) {
		t.Errorf("bounds %v", got)
	}
	wantDump(t, f.Select("lod").Take([]int{1, 1}), "lod:num=1|1")
}

func TestFramesAreImmutable(t *testing.T) {
	values := []float64{1, 2}
	numbers := frame.New(frame.Numbers("y", values))
	values[0], numbers.Col("y").Floats()[1] = 9, 9
	wantDump(t, numbers, "y:num=1|2")

	f := everyKind()
	f.Col("sex").Levels()[0] = "x"
	f.Where("sex", "m").With(frame.Ints("y", []int{1}))
	f.Summary()
	wantDump(t, f, everyKindDump)
}

func TestLevels(t *testing.T) {
	c := frame.Numbers("x", []float64{10, 9, 1, nan, 9, 2, 3, 4, 5, 6, 7, 8, 7, 0}).AsFactor()
	if got := strings.Join(c.Levels(), " "); got != "0 1 2 3 4 5 6 7 8 9 10" || c.Code(0) != 10 || c.Code(3) != -1 || c.Code(12) != 7 {
		t.Errorf("levels %s", got)
	}
	for value, want := range map[string]int{"1": 1, " 1.0": 1, "TRUE": 1, "false": 0, "1e1": 10, "11": -1, "": -1} {
		if got := c.CodeOf(value); got != want {
			t.Errorf("Level(%q) = %d, want %d", value, got, want)
		}
	}
	alike := frame.Factor("x", []string{"ab", "AB", "c"})
	if alike.CodeOf("ab") != 1 || alike.CodeOf("Ab") != -1 || alike.CodeOf(" C") != 2 {
		t.Errorf("levels %q are matched wrongly", alike.Levels())
	}
}

func TestRows(t *testing.T) {
	f := parse(plain).WithLabel("trial")
	women := f.Where(" SEX", "F")
	wantDump(t, women, "id:num=1|3 sex:cat=f|f y:num=1.5|1200.25")
	if women.Label() != "trial" || len(women.Col("sex").Levels()) != 1 || len(f.Head(1).Col("sex").Levels()) != 2 {
		t.Errorf("label %q, levels %q", women.Label(), women.Col("sex").Levels())
	}
	wantDump(t, f.Where("id", "2.0").Select("y"), "y:num=-2")
	wantDump(t, f.Filter(func(r frame.Row) bool { return r.Float("y") < 1 && r.Text("sex") == "m" }).Select("id"), "id:num=2|4")
	wantDump(t, f.Derive("y", func(r frame.Row) float64 { return math.Sqrt(2 * r.Float("y")) }).Take([]int{3, 1}), "id:num=4|2 sex:cat=m|m y:num=1|")
	wantDump(t, frame.Cross(frame.Ints("a", []int{1, 2}), frame.Factor("b", []string{"y", "x"})), "a:num=1|2|1|2 b:cat=y|y|x|x")
}

func TestErrorsNameTheCauseAndTravel(t *testing.T) {
	f, long := everyKind(), frame.Ints("a", make([]int, 5000))
	for message, failed := range map[string]frame.Frame{
		`did you mean "grade"`:  f.Select("grde"),
		`ambiguous`:             parse("ab,AB\n1,2").Select("Ab"),
		`values are "F", "m"`:   f.Where("sex", "x"),
		`values are "low", "hi`: f.Where("grade", "mid"),
		`no row 3`:              f.Take([]int{3}),
		`it is censored`:        f.Derive("z", func(r frame.Row) float64 { return r.Float("lod") }),
		`no column "zzz"`:       f.Filter(func(r frame.Row) bool { return r.Missing("zzz") }),
		`has 5000 rows`:         f.With(long),
		`two columns`:           frame.New(long, long),
		`not among the levels`:  frame.New(frame.Factor("a", []string{"x"}, "y")),
		`in their order`:        frame.New(frame.Ordered("a", []string{"low", "high"})),
		`above its upper`:       frame.New(frame.Intervals("a", []float64{2}, []float64{1})),
		`one end only`:          frame.New(frame.Intervals("a", []float64{nan}, []float64{1})),
		`the limit`:             frame.Cross(long, long),
		`matrix is nil`:         frame.FromMatrix((*mat.Dense)(nil)),
		`but 1 name`:            frame.FromMatrix(mat.NewDense(1, 2, nil), "a"),
		`slice of structs`:      frame.FromStructs([]int{1}),
		`type []int`:            frame.FromStructs([]struct{ A []int }{{}}),
	} {
		later := failed.Where("a", "1").Select("b").Head(1).Summary()
		wantError(t, later, message)
		if !strings.HasPrefix(later.String(), "error: ") || later.WriteCSV(nil) == nil || later.WriteJSON(nil) == nil || later.Gota().Err == nil {
			t.Errorf("%s: a failed frame gives output", message)
		}
	}
	if err := f.Col("zzz").Err(); !errors.Is(err, frame.ErrNoColumn) {
		t.Errorf("got %v", err)
	}
}

// R: x <- c(1, 2, 4, 9); sd(x); quantile(x)
func TestSummary(t *testing.T) {
	s := frame.New(frame.Numbers("x", []float64{9, nan, 1, 4, 2})).Summary()
	for name, want := range map[string]float64{
		"n": 4, "missing": 1, "mean": 4, "sd": 3.559026084010437, "min": 1, "q1": 1.75, "median": 3, "q3": 5.25, "max": 9,
	} {
		if got := s.Col(name).Float(0); !(math.Abs(got-want) < 1e-14) {
			t.Errorf("%s = %v, want %v", name, got, want)
		}
	}
	wantDump(t, everyKind().Summary().Select("values"),
		"values:cat=|2 censored|F (1), m (1)|low (2) < mid (0) < high (1)|false (1), true (2)|1970-01-01 00:01:30 to 2024-01-31")
}

func TestFromGo(t *testing.T) {
	type Visit struct{ Day time.Time }
	type patient struct {
		*Visit
		ID      uint8 `frame:"id"`
		Dose    *float32
		Sex     string
		Ill     bool
		Level   frame.Interval
		Ignored []int `frame:"-"`
	}
	wantDump(t, frame.FromStructs([]*patient{
		{Visit: &Visit{time.Unix(0, 0).UTC()}, ID: 1, Dose: new(float32(0.5)), Sex: "f", Ill: true, Level: frame.Interval{Lower: 4, Upper: inf}},
		{ID: 2},
		nil,
	}), "Day:dat=1970-01-01|| id:num=1|2| Dose:num=0.5|| Sex:cat=f|| Ill:boo=true|false| Level:cen=>4|0|")
	wantDump(t, frame.FromMatrix(mat.NewDense(2, 2, []float64{1, 2, 3, nan}).T(), "a", "b"), "a:num=1|2 b:num=3|")
}

func TestGota(t *testing.T) {
	wantDump(t, frame.FromGota(everyKind().Gota()), swap(everyKindDump, ":ord", ":cat"))
	f := frame.FromGota(dataframe.ReadCSV(strings.NewReader("n,y,z\n1,<0.01,1\nNA, 2.5,high\n3,N/A,2")))
	wantDump(t, f.Select("n", "y"), "n:num=1||3 y:cen=<0.01|2.5|")
	wantError(t, f.Select("z"), `"high" in row 2`)
	wantError(t, frame.FromGota(dataframe.New()), "gota")
}

func TestSave(t *testing.T) {
	dir := t.TempDir()
	csvPath, jsonPath := filepath.Join(dir, "a.csv"), filepath.Join(dir, "a.JSON")
	if err := errors.Join(everyKind().Save(csvPath), everyKind().Head(2).Save(jsonPath)); err != nil {
		t.Fatal(err)
	}
	wantDump(t, frame.Read(csvPath), swap(everyKindDump, ":ord", ":cat"))
	var got []map[string]any
	if err := json.Unmarshal([]byte(contents(t, jsonPath)), &got); err != nil || !reflect.DeepEqual(got, []map[string]any{
		{"y": 0.1234567890123, "lod": "<0.05", "sex": "m", "grade": "low", "dead": true, "seen": "2024-01-31"},
		{"y": nil, "lod": 1.0, "sex": "F", "grade": "high", "dead": false, "seen": nil},
	}) {
		t.Errorf("got %v, %v", got, err)
	}
	err := everyKind().Save(filepath.Join(dir, "a.xlsx"))
	if files, _ := os.ReadDir(dir); err == nil || len(files) != 2 {
		t.Errorf("got %v and files %v", err, files)
	}
}

func TestTextStaysText(t *testing.T) {
	f := frame.New(frame.Factor("=name", []string{"=1+1", "@a;=b", "x\x1b[2Jy"}), frame.Numbers("y", []float64{-1, 2, 3}))
	var csv strings.Builder
	if err := f.WriteCSV(&csv); err != nil || csv.String() != "'=name,y\n'=1+1,-1\n\"'@a;=b\",2\nx\x1b[2Jy,3\n" {
		t.Errorf("got %q, %v", csv.String(), err)
	}
	wantDump(t, parse(csv.String()), dump(f))
	for _, text := range []string{f.WithLabel("\x1b").String(), f.Summary().String(), f.Where("=name", "z").String()} {
		if strings.Contains(text, "\x1b") {
			t.Errorf("%q can drive a terminal", text)
		}
	}
}
