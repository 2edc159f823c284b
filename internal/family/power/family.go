package power

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "power.md", Methods: []analysis.Method{{
	Needs: study.Needs{
		Name: "power", Title: "power and sample size", Targets: []tidy.Target{tidy.Pooled},
		Scale: study.Ranks, Designs: true, Several: true,
	},
	Route: analysis.Route{Command: "power"}, Call: "Plan",
}}}

const (
	obuchowskiMcClish1997 tidy.Work = "Obuchowski NA, McClish DK (1997). Sample size determination " +
		"for diagnostic accuracy studies involving binormal ROC curve indices. Statistics in Medicine 16, 1529–1542."
	obuchowski2004 tidy.Work = "Obuchowski NA, Lieber ML, Wians FH (2004). ROC curves in clinical chemistry: " +
		"uses, misuses, and possible solutions. Clinical Chemistry 50, 1118–1125."
)
