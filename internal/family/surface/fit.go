package surface

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/bnp"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Request is an analysis of three ordered classes, which are the values of its status column.
type Request struct {
	Spec    study.Spec
	classes []string
}

// NewRequest names the column of classes, and lists them from the least diseased. A column that has
// an order of its own, and three values, needs no list.
func NewRequest(a study.Spec, column string, classes ...string) Request {
	a = a.WithStatus(column)
	if a.Err() != nil {
		return Request{Spec: a}
	}
	col := a.Data.Col(a.Status)
	levels, ordered := col.AsFactor().Levels(), col.Kind() == frame.Ordinal || col.Kind() == frame.Numeric
	if len(classes) == 0 && ordered && len(levels) == 3 {
		classes = levels
	}
	if len(classes) != 3 {
		a = a.Fail(fault.Usagef("list three classes in {Classes|--classes}, the least diseased first; %s holds %s. "+
			"For more classes, or ones without an order, use {HandTill|--score}",
			a.Status, words.List(words.Quoted(levels), "and")))
	}
	return Request{a, slices.Clone(classes)}
}

// An estimator answers the questions about one marker's surface, at each row of a grid of covariates.
type estimator interface {
	volumes(run work.Run, at frame.Frame) (engine.Answer, error)
	// thresholds returns the best pair.
	thresholds(run work.Run, at frame.Frame) (engine.Answer, error)
	// rates returns the three fractions and the index of a rule for each row. chosen says that it is the best pair.
	rates(run work.Run, at frame.Frame, rules [][2]float64, chosen bool) (engine.Answer, error)
	heights(run work.Run, at frame.Frame, grid []float64) (engine.Answer, error)
}

// A pairer is an estimator that can compare its volumes with those of another marker under the same method.
type pairer interface {
	minus(other estimator, at frame.Frame) ([]engine.Cell, error)
}

// A fit holds an estimator for each marker.
type fit struct {
	*cohort
	ensemble   engine.Ensemble
	estimators []estimator
	account    tidy.Account
	// rows follow the volumes in a summary.
	rows         []tidy.Row
	longerChains func(times float64) string

	// normal says that the models are normal distributions, and checked is what adapts their check, if anything.
	normal  bool
	checked analysis.Model
	// parts holds, for each marker that has a model, the curves of the neighbouring classes.
	parts   []*analysis.Fit
	verdict *analysis.Verdict
}

// Run fits the surface by the method of a name.
func (q Request) Run(name string, opts ...analysis.Option) Result {
	f, err := analysis.OnChosenScale(q.Spec, func(a study.Spec) (*fit, error) {
		return Request{a, q.classes}.fit(name, analysis.NewOptions(opts...))
	})
	if err != nil {
		return Result{err: fault.Classify(err)}
	}
	r := Result{fit: f}
	r.grid, r.gridErr = f.defaultGrid()
	return r
}

func (q Request) fit(name string, o *analysis.Options) (*fit, error) {
	_, err := analysis.Find(lists.Map(methods, method.listed), "method", name)
	if err = cmp.Or(q.Spec.Err(), err, o.Invalid()); err != nil {
		return nil, err
	}
	m := methods[slices.IndexFunc(methods, func(m method) bool { return m.needs.Name == name })]
	c, err := readCohort(q.Spec, m.needs, q.classes)
	if err != nil {
		return nil, err
	}
	o.Subject, c.Key = "the "+name+" surface", o.Extend(c.Key)
	f := &fit{cohort: c}
	for _, mk := range c.Results {
		y := c.split(mk)
		mk.Orient(c.ChooseSignAmong(mk.Name(), [2][]float64{y[0], y[2]}, [2][]float64{c.tallies(0), c.tallies(2)}))
		f.addNeighbours(mk)
	}
	if err := c.Rescale(m.needs.Scale != study.Ranks); err != nil {
		return nil, err
	}
	if err := m.fit(f, o); err != nil {
		return nil, err
	}
	f.account.Subjects = c.SubjectSentences()
	f.account.Estimator = slices.Concat(f.account.Estimator, c.CovariateSentences(), c.ScaleSentences())
	if err := o.Check(); err != nil || m.needs.Scale == study.Ranks {
		return f, err
	}
	return f, f.checkModels()
}

// term puts the marker's name before a term, if there are several markers.
func (f *fit) term(mk *study.Marker, term string) string {
	if len(f.Results) == 1 {
		return term
	}
	return words.Join(": ", mk.Name(), term)
}

