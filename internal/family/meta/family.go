package meta

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Route is the route to a meta-analysis.
var Route = analysis.Route{Command: "meta", Flag: "model"}

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "meta.md", Methods: []analysis.Method{listed("fixed", "Fixed"),
	listed("random", "Random")}}

func listed(name, call string) analysis.Method {
	m := analysis.Method{
		Needs: study.Needs{Name: name, Title: name + "-effects meta-analysis", Outcome: study.Tables,
			Targets: []tidy.Target{tidy.Pooled}},
		Route: Route, Call: "Meta(df)." + call,
	}
	m.Pool = func(a study.Spec, o *analysis.Options) analysis.Result { return run(a, m.Needs, o) }
	return m
}

const (
	martinezCamblor2017 tidy.Work = "Martínez-Camblor P (2017). Fully non-parametric receiver operating " +
		"characteristic curve estimation for random-effects meta-analysis. " +
		"Statistical Methods in Medical Research 26, 5–20."
)
