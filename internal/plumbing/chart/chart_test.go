package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func tabulate(n int, f func(t float64) float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = f(float64(i) / float64(n-1))
	}
	return v
}

func power(p float64) []float64 {
	return tabulate(101, func(t float64) float64 { return math.Pow(t, p) })
}

func gallery() map[string]Chart {
	random := rand.New(rand.NewPCG(1, 2))
	noise := func(n int) []float64 { return tabulate(n, func(float64) float64 { return random.NormFloat64() }) }
	x := power(1)
	curve := ROC("", Ribbon(x, power(0.4), power(0.22)).Named("95% band"), Line(x, power(0.3)).Named("AUC 0.77 (0.71, 0.82)"))
	ages := tabulate(30, func(t float64) float64 { return 20 + 60*t })
	heat, fan := XY("Heat", "Age", "FPF"), ROC("Fan")
	var z []float64
	for _, age := range ages {
		z = append(z, power(age/100)...)
		fan = fan.With(Line(x, power(age/100)).Shaded(age))
	}
	heat.Layers, heat.Scale, fan.Scale = []Layer{Heat(ages, x, z)}, Scale{"TPF", 0, 1}, Scale{"Age", 20, 80}
	boxes := XY("Boxes", "", "µ ≥ 2", slices.Concat(Box(0, 0.5, noise(300), 0), Box(1, 0.5, noise(300), 1))...)
	boxes.X.Names = []string{"Men", "Women"}
	forest := XY("Forest", "Ratio", "", Vertical(1), Ranges([]float64{0, 1}, []float64{0.2, 2}, []float64{3, 40}), Points([]float64{1, 9}, []float64{0, 1}))
	forest.X.Log, forest.Y.Names, forest.Y.Reverse = true, []string{"First study", "Second"}, true
	foreign := plot.New()
	foreign.Title.Text = "gonum"
	foreign.Add(plotter.NewFunction(math.Sin))
	return map[string]Chart{
		"curve":   {Title: "ROC curve of bmi", Caption: "Data: simulated", Panels: []Panel{curve}},
		"shared":  {Panels: []Panel{curve, curve.With(Steps(x, power(0.6)).Series(1))}, Width: 400, Height: 260},
		"letters": {Panels: []Panel{longNames(), curve, longNames()}, Letters: true},
		"surface": {Panels: []Panel{heat, fan}},
		"kinds": {Title: "Every kind", Panels: []Panel{
			XY("Histograms", "x", "Density", Histogram(noise(500), nil).Named("controls"), Histogram(noise(50), nil).Series(1).Named("cases")),
			XY("Scatter", "x", "y", Points(noise(3000), noise(3000)).Named("many"), Points(noise(9), noise(9)).Series(1).Named("few"), Horizontal(0)),
			XY("Trace", "Draw", "AUC", Line(tabulate(8000, func(t float64) float64 { return 8000 * t }), noise(8000)).Faint()),
			boxes, forest, {Foreign: foreign},
		}},
	}
}

func must(t *testing.T) func([]byte, error) []byte {
	return func(b []byte, err error) []byte {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return b
	}
}

func renderAll(t *testing.T, c Chart) map[string][]byte {
	return map[string][]byte{
		".svg": must(t)(c.SVG()), ".png": must(t)(c.PNG(120)), ".pdf": must(t)(c.PDF()), ".txt": []byte(c.Text()),
		".eps": must(t)(c.EPS()), ".tiff": must(t)(c.TIFF(72)),
	}
}

// Set ROCBOOK_GALLERY to a folder to keep the pictures.
func TestFilesAreSmallAndRepeatable(t *testing.T) {
	for name, c := range gallery() {
		again := renderAll(t, c)
		for ext, data := range renderAll(t, c) {
			if dir := os.Getenv("ROCBOOK_GALLERY"); dir != "" {
				if err := os.WriteFile(filepath.Join(dir, name+ext), data, 0o600); err != nil {
					t.Fatal(err)
				}
			}
			if !bytes.Equal(data, again[ext]) || bytes.Contains(data, []byte("Date (D:")) {
				t.Errorf("%s%s depends on the run", name, ext)
			}
			if limit, inNotebook := map[string]int{".png": 60e3, ".svg": 120e3, ".txt": 9e3}[ext]; inNotebook && len(data) > limit {
				t.Errorf("%s%s takes %d bytes, want at most %d", name, ext, len(data), limit)
			}
		}
	}
}

func TestSizeAndSquarePanels(t *testing.T) {
	c := gallery()["shared"]
	img, err := png.Decode(bytes.NewReader(must(t)(c.PNG(144))))
	if err != nil {
		t.Fatal(err)
	}
	if _, paletted := img.(*image.Paletted); !paletted || img.Bounds().Size() != image.Pt(800, 520) {
		t.Errorf("got a %T of %v, want a paletted 800 x 520", img, img.Bounds().Size())
	}
	for _, cl := range c.layout().cells {
		size := cl.plt.DataCanvas(draw.Canvas{Rectangle: around(cl.plt, cl.data)}).Size()
		if math.Abs(float64(size.X-size.Y)) > 0.05 {
			t.Errorf("the data area is %v, want a square", size)
		}
	}
}

