package combine

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/logistic"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// A part is the patients of one row who are in one fold, with their score from the model fitted without it.
type part struct {
	row, fold    int
	count, score float64
}

// whole returns the parts of rows that each lie in one fold.
func (p outcomes) whole(folds []int) []part {
	parts := make([]part, len(folds))
	for i, fold := range folds {
		parts[i] = part{row: i, fold: fold, count: p.count(i)}
	}
	return parts
}

// of returns the outcomes in some parts, and their scores.
func (p outcomes) of(parts []part) (own outcomes, scores []float64) {
	for _, part := range parts {
		own.y, scores = append(own.y, p.y[part.row]), append(scores, part.score)
		if p.counts != nil {
			own.counts = append(own.counts, part.count)
		}
	}
	return own, scores
}

// deal puts the patients into k folds at random, each with its share of the cases and of the controls.
func (p outcomes) deal(k int, seed uint64) (parts []part) {
	var rows [2][]int
	for i, isCase := range p.y {
		rows[num.Indicator(isCase)] = append(rows[num.Indicator(isCase)], i)
	}
	folds, stream, dealt := make([]int, len(p.y)), rng.New(seed), 0
	if p.counts == nil {
		for _, group := range rows {
			rng.Shuffle(stream, group)
			for _, i := range group {
				folds[i] = dealt % k
				dealt++
			}
		}
		return p.whole(folds)
	}
	for _, group := range rows {
		deck, hand := lists.Map(group, p.count), make([]float64, len(group))
		size := int(floats.Sum(deck))
		for turn := range k {
			stream.Deal(hand, deck, float64((size+k-1-turn)/k))
			for j, count := range hand {
				if count > 0 {
					parts = append(parts, part{row: group[j], fold: (dealt + turn) % k, count: count})
				}
			}
		}
		dealt += size
	}
	return parts
}

// A crossValidation holds the scores of the parts, and what each fold makes of them.
type crossValidation struct {
	parts  []part
	curves []*curve.Step
	area   interval.Area // the mean of the folds' areas
}

// crossValidate refits without each named fold, which holds both cases and controls. A refit that
// separates still ranks the fold's rows, and is kept: to drop it would flatter the model.
//
// The variance is that of LeDell, Petersen and van der Laan (2015).
func (r regression) crossValidate(run work.Run, parts []part, names []string) (crossValidation, error) {
	cv := crossValidation{parts, make([]*curve.Step, len(names)), r.area(r.model.Score)}
	n := cv.area.Controls + cv.area.Cases
	shares := [2]float64{cv.area.Controls / n, cv.area.Cases / n}
	areas, variances, members := make([]float64, len(names)), make([]float64, len(names)), make([][]*part, len(names))
	for i, part := range parts {
		members[part.fold] = append(members[part.fold], &parts[i])
	}
	err := run.Do(len(names), func(fold int) error {
		weights := make([]float64, len(r.y))
		for i := range weights {
			weights[i] = r.count(i)
		}
		for _, part := range members[fold] {
			weights[part.row] -= part.count
		}
		m, err := r.problem.Refit(weights, r.model)
		if errors.Is(err, logistic.ErrSingular) {
			return fmt.Errorf("without fold %s %w", names[fold], err)
		}
		var scored []part
		for _, part := range members[fold] {
			part.score = m.Score[part.row]
			scored = append(scored, *part)
		}
		own, scores := r.of(scored)
		held, counts := own.byGroup(scores)
		ranked := [2]*curve.Ranked{curve.Rank(held[0], counts[0]), curve.Rank(held[1], counts[1])}
		design := sampling.Design{Rows: [2]int{len(held[0]), len(held[1])}, Weights: counts, Tallied: r.counts != nil}
		cv.curves[fold] = curve.NewStep(&ranked[0].Sample, &ranked[1].Sample)
		areas[fold] = cv.curves[fold].AUC()
		for group, sample := range ranked {
			for _, u := range delong.Influence(ranked, group, areas[fold], design) {
				influence := u * sample.Total() / shares[group]
				variances[fold] += influence * influence / (ranked[0].Total() + ranked[1].Total())
			}
		}
		return nil
	})
	cv.area.Estimate, _ = num.MeanSD(areas)
	variance, _ := num.MeanSD(variances)
	cv.area.Variance = variance / n
	return cv, err
}
