package compare

import (
	"cmp"
	"errors"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "compare.md", Methods: append(lists.Map(rankTests, rankTest.listed), Sensitivities)}

// A rankTest is a test of empirical curves.
type rankTest struct {
	name, call, title string
	test              Test
	said              []tidy.Sentence
}

var rankTests = []rankTest{
	{"delong", "DeLong", "DeLong's test", DeLong, tidy.Say("The areas were compared by the test of DeLong "+
		"et al. (1988).", tidy.DeLong1988)},
	{"bootstrap", "Bootstrap", "bootstrap test of areas", Bootstrap,
		tidy.Say("Differences in area were referred to their bootstrap standard errors.")},
	{"permutation", "Permutation", "permutation test of areas", Permutation,
		tidy.Say("The areas were compared by a permutation test of their mean absolute deviation.")},
	{"venkatraman", "Venkatraman", "Venkatraman's test", Venkatraman,
		tidy.Say("The curves were compared by a permutation test (Venkatraman and Begg 1996; Venkatraman 2000).",
			venkatraman1996, venkatraman2000)},
	distanceTest("ks", "KS", "Kolmogorov-Smirnov distance", KS),
	distanceTest("l1", "L1", "L1 distance", L1),
	distanceTest("l2", "L2", "L2 distance", L2),
	distanceTest("cvm", "CvM", "Cramér-von Mises distance", CvM),
	distanceTest("custom", "CustomDistance", "custom distance", Own),
}

func distanceTest(name, call, title string, test Test) rankTest {
	said := tidy.Say("The curves were compared by their "+title+"s from their mean curve "+
		"(Martínez-Camblor et al. 2011; Martínez-Camblor et al. 2013).", martinezCamblor2011, martinezCamblor2013)
	return rankTest{name, call, title, test, said}
}

func (t rankTest) needs() study.Needs {
	targets := []tidy.Target{tidy.Pooled}
	if t.test <= Bootstrap && t.name != "sensitivity" {
		targets = append(targets, tidy.Conditional, tidy.Adjusted)
	}
	return study.Needs{
		Name: t.name, Title: t.title, Targets: targets, Scale: study.Ranks,
		Several: true, Designs: t.test <= Bootstrap,
	}
}

func (t rankTest) listed() analysis.Method {
	m := analysis.Method{
		Needs: t.needs(), Route: analysis.ByCompare, Call: "Compare(" + t.call + ")",
		Params: []analysis.Param{analysis.AlternativeKey, analysis.DrawsKey.Saying("use `N` resamples or " +
			"permutations (default 1000)")},
		Test: func(a study.Spec, o *analysis.Options) analysis.Comparison { return compareBy(t, a, o) },
	}
	if t.test <= Bootstrap && t.name != "sensitivity" {
		m.Params = append(m.Params, analysis.MarginKey)
	}
	if t.test.IsDistance() {
		m.Params = append(m.Params, ResampleKey)
	}
	if t.test == Bootstrap {
		m.Params = append(m.Params, analysis.Offering(analysis.IntervalKey, tidy.Inversion, tidy.Bootstrap))
	}
	m.GoOnly = t.test == Own
	return m
}

// A PartialArea is the range and the scale of the areas to compare.
type PartialArea struct {
	Over  analysis.Range
	Scale tidy.AreaScale
}

// A NamedDistance is a user's own term of a distance.
type NamedDistance struct {
	Name string
	Term Term
}

// The options of tests.
var (
	ResampleKey = analysis.WordKey("Resample", "resample", "the `SCHEME` that gives a distance its p-value "+
		"(default bootstrap for paired measurements, else permutation)", "resampling", tidy.Bootstrap, tidy.Permutation)
	PartialKey = analysis.NewKey("PartialArea", "pauc", "", nil, func(area PartialArea) error {
		_, err := area.Over.Question()
		return cmp.Or(err, analysis.CheckScale(area.Scale))
	})
	DistanceKey = analysis.NewKey("Distance", "", "", nil, func(d NamedDistance) error {
		if d.Term == nil {
			return errors.New("the function is nil")
		}
		return nil
	})
)

const (
	venkatraman1996 tidy.Work = "Venkatraman ES, Begg CB (1996). A distribution-free procedure " +
		"for comparing receiver operating characteristic curves from a paired experiment. Biometrika 83, 835–848."
	venkatraman2000 tidy.Work = "Venkatraman ES (2000). A permutation test to compare receiver operating " +
		"characteristic curves. Biometrics 56, 1134–1138."
	martinezCamblor2011 tidy.Work = "Martínez-Camblor P, Carleos C, Corral N (2011). " +
		"Powerful nonparametric statistics to compare k independent ROC curves. " +
		"Journal of Applied Statistics 38, 1317–1332."
	martinezCamblor2013 tidy.Work = "Martínez-Camblor P, Carleos C, Corral N (2013). " +
		"General nonparametric ROC curve comparison. Journal of the Korean Statistical Society 42, 71–81."
)
