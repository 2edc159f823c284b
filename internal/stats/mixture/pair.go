package mixture

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/vec"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A Pair is the ROC curve of two mixtures. They may be changed or replaced
// between calls. A Pair keeps scratch space, so it serves one goroutine.
type Pair struct {
	Controls, Cases *Mixture

	// unit is a power of two near the controls' spread. The two lists of
	// normals are measured in it, so that powers of an sd stay in range.
	unit            float64
	controls, cases []vec.Normal

	inverter inverter
	contest  contest
	areas    areaSum
	search   search
}

var _ curve.Curve = (*Pair)(nil)

// reach is the number of standard deviations beyond which a normal tail, 1e-17, is below rounding.
const reach = 8.5

// load reads the two mixtures.
func (p *Pair) load() {
	_, exponent := math.Frexp(p.Controls.SD[0])
	p.unit = math.Ldexp(0.5, exponent)
	p.controls = p.Controls.normals(p.controls, p.unit)
	p.cases = p.Cases.normals(p.cases, p.unit)
}

// normals returns the components that have weight, measured in unit, reusing dst.
func (m *Mixture) normals(dst []vec.Normal, unit float64) []vec.Normal {
	scale := 1 / unit
	dst, n := num.Resize(dst, len(m.Weight)), 0
	for k, w := range m.Weight {
		c := &dst[n]
		if c[vec.Weight], c[vec.Mean], c[vec.InvSD] = w, m.Mean[k]*scale, unit/m.SD[k]; w != 0 {
			n++
		}
	}
	return dst[:n]
}

// TPF implements curve.Curve, with an error below 1e-9.
func (p *Pair) TPF(dst, fpf []float64) {
	p.load()
	p.inverter.compose(dst, fpf, p.Controls, p.unit, p.controls, p.cases)
}

// FPF implements curve.Curve, with an error below 1e-9.
func (p *Pair) FPF(dst, tpf []float64) {
	p.load()
	p.inverter.compose(dst, tpf, p.Cases, p.unit, p.cases, p.controls)
}

// AtFPF implements curve.Curve.
func (p *Pair) AtFPF(fpf float64) curve.Point {
	c := p.Controls.Cutoff(fpf)
	return curve.Point{Threshold: c, FPF: fpf, TPF: p.Cases.Above(c)}
}

// AtTPF implements curve.Curve.
func (p *Pair) AtTPF(tpf float64) curve.Point {
	c := p.Cases.Cutoff(tpf)
	return curve.Point{Threshold: c, FPF: p.Controls.Above(c), TPF: tpf}
}

// AtCutoff implements curve.Curve.
func (p *Pair) AtCutoff(c float64) curve.Point {
	return curve.Point{Threshold: c, FPF: p.Controls.Above(c), TPF: p.Cases.Above(c)}
}
