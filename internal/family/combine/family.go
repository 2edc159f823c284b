package combine

import (
	"fmt"
	"strconv"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Route is the command that reaches the family.
var Route = analysis.Route{Command: "combine"}

// Folding is a number of random folds, or else the column that names each row's.
type Folding struct {
	Count  int
	Column string
}

// FoldsKey sets the folds of the cross-validation.
var FoldsKey = analysis.NewKey("Folds", "folds",
	"cross-validate in `K|COL` folds: a number of random ones, stratified by status, or the column that "+
		"names them (default 10)",
	func(text string) (Folding, error) {
		count, err := strconv.Atoi(text)
		if err != nil {
			return Folding{Column: text}, nil
		}
		return Folding{Count: count}, nil
	},
	func(f Folding) error {
		if f.Column != "" {
			return nil
		}
		return analysis.Within(f.Count, 2, 10_000)
	})

var needs = study.Needs{Name: "combine", Title: "logistic regression", Targets: []tidy.Target{tidy.Pooled}}

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "risk.md", Methods: []analysis.Method{{
	Needs: needs, Route: Route, Call: "Combine",
	Params: []analysis.Param{FoldsKey,
		analysis.DrawsKey.Saying("estimate the optimism from `N` resamples; 0 leaves it out (default 1000)")},
}}}

const (
	mcIntosh2002 tidy.Work = "McIntosh MW, Pepe MS (2002). Combining several screening tests: " +
		"optimality of the risk score. Biometrics 58, 657–664."
	harrell1996 tidy.Work = "Harrell FE, Lee KL, Mark DB (1996). Multivariable prognostic models: " +
		"issues in developing models, evaluating assumptions and adequacy, and measuring and reducing errors. " +
		"Statistics in Medicine 15, 361–387."
)

func (m *Model) account(folds string, draws int) tidy.Account {
	s := m.study
	a := tidy.Account{Label: "combined", Figures: views}
	a.Subjects = tidy.Say(fmt.Sprintf("The terms %s were combined by logistic regression (McIntosh and Pepe 2002) %s.",
		s.Formula, s.Outcome.Words), mcIntosh2002)
	if folds != "" {
		a.Estimator = tidy.Say("The cross-validated AUC is the mean over " + folds + ", with the " +
			"coefficients fitted again without each.")
	}
	if draws > 0 {
		a.Estimator = append(a.Estimator,
			tidy.Say(fmt.Sprintf("The apparent AUC was corrected for optimism (Harrell et al. 1996) "+
				"with %d bootstrap resamples (seed %d). It has a %s score interval, widened by the optimism.",
				draws, s.Seed, words.Percent(s.Level)), harrell1996)...)
	}
	a.Limits = tidy.Say("Coefficients have " + words.Percent(s.Level) + " Wald intervals.")
	return a
}

// views draws the curve of the score: apparent, cross-validated and in new patients, as far as the table has them.
func views(t tidy.Table) []tidy.View {
	p := tidy.Panel{ROC: true}
	for series, kind := range []struct{ prefix, name string }{
		{"apparent", "Apparent"}, {"cv", "Cross-validated"}, {"validation", "New patients"},
	} {
		line := tidy.Mark{Kind: tidy.Line, Series: series, Label: kind.name, X: []float64{0}, Y: []float64{0}}
		for _, row := range t.Select(kind.prefix + "_roc").Rows {
			line.X, line.Y = append(line.X, row.Float("fpf")), append(line.Y, row.Estimate)
		}
		for _, area := range t.Select(kind.prefix + "_auc").Rows {
			line.Label += ": AUC " + area.String()
		}
		if len(line.X) > 1 {
			p.Marks = append(p.Marks, line)
		}
	}
	if p.Marks == nil {
		return nil
	}
	for _, area := range t.Select("corrected_auc").Rows {
		p.Marks = append(p.Marks, tidy.Mark{Kind: tidy.Legend, Label: "Corrected AUC " + area.String()})
	}
	return []tidy.View{{Title: "ROC curve of the combined score", Name: t.Info.Marker, Panels: []tidy.Panel{p}}}
}
