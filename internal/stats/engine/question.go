package engine

import (
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A Kind is a sort of question about a curve.
type Kind int

// The kinds of question, with the numbers that answer each.
const (
	AUC     Kind = iota // the area
	AreaFPF             // the raw area over FPF From to To
	AreaTPF             // the raw area under 1 − FPF over TPF From to To
	TPFAt               // the TPF at each FPF in Grid
	FPFAt               // the FPF at each TPF in Grid
	Cutoffs             // the FPF and the TPF at each threshold in Grid
	Optimum             // the operating point that Pick chooses, as the numbers PointThreshold to PointTies
)

// The positions of the numbers in the answer to an Optimum.
const (
	PointThreshold = iota
	PointLowThreshold
	PointFPF
	PointTPF
	PointYouden
	PointTies
	pointWidth
)

// A Question asks for some numbers from a curve.
type Question struct {
	Kind     Kind
	From, To float64
	// Grid is increasing for TPFAt and FPFAt.
	Grid []float64
	Pick func(curve.Curve) curve.Point
	Goal Goal
	// Ratios makes Cutoffs give the likelihood ratios TPF/FPF and (1 − TPF)/(1 − FPF) in place of the rates.
	// The targets of package cover honour it for an Optimum too.
	Ratios bool
}

// rates returns the two numbers that Cutoffs gives for an operating point.
func (q Question) rates(p curve.Point) (float64, float64) {
	if q.Ratios {
		return p.TPF / p.FPF, (1 - p.TPF) / (1 - p.FPF)
	}
	return p.FPF, p.TPF
}

// Width returns how many numbers answer q.
func (q Question) Width() int {
	switch q.Kind {
	case TPFAt, FPFAt:
		return len(q.Grid)
	case Cutoffs:
		return 2 * len(q.Grid)
	case Optimum:
		return pointWidth
	}
	return 1
}

// IsArea reports whether q asks for a whole or partial area.
func (q Question) IsArea() bool { return q.Kind <= AreaTPF }

// OnMarker reports whether q involves values of the marker, and not the curve's shape alone.
func (q Question) OnMarker() bool { return q.Kind == Optimum || q.Kind == Cutoffs }

// Eval answers q for one curve.
func (q Question) Eval(c curve.Curve, out []float64) {
	switch q.Kind {
	case AUC:
		out[0] = c.AUC()
	case AreaFPF:
		if out[0] = c.AreaToFPF(q.To); q.From > 0 {
			out[0] -= c.AreaToFPF(q.From)
		}
	case AreaTPF:
		if out[0] = c.AreaFromTPF(q.From); q.To < 1 {
			out[0] -= c.AreaFromTPF(q.To)
		}
	case TPFAt:
		c.TPF(out, q.Grid)
	case FPFAt:
		c.FPF(out, q.Grid)
	case Cutoffs:
		for i, cutoff := range q.Grid {
			out[2*i], out[2*i+1] = q.rates(c.AtCutoff(cutoff))
		}
	case Optimum:
		writePoint(out, q.Pick(c))
	}
}

func writePoint(out []float64, p curve.Point) {
	out[PointThreshold], out[PointLowThreshold] = p.Threshold, p.LowThreshold
	out[PointFPF], out[PointTPF], out[PointYouden], out[PointTies] = p.FPF, p.TPF, p.TPF-p.FPF, float64(p.Ties)
}

// A layout places the answers to several questions side by side, so that one pass over the draws serves all.
type layout struct {
	questions []Question
	starts    []int
}

// newLayout leaves room to answer each question repeats(q) times in a row.
func newLayout(questions []Question, repeats func(Question) int) layout {
	l := layout{questions: questions, starts: []int{0}}
	for i, q := range questions {
		l.starts = append(l.starts, l.starts[i]+repeats(q)*q.Width())
	}
	return l
}

func (l layout) width() int { return l.starts[len(l.questions)] }

func (l layout) part(i int, out []float64) []float64 { return out[l.starts[i]:l.starts[i+1]] }

func (l layout) isArea(offset int) bool {
	for i, q := range l.questions {
		if offset == l.starts[i] {
			return q.IsArea()
		}
	}
	return false
}

// answer reduces a task with this layout, and cuts the result into one answer for each question.
func (l layout) answer(run work.Run, e Ensemble, task Task) ([]Answer, error) {
	task.Diagnose = l.isArea
	whole, err := e.Reduce(run, task)
	if err != nil {
		return nil, err
	}
	answers := make([]Answer, len(l.questions))
	for i, q := range l.questions {
		answers[i] = Answer{Width: q.Width(), Failed: whole.Failed, Reason: whole.Reason}
		for point := range whole.Points() {
			answers[i].Cells = append(answers[i].Cells, whole.At(point)[l.starts[i]:l.starts[i+1]]...)
		}
	}
	return answers, nil
}