func TestLegendAvoidsData(t *testing.T) {
	x := power(1)
	place := func(layers ...Layer) cell { return Chart{Panels: []Panel{ROC("", layers...)}}.layout().cells[0] }
	if cl := place(Line(x, power(0.3)).Named("high")); cl.below || cl.box.Min.X < cl.data.Min.X+cl.data.Size().X/2 {
		t.Errorf("a high curve has its legend at %v, want the lower right corner", cl.box)
	}
	if cl := place(Line(x, power(30)).Named("low")); cl.below || cl.box.Min.Y < cl.data.Min.Y+cl.data.Size().Y/2 {
		t.Errorf("a low curve has its legend at %v, want an upper corner", cl.box)
	}
	if cl := place(Ribbon(x, make([]float64, len(x)), power(0)).Named("everywhere")); !cl.below {
		t.Error("the legend covers a band")
	}
}

func TestKeyHasTheSymbolOfItsPoints(t *testing.T) {
	for n, wantTriangles := range map[int]int{10: 2, 1000: 0} {
		x := tabulate(n, math.Sqrt)
		svg := must(t)(Chart{Panels: []Panel{XY("", "", "", Points(x, x).Series(1).Named("many"))}}.SVG())
		// Circles are strokes, and other symbols are fills.
		if got := bytes.Count(svg, []byte(`<path fill="#d55e00"`)); got != wantTriangles {
			t.Errorf("%d points and their key have %d paths of triangles, want %d", n, got, wantTriangles)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const name = "</text><script>&\"\x1b[2J\u202e\xff"
	p := XY(name, name, name, Line(power(1), power(2)).Named(name), Labels([]float64{0.5}, []float64{0.5}, []string{name}))
	p.X.Names = []string{name}
	c := Chart{Title: name, Caption: name, Panels: []Panel{p}}
	for decoder := xml.NewDecoder(bytes.NewReader(must(t)(c.SVG()))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if e, ok := token.(xml.StartElement); ok && !slices.Contains([]string{"svg", "path", "text"}, e.Name.Local) {
			t.Errorf("the SVG has a %s element", e.Name.Local)
		}
	}
	if text := c.Text(); strings.ContainsAny(text, "\x1b\u202e") || !strings.Contains(text, "<script>") {
		t.Errorf("got %q", text)
	}
}

func TestAwkwardNumbers(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, v := range [][]float64{nil, {1}, {3, 3, 3}, {nan, nan}, {-inf, 0, nan, 1, inf}, {-1e308, 1e308}, {1e-320, 2e-320}, {1e15, 1e15 + 1}} {
		for _, log := range []bool{false, true} {
			p := XY("", "x", "y", Line(v, v).Named("a"), Ribbon(v, v, v), Points(v, v), ErrorBars(v, v, v), Histogram(v, nil), Horizontal(nan), Vertical(inf)).With(Box(0, 1, v, 0)...)
			p.X.Log = log
			c := Chart{Panels: []Panel{p}}
			if out := string(must(t)(c.SVG())) + c.Text(); strings.Contains(out, "NaN") || strings.Contains(out, "Inf") {
				t.Errorf("%v: NaN or Inf in the picture", v)
			}
			must(t)(c.PNG(30))
		}
	}
}

func TestRefusals(t *testing.T) {
	logZero := plot.New()
	logZero.X.Scale, logZero.X.Tick.Marker, logZero.X.Min, logZero.X.Max = plot.LogScale{}, plot.LogTicks{}, 0, 1
	for want, c := range map[string]Chart{
		"nothing to draw":  {},
		"differ in length": {Panels: []Panel{ROC("", Line(power(1), nil))}},
		"limit is 64":      {Panels: make([]Panel, 65)},
		"inches":           {Panels: []Panel{ROC("")}, Width: math.NaN()},
		"too small":        {Panels: slices.Repeat([]Panel{ROC("")}, 9), Width: 100, Height: 100},
		"cannot be drawn":  {Panels: []Panel{{Foreign: logZero}}},
	} {
		if _, err := c.SVG(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestThinningKeepsTheShape(t *testing.T) {
	pts := make([]vg.Point, 100_000)
	for i := range pts {
		pts[i] = vg.Point{X: vg.Length(i) / 400, Y: vg.Length(50 * math.Sin(float64(i)/9000))}
	}
	pts[54321].Y = 200
	kept := thin(pts)
	if len(kept) > 200 || !slices.Contains(kept, pts[54321]) {
		t.Fatalf("kept %d points, want few and the spike among them", len(kept))
	}
	for i := 0; i < len(pts); i += 97 {
		gap := math.Inf(1)
		for k := 1; k < len(kept); k++ {
			gap = min(gap, distance(pts[i], kept[k-1], kept[k]))
		}
		if gap > columnWidth+tolerance {
			t.Fatalf("point %d is %g from the thinned line", i, gap)
		}
	}
}

func TestHistogram(t *testing.T) {
	got := Histogram([]float64{0, 0.5, 1, 3, math.NaN()}, []float64{0, 1, 3})
	if want := []float64{0.5, 0.25}; !slices.Equal(got.Y, want) {
		t.Errorf("heights %v, want %v", got.Y, want)
	}
	if got, want := Edges([]float64{1, 2, 2, 3}), []float64{0.5, 1.5, 2.5, 3.5}; !slices.Equal(got, want) {
		t.Errorf("edges of whole numbers %v, want %v", got, want)
	}
}
