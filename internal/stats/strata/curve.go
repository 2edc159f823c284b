package strata

import (
	"cmp"
	"slices"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
)

// A layer is a stratum in one draw.
type layer struct {
	data, drawn [2]*curve.Sample // nil for cases that it lacks
	step        curve.Step
	tallied     bool
	// share is the stratum's part of the cases in the data.
	share float64
	// pads are the shares of unseen controls above and below all results.
	pads [2]float64
}

// A bend is an FPF at which the adjusted curve jumps or changes its slope.
type bend struct{ fpf, jump, slope float64 }

// A mean holds the adjusted curve of one draw of a padded Bayesian bootstrap. Subjects get exponential weights
// (Gu, Ghosal and Roy 2008), and each group gains half a subject at either end, which for a single rate gives
// Jeffreys' interval. The strata divide the controls' pads as they do the cases. It serves one goroutine.
type mean struct {
	layers []layer
	curve  curve.Placed

	seed    uint64
	stream  *rng.Stream
	weights []float64
	bends   []bend
}

func (s Study) layers() []layer {
	layers, total := make([]layer, len(s)), s.cases()
	for k, stratum := range s {
		layers[k].share, layers[k].tallied = stratum.Size(1)/total, stratum.Counts[0] != nil
		for group, y := range stratum.Y {
			if len(y) > 0 {
				layers[k].data[group] = stratum.sample(group)
			}
		}
	}
	return layers
}

// Curve returns the TPF at each of the increasing rates fpf.
func (s Study) Curve(fpf []float64) []float64 {
	m, tpf := newMean(s.layers(), 0), make([]float64, len(fpf))
	_ = m.Load(engine.Estimate) // It cannot fail.
	m.curve.TPF(tpf, fpf)
	return tpf
}

func newMean(layers []layer, seed uint64) *mean {
	m := &mean{layers: slices.Clone(layers), seed: seed, stream: rng.New(0)}
	for k := range m.layers {
		m.layers[k].drawn = [2]*curve.Sample{new(curve.Sample), new(curve.Sample)}
	}
	return m
}

func (m *mean) Load(draw int) error {
	m.stream.Reset(m.seed, uint64(draw))
	pad := func() float64 {
		if draw == engine.Estimate {
			return 0
		}
		return m.stream.Gamma(0.5)
	}
	controlPads, casePads := [2]float64{pad(), pad()}, [2]float64{pad(), pad()}
	m.bends = append(m.bends[:0], bend{fpf: 0, jump: casePads[0]}, bend{fpf: 1, jump: casePads[1]})
	for k := range m.layers {
		l := &m.layers[k]
		m.weigh(l, draw)
		whole := l.drawn[0].Total() + l.share*(controlPads[0]+controlPads[1])
		l.pads = [2]float64{l.share * controlPads[0] / whole, l.share * controlPads[1] / whole}
		if l.share > 0 {
			l.step.Set(l.drawn[0], l.drawn[1])
			m.addRises(l)
		}
	}
	m.trace()
	return nil
}

func (m *mean) weigh(l *layer, draw int) {
	for group, sample := range l.data {
		if sample == nil {
			continue
		}
		if l.tallied {
			m.weighTallies(l.drawn[group], sample, draw)
			continue
		}
		m.weights = num.Resize(m.weights, int(sample.Total()))
		for i := range m.weights {
			if m.weights[i] = 1; draw != engine.Estimate {
				m.weights[i] = m.stream.Exp()
			}
		}
		curve.Reweight(l.drawn[group], sample, m.weights)
	}
}

// weighTallies gives each result the sum of its subjects' exponential weights, which is a gamma variate.
func (m *mean) weighTallies(dst, sample *curve.Sample, draw int) {
	below := append(dst.Below[:0], sample.Below...)
	for k := 1; k < len(below) && draw != engine.Estimate; k++ {
		below[k] = below[k-1] + m.stream.Gamma(sample.Below[k]-sample.Below[k-1])
	}
	*dst = *sample
	dst.Below = below
}

// padded turns a share of the controls seen into one of them and their pads.
func (l *layer) padded(fpf float64) float64 { return l.pads[0] + fpf*(1-l.pads[0]-l.pads[1]) }

// addRises adds the rises of one stratum's curve, which slope where cases tie with controls.
func (m *mean) addRises(l *layer) {
	p, cases := l.step.Polygon(), l.drawn[1].Total()
	for j := range p.Enter {
		enter, leave, mass := l.padded(p.Enter[j]), l.padded(p.Leave[j]), cases*(p.Height[j+1]-p.Height[j])
		if leave-enter < 1e-9 {
			m.bends = append(m.bends, bend{fpf: leave, jump: mass})
			continue
		}
		slope := mass / (leave - enter)
		m.bends = append(m.bends, bend{fpf: enter, slope: slope}, bend{fpf: leave, slope: -slope})
	}
}

// trace sums the rises of all strata, from left to right, into one polygon.
func (m *mean) trace() {
	slices.SortFunc(m.bends, func(a, b bend) int { return cmp.Compare(a.fpf, b.fpf) })
	p := &m.curve.Polygon
	p.Enter, p.Leave, p.Height = p.Enter[:0], p.Leave[:0], append(p.Height[:0], 0)
	rise := func(from, to, mass float64) {
		if mass > 0 {
			p.Enter, p.Leave, p.Height = append(p.Enter, from), append(p.Leave, to), append(p.Height, p.Height[len(p.Enter)]+mass)
		}
	}
	var at, slope float64
	open := 0 // sloping rises; with none the slope is 0, whatever rounding has left
	for _, b := range m.bends {
		if open > 0 {
			rise(at, b.fpf, slope*(b.fpf-at))
		}
		rise(b.fpf, b.fpf, b.jump)
		at, slope, open = b.fpf, slope+b.slope, open+cmp.Compare(b.slope, 0)
	}
	total := p.Height[len(p.Enter)]
	for j := range p.Height {
		p.Height[j] /= total
	}
}

// threshold returns the lowest threshold of a stratum whose FPF is at most the given one.
func (l *layer) threshold(fpf float64) float64 {
	if l.share == 0 {
		return l.drawn[0].Cutoff(fpf)
	}
	return l.step.AtFPF(fpf).Threshold
}

// rates returns the FPF and the TPF of a threshold for each stratum, weighted as the cases are.
func rates(layers []layer, samples func(*layer) [2]*curve.Sample, thresholds []float64) (fpf, tpf float64) {
	for k := range layers {
		if l := &layers[k]; l.share > 0 {
			fpf += l.share * samples(l)[0].Above(thresholds[k])
			tpf += l.share * samples(l)[1].Above(thresholds[k])
		}
	}
	return min(fpf, 1), min(tpf, 1)
}