// addNeighbours counts the AUC of each two classes, and says so if a later class tends to have the lower results.
func (f *fit) addNeighbours(mk *study.Marker) {
	y := f.split(mk)
	for _, pair := range [][2]int{{0, 1}, {1, 2}, {0, 2}} {
		earlier, later := f.names[pair[0]], f.names[pair[1]]
		counts := lists.Map(pair[:], f.tallies)
		a := area(curve.Rank(y[pair[0]], counts[0]), curve.Rank(y[pair[1]], counts[1]), counts)
		if f.Target == tidy.Pooled {
			row := tidy.Termed(f.term(mk, later+" against "+earlier), tidy.CellRow("class_auc", a.areaCell(f.Level)))
			f.rows = append(f.rows, row)
		}
		side := map[bool]string{true: "higher", false: "lower"}[mk.Sign > 0]
		switch {
		case a.Value+a.SE() < 0.5:
			f.Warnf(classOrder, "The classes %s and %s are out of order for %s: "+
				"the later should have the %s results, but the AUC is %.3f. "+
				"Check the order in Classes (--classes), and Direction (--direction).",
				earlier, later, mk.Name(), side, a.Value)
		case a.Value < 0.5:
			f.Notef("The classes %s and %s are slightly out of order for %s: their AUC is %.3f.",
				earlier, later, mk.Name(), a.Value)
		}
	}
}

func (f *fit) estimated(how string, works ...tidy.Work) []tidy.Sentence {
	return tidy.Say("The ROC surface and the volume under it (Mossman 1999) "+
		"were estimated "+how+".", append(works, mossman1999)...)
}

// drawn returns the fit as one that can word what its draws are, and what became of them.
func (f *fit) drawn() *analysis.Fit {
	return &analysis.Fit{Study: f.Study, Ensemble: f.ensemble, LongerChains: f.longerChains}
}

func (f *fit) targetOf(models [3]engine.Model) target {
	return target{f.ensemble, models, [3]string(f.names)}
}

func (f *fit) seedOf(class int) uint64 { return f.SeedFor(fmt.Sprint("class ", class+1)) }

// reweighted returns a marker's samples, with the models that weight their subjects afresh in each draw.
func (f *fit) reweighted(mk *study.Marker) (samples [3]*curve.Sample, t target) {
	var models [3]engine.Model
	samples = f.samples(mk)
	for class, sample := range samples {
		models[class] = engine.Reweighted{
			Sample: sample, Bayesian: f.ensemble.Posterior, Tallied: f.Tallied, Seed: f.seedOf(class),
		}
	}
	return samples, f.targetOf(models)
}

func (f *fit) readResamples(o *analysis.Options) error {
	f.ensemble = engine.Ensemble{Draws: analysis.DrawsKey.Get(o), Level: f.Level}
	analysis.NoteFewDraws(f.Study, f.ensemble)
	return o.Check()
}

func fitEmpirical(f *fit, o *analysis.Options) error {
	if err := f.readResamples(o); err != nil {
		return err
	}
	f.account.Estimator = f.estimated("from all triples of one subject from each class, with ties broken evenly "+
		"(Nakas and Yiannoutsos 2004)", nakas2004)
	for _, mk := range f.Results {
		c := counted{measure: f.volume(mk)}
		c.samples, c.target = f.reweighted(mk)
		f.estimators = append(f.estimators, c)
		f.account.Limits = append(f.account.Limits, c.measure.limitSentences("volume of "+mk.Name(), f.Level)...)
	}
	return nil
}

func fitBayesBoot(f *fit, o *analysis.Options) (err error) {
	if f.ensemble, err = analysis.Posterior(f.Study, o, 5000); err != nil {
		return err
	}
	_, t := f.reweighted(f.Marker())
	f.estimators = []estimator{f.percentilesOf(t, true)}
	f.account.Estimator = f.estimated("by the Bayesian bootstrap (Rubin 1981) within each class", rubin1981)
	f.account.Limits = f.drawn().DrawSentences("Intervals")
	return nil
}

func fitMixtures(f *fit, o *analysis.Options) error {
	var groups []bnp.Group
	for class, y := range f.split(f.Marker()) {
		groups = append(groups, bnp.Group{
			Name: "class " + f.names[class], Y: y, Counts: f.tallies(class), Covariates: f.covariatesOf(class),
		})
	}
	watch := func(_ engine.Ensemble, models []engine.Model) (engine.Task, error) {
		grid, err := f.defaultGrid()
		if err != nil {
			return engine.Task{}, err
		}
		return f.targetOf([3]engine.Model(models)).volumeTask(grid)
	}
	mixtures, err := bnp.Groups(f.Study, o, groups, bnp.Watch{What: "the volume", Task: watch})
	if err != nil {
		return err
	}
	f.ensemble, f.longerChains, f.checked = mixtures.Ensemble, mixtures.LongerChains, bnp.Checks{}
	f.estimators = []estimator{f.percentilesOf(f.targetOf([3]engine.Model(mixtures.Models)), false)}
	f.account.Estimator = append(f.estimated("from a Dirichlet process mixture of normal "+
		"distributions in each class"), mixtures.Sentences...)
	f.account.Limits = f.drawn().DrawSentences("Intervals")
	return nil
}
