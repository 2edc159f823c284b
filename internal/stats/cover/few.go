package cover

import (
	"fmt"
	"math"

	"github.com/rocbook/rocbook/internal/stats/engine"
)

// fewSubjects is the code of the warning that a quantity cannot be bounded.
const fewSubjects = "few_subjects"

// chosenPoints is the most points of a curve that count as asked for one by one, and not as a whole curve.
const chosenPoints = 10

// remarkOnFew says where groups of these effective sizes are too small to bound an answer.
func remarkOnFew(q engine.Question, sizes [2]float64, answer *engine.Answer) {
	switch q.Kind {
	case engine.Optimum:
		for _, c := range answer.Cells[:engine.PointFPF] {
			if !math.IsInf(c.Estimate, 0) && math.IsInf(c.Upper-c.Lower, 0) {
				answer.Warnings = []engine.Warning{{Code: fewSubjects, Text: "There are too few subjects to bound " +
					"the threshold: its interval is open, since it may lie beyond every result. " +
					"The intervals of its rates still hold."}}
			}
		}
	case engine.AreaFPF:
		remarkOnTail("controls", sizes[0], q.To, answer)
	case engine.AreaTPF:
		remarkOnTail("cases", sizes[1], 1-q.From, answer)
	case engine.TPFAt:
		for i := 0; i < len(q.Grid) && len(q.Grid) <= chosenPoints; i++ {
			remarkOnTail("controls", sizes[0], q.Grid[i], answer)
		}
	case engine.FPFAt:
		for i := 0; i < len(q.Grid) && len(q.Grid) <= chosenPoints; i++ {
			remarkOnTail("cases", sizes[1], 1-q.Grid[i], answer)
		}
	}
}

// remarkOnTail speaks of an answer that rests on the given share of a group's errors.
func remarkOnTail(group string, size, share float64, answer *engine.Answer) {
	rate := map[string]string{"controls": "specificity", "cases": "sensitivity"}[group]
	enough := fmt.Sprintf("A useful estimate needs at least %.0f %s.", math.Ceil(3/share-1e-9), group)
	switch expected := size*share + 1e-9; {
	case share == 0:
	case expected < 1:
		answer.Warnings = append(answer.Warnings, engine.Warning{Code: fewSubjects, Text: fmt.Sprintf(
			"There are too few %s to place a %s of %.6g: the estimate there rests on the most extreme of them, "+
				"and may be far too high. %s", group, rate, 1-share, enough)})
	case expected < 3:
		answer.Notes = append(answer.Notes, fmt.Sprintf(
			"So few %s place a %s of %.6g only roughly, and the interval there is wide. %s",
			group, rate, 1-share, enough))
	}
}
