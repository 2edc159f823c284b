package surface

import (
	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// area returns the empirical AUC of higher against lower results, with DeLong's placements less their mean.
func area(lower, higher *curve.Ranked) Measure {
	pair := [2]*curve.Ranked{lower, higher}
	design := sampling.Design{Rows: [2]int{len(lower.Index), len(higher.Index)}}
	m := Measure{Value: curve.NewStep(&lower.Sample, &higher.Sample).AUC()}
	for group, n := range design.Rows {
		p := delong.Influence(pair, group, m.Value, design)
		floats.Scale(float64(n), p)
		m.Placements = append(m.Placements, p)
	}
	return m
}

// talliedArea is area for rows that stand for so many subjects each, or for one if counts are nil.
func talliedArea(y, counts [2][]float64) Measure {
	lower, higher := curve.Rank(y[0], counts[0]), curve.Rank(y[1], counts[1])
	if counts[0] == nil {
		return area(lower, higher)
	}
	return Measure{
		Value: curve.NewStep(&lower.Sample, &higher.Sample).AUC(), counts: counts[:],
		Placements: [][]float64{lists.Map(y[0], higher.Placement), lists.Map(y[1], lower.Placement)},
	}
}

// HandTill returns the mean, over ordered pairs of classes (i, j), of the AUC of score i for class i against
// class j (Hand and Till 2001). scores[i][j] holds score i of the subjects in class j. It also returns each
// of those areas, in the same layout.
func HandTill(scores [][][]float64) (mean Measure, areas [][]Measure) {
	classes := len(scores)
	weight := 1 / float64(classes*(classes-1))
	inverses := 0.0
	for _, y := range scores[0] {
		inverses += 1 / float64(len(y))
		mean.Placements = append(mean.Placements, make([]float64, len(y)))
	}
	// Each of K classes enters 2/K of the areas, so the harmonic mean of their sizes counts K/2 times.
	mean.effective = float64(classes*classes) / (2 * inverses)
	areas = make([][]Measure, classes)
	for i, score := range scores {
		own := curve.Rank(score[i], nil)
		areas[i] = make([]Measure, classes)
		for j, y := range score {
			if j == i {
				continue
			}
			a := area(curve.Rank(y, nil), own)
			mean.Value += a.Value
			floats.AddScaled(mean.Placements[j], weight, a.Placements[0])
			floats.AddScaled(mean.Placements[i], weight, a.Placements[1])
			areas[i][j] = a
		}
	}
	mean.Value /= float64(classes * (classes - 1))
	return mean, areas
}
