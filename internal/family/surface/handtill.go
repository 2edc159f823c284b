package surface

import (
	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// area returns the empirical AUC of higher against lower results, with DeLong's placements less their mean.
// They were ranked with their counts of subjects, which are all 1 if nil.
func area(lower, higher *curve.Ranked, counts [][]float64) Measure {
	pair := [2]*curve.Ranked{lower, higher}
	design := sampling.Design{Rows: [2]int{len(lower.Index), len(higher.Index)}}
	m := Measure{Value: curve.NewStep(&lower.Sample, &higher.Sample).AUC(), counts: counts}
	for group, own := range pair {
		p := delong.Influence(pair, group, m.Value, design)
		floats.Scale(own.Total(), p)
		m.Placements = append(m.Placements, p)
	}
	return m
}

// HandTill returns the mean, over ordered pairs of classes (i, j), of the AUC of score i for class i against
// class j (Hand and Till 2001). scores[i][j] holds score i of the subjects in class j, who stand for counts[j]
// subjects each, or for one if that is nil. It also returns each of those areas, in the same layout.
func HandTill(scores [][][]float64, counts [][]float64) (mean Measure, areas [][]Measure) {
	classes := len(scores)
	weight := 1 / float64(classes*(classes-1))
	inverses := 0.0
	mean.counts = counts
	for j, y := range scores[0] {
		inverses += 1 / curve.Subjects(y, counts[j])
		mean.Placements = append(mean.Placements, make([]float64, len(y)))
	}
	// Each of K classes enters 2/K of the areas, so the harmonic mean of their sizes counts K/2 times.
	mean.effective = float64(classes*classes) / (2 * inverses)
	areas = make([][]Measure, classes)
	for i, score := range scores {
		own := curve.Rank(score[i], counts[i])
		areas[i] = make([]Measure, classes)
		for j, y := range score {
			if j == i {
				continue
			}
			a := area(curve.Rank(y, counts[j]), own, [][]float64{counts[j], counts[i]})
			mean.Value += a.Value
			floats.AddScaled(mean.Placements[j], weight, a.Placements[0])
			floats.AddScaled(mean.Placements[i], weight, a.Placements[1])
			areas[i][j] = a
		}
	}
	mean.Value /= float64(classes * (classes - 1))
	return mean, areas
}
