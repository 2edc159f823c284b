package compare

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A contest is a comparison of empirical curves that is ready to run.
type contest struct {
	*study.Study
	curves  Data
	test    Options
	partial engine.Question
	scale   tidy.AreaScale
	info    tidy.Info
	margin  float64
	// testName is the title without the way that the p-value is found.
	testName string
}

// compareBy runs a test of empirical curves.
func compareBy(kind rankTest, a study.Spec, o *analysis.Options) analysis.Comparison {
	if a.Err() == nil && a.Target != tidy.Pooled {
		return compareGiven(kind, a, o)
	}
	c, err := newContest(kind, a, o)
	if err != nil {
		return analysis.FailedComparison(err)
	}
	body, err := memo.Do(c.Key, c.compute)
	if err != nil {
		return analysis.FailedComparison(err)
	}
	source := tidy.Source{Title: c.Heading(c.info.Title), Info: c.info, Account: c.account(kind)}
	return analysis.Comparison{Table: tidy.NewTable(source, body)}
}

// Pilot returns a study of two markers, their areas, and DeLong's covariance matrix of those.
func Pilot(a study.Spec) (*study.Study, []float64, *mat.SymDense, error) {
	c, err := newContest(rankTests[0], a, analysis.NewOptions())
	if err != nil {
		return nil, nil, nil, err
	}
	areas, covariance := Covariance(c.curves)
	return c.Study, areas, covariance, nil
}

