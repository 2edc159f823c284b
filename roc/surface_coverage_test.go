package roc_test

import (
	"slices"
	"testing"

	"github.com/rocbook/rocbook/roc"
)

func TestSurfacesWarnWherePercentilesFallShort(t *testing.T) {
	draws := roc.Draws(200)
	classes := func(each int) roc.ClassAnalysis {
		return roc.Fit(threeClasses(each, 1).Compute("y", "y + class")).Marker("y").Classes("class")
	}
	for name, c := range map[string]struct {
		table roc.Table
		warns bool
	}{
		"a small posterior's volume": {classes(10).BayesBoot(draws).Volume(), true},
		"a large posterior's volume": {classes(200).BayesBoot(draws).Volume(), false},
		"its chosen thresholds":      {classes(200).BayesBoot(draws).Threshold(roc.Youden), true},
		"its fixed ones":             {classes(200).BayesBoot(draws).Cutoffs(2.5, 5), false},
		"trinormal thresholds":       {classes(10).Trinormal(draws).Threshold(roc.Youden), false},
	} {
		warned := slices.ContainsFunc(c.table.Warnings(), func(w roc.Warning) bool { return w.Code == "undercoverage" })
		if c.table.Err() != nil || warned != c.warns {
			t.Errorf("%s: %v, %v", name, c.table.Err(), c.table.Warnings())
		}
	}
}
