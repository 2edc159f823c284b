// Package transform is the family of transformation models (Sewak and Hothorn 2023), of one marker or of several.
package transform

import (
	"fmt"
	"math"
	"strings"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/transform/transmodel"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "transform.md", Methods: []analysis.Method{Method, joint}}

// Method fits a linear transformation model by maximum likelihood.
var Method = analysis.Method{
	Needs: study.Needs{
		Name: "transform", Title: "transformation model", Targets: study.EveryTarget,
		Scale: study.Censoring,
	},
	Route: analysis.ByFit, Call: "Transform", Estimate: fitTransform,
	Params: []analysis.Param{
		analysis.DrawsKey, analysis.Offering(analysis.IntervalKey, Score, Wald, Simulated),
		LinkKey, OrderKey, SupportKey, NoInteractionKey, ShiftScaleKey, TruncatedKey,
	},
}

var jointNeeds = study.Needs{
	Name: "transform", Title: "joint transformation model", Targets: []tidy.Target{tidy.Pooled, tidy.Conditional},
	Scale: study.Censoring, Several: true,
}

// joint compares markers through their joint transformation model.
var joint = analysis.Method{
	Needs: jointNeeds, Route: analysis.ByCompare, Call: "Compare(Transform)", Test: compareTransform,
	Params: []analysis.Param{
		analysis.AlternativeKey, analysis.DrawsKey,
		analysis.Offering(analysis.IntervalKey.Saying("the `KIND` of interval (default wald)"), Wald, Simulated),
		LinkKey, OrderKey, SupportKey, NoInteractionKey, CorrelationKey,
	},
}

// The options of a transformation model.
var (
	LinkKey  = analysis.WordKey("Link", "link", "the `LINK`", "link", linkFunctions...).Default(Logit)
	OrderKey = analysis.IntKey("Order", "order", "the degree `M` of the polynomial that transforms the marker",
		1, transmodel.MaxOrder).Default(6)
	SupportKey = analysis.PairKey("Support", "support",
		"the marker values `LO,HI` that the polynomial spans (default the 10% and 90% quantiles)", checkSupport)
	// NoInteractionKey holds an empty list, which is not nil, for all covariates.
	NoInteractionKey = analysis.NewKey("NoInteraction", "no-interaction",
		"the covariates `A,B`, or all, that move the marker without changing the curve", parseCovariates, nil)
	CorrelationKey = analysis.TextKey[string]("CorrelationBy", "correlation-by",
		"a `FORMULA` of the status and the covariates that the markers' correlation depends on")
)

func checkSupport(low, high float64) error {
	if !(low < high) || math.IsInf(high-low, 0) {
		return fmt.Errorf("%v and %v are not two finite numbers in increasing order", low, high)
	}
	return nil
}

func parseCovariates(list string) ([]string, error) {
	if list == "all" {
		return []string{}, nil
	}
	return strings.Split(list, ","), nil
}

func linkTitle(o *analysis.Options) string {
	return fmt.Sprintf("transformation model, %s link", linkOf(o))
}

func limitSentences(s *study.Study, interval tidy.Procedure, e engine.Ensemble, scale bool) []tidy.Sentence {
	simulated := fmt.Sprintf("percentiles over %d draws from the normal distribution of the estimates (seed %d)",
		e.Draws, s.Seed)
	start := "Intervals are " + words.Percent(s.Level) + " confidence intervals"
	switch {
	case interval == Simulated && e.Draws == 0:
		return nil
	case interval == Simulated:
		return tidy.Say(start + ": " + simulated + ".")
	}
	name := map[tidy.Procedure]string{Score: "score", Wald: "Wald"}[interval]
	said := tidy.Say(start + ", from the " + name + " interval of the shift.")
	if scale {
		said = tidy.Say(start + ", by the delta method on the probit scale.")
	}
	if e.Draws > 0 && !s.Needs.Several {
		said = append(said, tidy.Say("Those of thresholds, cut-offs and densities are "+simulated+".")...)
	}
	return said
}

const (
	sewak2023 tidy.Work = "Sewak A, Hothorn T (2023). Estimating transformations for evaluating diagnostic tests " +
		"with covariate adjustment. Statistical Methods in Medical Research 32, 1403–1419."
)