func newContest(kind rankTest, a study.Spec, o *analysis.Options) (*contest, error) {
	m := kind.needs()
	if a.Target != tidy.Pooled && kind.test == Bootstrap {
		m.Scale = study.Needs{}.Scale // A regression needs measurements.
	}
	if err := admitComparison(a, m); err != nil {
		return nil, err
	}
	s, curves, err := readCurves(a, m, o)
	if err != nil {
		return nil, err
	}
	o.Subject = "the " + m.Name + " test"
	c := &contest{Study: s, curves: curves, info: s.Describe(), testName: kind.title}
	c.test = Options{Test: kind.test, Level: s.Level, Seed: s.SeedFor("comparison"), Run: s.Run}
	readers := []func(*analysis.Options) error{
		c.readAlternative, c.readStatistic, c.readResampling, c.readMargin, (*analysis.Options).Check,
	}
	for _, read := range readers {
		if err := read(o); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *contest) account(kind rankTest) tidy.Account {
	a := tidy.Account{Subjects: c.SubjectSentences(), Test: kind.said, TestName: c.testName, Limits: c.DeLongSentences()}
	a.FromMean = c.test.Test.IsDistance()
	switch {
	case c.test.Test == DeLong && c.Cluster != "":
		a.Test = tidy.Say("The areas were compared by the test for clustered data of Obuchowski (1997).",
			tidy.Obuchowski1997)
	case c.test.Test == DeLong:
	case c.test.Span != nil:
		a.Scheme, a.Limits = tidy.Bootstrap, tidy.Say("Partial areas have rocbook's "+words.Percent(c.Level)+" score intervals.")
		a.Test = slices.Concat(a.Test, tidy.Say("The statistic was referred to Student's t, "+
			"or for several curves to Hotelling's T², with degrees of freedom that rocbook sets "+
			"from the subjects within the range."))
	case c.test.Test == Bootstrap:
		a.Scheme, a.Limits = tidy.Bootstrap, tidy.Say("Areas have "+words.Percent(c.Level)+" bootstrap percentile intervals.")
	case c.test.Smooth:
		a.Scheme = tidy.Bootstrap
	default:
		a.Scheme = tidy.Permutation
	}
	if c.test.Draws > 0 {
		a.Test = slices.Concat(a.Test, tidy.Say(fmt.Sprintf("The p-value rests on %d %s draws (seed %d).",
			c.test.Draws, a.Scheme, c.Seed)))
	}
	if c.test.Alternative != TwoSided {
		a.Test = slices.Concat(a.Test, tidy.Say("The test was one-sided."))
	}
	if len(c.curves.Curves) > 2 {
		a.Test = slices.Concat(a.Test, tidy.Say("The p-values of pairs of curves have Holm's adjustment."))
	}
	return a
}

// admitComparison refuses what no comparison of empirical curves by m can do, whatever the data.
func admitComparison(a study.Spec, m study.Needs) error {
	switch {
	case a.Err() != nil || len(a.Markers) == 0:
		return a.Admit(m)
	case len(a.Markers) == 1 && a.By == "":
		return fault.Usagef("there is only one curve: name several markers ({Markers|--marker again}), " +
			"or subgroups ({By|--by})")
	case len(a.Markers) > 1 && a.By != "":
		return fault.Usagef("compare several markers, or one marker by subgroup, but not both at once: " +
			"keep one subgroup with {Where|--where}")
	case !m.Designs && (a.Weights != "" || a.Cluster != ""):
		return fault.Usagef("the %s test cannot honour {Weights|--weights} or {Cluster|--cluster}: "+
			"the delong and bootstrap tests do", m.Name)
	}
	return nil
}

func (c *contest) readAlternative(o *analysis.Options) error {
	side := analysis.AlternativeKey.Get(o)
	c.test.Alternative = AlternativeOf(side)
	switch {
	case side == analysis.TwoSided:
	case len(c.curves.Curves) > 2:
		return fault.Usagef("a one-sided test needs two curves, and there are %d", len(c.curves.Curves))
	case c.test.Test == Own:
		return fault.Usagef("the custom test cannot honour Alternative: its Distance decides which gaps count")
	}
	return nil
}

func (c *contest) readStatistic(o *analysis.Options) error {
	switch {
	case c.test.Test == Own:
		distance := DistanceKey.Get(o)
		if distance.Term == nil {
			return fault.Usagef("the custom test needs a function, which only Go can give: " +
				"Compare(roc.CustomDistance, roc.Distance(name, term))")
		}
		c.test.Term, c.info.Title = distance.Term, cmp.Or(distance.Name, c.info.Title)
		c.testName = c.info.Title
	case PartialKey.Given(o) && c.test.Test != Bootstrap:
		return fault.Usagef("%s cannot compare partial areas: the bootstrap test does", o.Subject)
	case PartialKey.Given(o):
		area := PartialKey.Get(o)
		c.partial, _ = area.Over.Question() // The key has checked it.
		c.scale = area.Scale
		c.test.Area = func(k curve.Curve) float64 {
			var area [1]float64
			c.partial.Eval(k, area[:])
			return area[0]
		}
		name := analysis.IntervalKey.Fallback(tidy.Inversion).Get(o)
		if name == tidy.Inversion {
			c.test.Span = &Span{OfTPF: c.partial.Kind == engine.AreaTPF, From: c.partial.From, To: c.partial.To}
		}
		return fault.OneOf("interval of partial areas", name, tidy.Inversion, tidy.Bootstrap)
	}
	return nil
}

func (c *contest) readResampling(o *analysis.Options) error {
	c.info.Interval = tidy.DeLong
	if c.test.Test == DeLong {
		if analysis.DrawsKey.Fallback(0).Get(o) > 0 || ResampleKey.Given(o) {
			return fault.Usagef("the delong test resamples nothing, so it cannot honour {Draws|--draws} " +
				"or {Resample|--resample}: the bootstrap and permutation tests compare areas by resampling")
		}
		return nil
	}
	c.test.Draws = analysis.DrawsKey.Get(o)
	c.info.Draws = c.test.Draws
	switch {
	case c.test.Test == Bootstrap:
		c.info.Interval = tidy.Bootstrap
		if c.test.Span != nil {
			c.info.Interval = tidy.Inversion
		}
		if c.test.Draws < 2 {
			return fault.Usagef("the bootstrap test needs resamples, so {Draws|--draws} must be at least 2")
		}
		analysis.NoteFewDraws(c.Study, engine.Ensemble{Draws: c.test.Draws, Level: c.Level})
		return fault.OneOf("resampling of "+o.Subject, ResampleKey.Fallback(tidy.Bootstrap).Get(o), tidy.Bootstrap)
	case !c.test.Test.IsDistance():
		scheme := ResampleKey.Fallback(tidy.Permutation).Get(o)
		return cmp.Or(fault.OneOf("resampling of "+o.Subject, scheme, tidy.Permutation), c.admitSwaps())
	}
	obstacle, scheme := c.NeedsMeasurements("the bootstrap of a distance"), tidy.Permutation
	if c.curves.Paired && obstacle == nil {
		scheme = tidy.Bootstrap
	}
	scheme = ResampleKey.Fallback(scheme).Get(o)
	c.info.Title += ", " + string(scheme)
	c.test.Smooth = scheme == tidy.Bootstrap
	if c.test.Smooth && obstacle != nil {
		return fault.Errorf("%w, to which it adds noise: use {Resample(Permutation)|--resample permutation}", obstacle)
	}
	return c.admitSwaps()
}

func (c *contest) admitSwaps() error {
	if !c.Tallied || !c.curves.Paired || c.test.Smooth || c.test.Draws == 0 || len(c.curves.Curves) <= mostSwapped {
		return nil
	}
	return fault.Errorf("with counts as large as those in %q, up to %d markers can be permuted, and there are %d: "+
		"the delong and bootstrap tests take any number", c.Counts, mostSwapped, len(c.curves.Curves))
}

// AlternativeOf returns the alternative that a side names.
func AlternativeOf(side analysis.Side) Alternative {
	return map[analysis.Side]Alternative{analysis.Greater: Greater, analysis.Less: Less}[side]
}
