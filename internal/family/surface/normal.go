package surface

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/linear"
	"github.com/rocbook/rocbook/internal/numeric/linalg"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/stats/interval"
	"github.com/rocbook/rocbook/internal/stats/mixture"
	"github.com/rocbook/rocbook/internal/stats/regress"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A line is one class's least squares regression, on an intercept alone if there are no covariates.
// As an engine.Model it has normal errors, and its draws are generalized pivots (Weerahandi 1993).
type line struct {
	regress.Model
	gram *linalg.Cholesky // of X'X
	seed uint64
	// counts holds the number of subjects in each row, unless each is one.
	counts []float64
}

// A spot is a class's fitted normal distribution at one covariate value, whose mean has the variance leverage·σ².
type spot struct{ mean, sd, leverage float64 }

func (f *fit) newLine(class int, y []float64) (line, error) {
	rows, counts := f.covariatesOf(class), f.tallies(class)
	design, err := f.Formula.TalliedDesign(rows, counts, true)
	if err != nil {
		return line{}, err
	}
	x, err := design.Matrix(rows)
	if err != nil {
		return line{}, err
	}
	regression, err := regress.Fit(f.Run, x, y, counts, regress.Options{})
	if err != nil {
		return line{}, err
	}
	for _, note := range design.Notes() {
		f.Notef("In class %s, %s.", f.names[class], note)
	}
	model := regress.Model{Regression: regression, Design: design}
	l := line{model, linalg.NewCholesky(design.Width()), f.seedOf(class), counts}
	for i, count := range counts {
		floats.Scale(math.Sqrt(count), x.RawRowView(i))
	}
	var gram mat.Dense
	gram.Mul(x.T(), x)
	if !l.gram.Factor(gram.RawMatrix().Data) {
		return l, errors.New("the covariates are collinear")
	}
	return l, nil
}

func (f *fit) newLines(mk *study.Marker) (lines [3]line, err error) {
	for class, y := range f.split(mk) {
		if lines[class], err = f.newLine(class, y); err != nil {
			return lines, fmt.Errorf("%s in class %q: %w", mk.Name(), f.names[class], err)
		}
	}
	return lines, nil
}

func (l line) spots(at frame.Frame) ([]spot, error) {
	x, err := l.Design.At(at)
	if err != nil {
		return nil, err
	}
	beta := make([]float64, l.Design.Width())
	sd, err := l.Parameters(beta, engine.Estimate)
	spots := make([]spot, x.RawMatrix().Rows)
	for i := range spots {
		row := x.RawRowView(i)
		mean := floats.Dot(row, beta)
		l.gram.Forward(row)
		spots[i] = spot{mean, sd, floats.Dot(row, row)}
	}
	return spots, err
}

// size is that of a sample without covariates whose standard deviation would be as precise.
func (l line) size() float64 { return l.Subjects() - float64(l.Design.Width()-1) }

// Open implements engine.Model.
func (l line) Open(at frame.Frame) (func() engine.Cursor, error) {
	spots, err := l.spots(at)
	return func() engine.Cursor { return &pivots{line: l, spots: spots, stream: rng.New(0), current: normal(0, 1)} }, err
}

// pivots holds the pivots of a standard normal sample, which serve every covariate value.
type pivots struct {
	line
	spots    []spot
	stream   *rng.Stream
	mean, sd float64
	current  *mixture.Mixture
}

func (p *pivots) Load(draw int) error {
	p.mean, p.sd = 0, 1
	if draw != engine.Estimate {
		p.stream.Reset(p.seed, uint64(draw))
		p.mean, p.sd = interval.Normal{SD: 1, Size: p.size()}.Pivot(p.stream)
	}
	return nil
}

func (p *pivots) At(row int) engine.Distribution {
	s := p.spots[row]
	p.current.Mean[0], p.current.SD[0] = s.mean+s.sd*p.mean*math.Sqrt(s.leverage*p.size()), s.sd*p.sd
	return p.current
}

func normal(mean, sd float64) *mixture.Mixture {
	return &mixture.Mixture{Weight: []float64{1}, Mean: []float64{mean}, SD: []float64{sd}}
}

// normals is the surface of three lines with normal errors. Its volume has limits by the delta method.
type normals struct {
	target
	lines [3]line
}

// A sloped volume has, for each class, its change for one standard error of the mean and for one of the standard deviation.
type sloped struct {
	value        float64
	byMean, bySD [3]float64
}

// covariance returns that of two markers' volumes, given the markers' correlation ρ in each class.
// Their means have the correlation ρ, and their standard deviations ρ².
func (v sloped) covariance(other sloped, correlations [3]float64) (sum float64) {
	for class, rho := range correlations {
		sum += rho*v.byMean[class]*other.byMean[class] + rho*rho*v.bySD[class]*other.bySD[class]
	}
	return sum
}

func (v sloped) estimate(level float64) interval.Estimate {
	se := math.Sqrt(v.covariance(v, [3]float64{1, 1, 1}))
	return interval.Estimate{Value: v.value, SE: se, Limits: logitLimits(v.value, se, level)}
}

// normalVolume takes the variance of each standard deviation as σ²/2n (Xiong et al. 2006).
func normalVolume(spots [3]spot, sizes [3]float64) sloped {
	const step = 1e-3 // in standard deviations
	var g integrator
	moved := func(class int, byMean, bySD float64) float64 {
		var classes [3]*mixture.Mixture
		for k, s := range spots {
			classes[k] = normal(s.mean-spots[1].mean, s.sd)
		}
		classes[class].Mean[0] += byMean * spots[class].sd
		classes[class].SD[0] *= 1 + bySD
		return g.volume(classes)
	}
	v := sloped{value: moved(0, 0, 0)}
	for class, s := range spots {
		v.byMean[class] = (moved(class, step, 0) - moved(class, -step, 0)) / (2 * step) * math.Sqrt(s.leverage)
		v.bySD[class] = (moved(class, 0, step) - moved(class, 0, -step)) / (2 * step) / math.Sqrt(2*sizes[class])
	}
	return v
}

func (n normals) sloped(at frame.Frame) ([]sloped, error) {
	var spots [3][]spot
	var sizes [3]float64
	for class, l := range n.lines {
		var err error
		if spots[class], err = l.spots(at); err != nil {
			return nil, fmt.Errorf("class %s: %w", n.names[class], err)
		}
		sizes[class] = l.size()
	}
	volumes := make([]sloped, len(spots[0]))
	for i := range volumes {
		volumes[i] = normalVolume([3]spot{spots[0][i], spots[1][i], spots[2][i]}, sizes)
	}
	return volumes, nil
}

func (n normals) volumes(_ work.Run, at frame.Frame) (engine.Answer, error) {
	volumes, err := n.sloped(at)
	cells := lists.Map(volumes, func(v sloped) engine.Cell { return cellOf(v.estimate(n.Level)) })
	return engine.Answer{Cells: cells, Width: 1}, err
}

// rates gives a chosen pair the limits that a binormal threshold has. Every pivot judges the printed pair: as it is for
// the upper limits, and less its optimism for the lower. The index's limits also hold those of the best pair's.
func (n normals) rates(run work.Run, at frame.Frame, rules [][2]float64, chosen bool) (engine.Answer, error) {
	if !chosen || n.Draws == 0 {
		return n.target.rates(run, at, rules, chosen)
	}
	few := n.target
	few.Draws = min(n.Draws, optimismDraws)
	gains, err := few.optimism(run, at)
	if err != nil {
		return gains, err
	}
	drawn, err := n.ask(run, at, 5, func(s *shape, row int, out []float64) {
		fractions := s.fractions(rules[row])
		copy(out, fractions[:])
		out[3], out[4] = youden(fractions), youden(s.fractions(s.best().Thresholds))
	})
	answer := engine.Answer{Width: 4}
	for row := 0; err == nil && row < drawn.Points(); row++ {
		cells := drawn.At(row)
		index, best := &cells[3], cells[4]
		for class, gain := range gains.At(row) {
			cells[class].Lower = max(0, cells[class].Lower-max(0, gain.Estimate))
			index.Lower -= max(0, gain.Estimate) / 2
		}
		index.Upper = max(index.Upper, best.Upper)
		answer.Cells = append(answer.Cells, cells[:4]...)
	}
	return answer, err
}

// optimismDraws is how many pivots measure the optimism, which is only a mean.
const optimismDraws = 200

func (n normals) minus(other estimator, at frame.Frame) ([]engine.Cell, error) {
	second := other.(normals)
	var correlations [3]float64
	for class, l := range n.lines {
		correlations[class] = stat.Correlation(l.Residuals, second.lines[class].Residuals, l.counts)
	}
	firsts, err := n.sloped(at)
	if err != nil {
		return nil, err
	}
	seconds, err := second.sloped(at)
	var cells []engine.Cell
	for i, v := range seconds {
		a, b := firsts[i].estimate(n.Level), v.estimate(n.Level)
		se := math.Sqrt(max(0, a.SE*a.SE+b.SE*b.SE-2*firsts[i].covariance(v, correlations)))
		margin := num.CriticalZ(n.Level) * se
		limits := interval.Difference(a, b, se).Holding(a.Value - b.Value - margin).Holding(a.Value - b.Value + margin)
		cells = append(cells, cellOf(interval.Estimate{Value: a.Value - b.Value, SE: se, Limits: limits}))
	}
	return cells, err
}

func fitNormals(f *fit, o *analysis.Options) error {
	if err := f.readResamples(o); err != nil {
		return err
	}
	for _, mk := range f.Results {
		lines, err := f.newLines(mk)
		if err != nil {
			return err
		}
		f.estimators = append(f.estimators, normals{f.targetOf([3]engine.Model{lines[0], lines[1], lines[2]}), lines})
	}
	f.normal = true
	model := map[tidy.Target]string{tidy.Pooled: "normal distribution", tidy.Conditional: "linear model with normal errors"}[f.Target]
	f.account.Estimator = f.estimated("from a "+model+" in each class (Xiong et al. 2006)", xiong2006)
	f.account.Limits = tidy.Say("The volume has a " + words.Percent(f.Level) + " confidence interval by the delta " +
		"method, on the logit scale.")
	if draws := f.ensemble.Draws; draws > 0 {
		f.account.Limits = append(f.account.Limits, tidy.Say(fmt.Sprintf("Those of thresholds and their rates come "+
			"from %d generalized pivots (Weerahandi 1993; seed %d); "+
			"rocbook lowers a chosen pair's lower ends by its optimism.", draws, f.Seed), tidy.Weerahandi1993)...)
	}
	return nil
}

func fitLinear(f *fit, o *analysis.Options) error {
	model := linear.ErrorsKey.Get(o)
	f.Needs.Title += " with " + string(model) + " errors"
	if model == linear.NormalErrors {
		return fitNormals(f, o)
	}
	if len(f.Results) > 1 {
		return fault.Usagef("markers are compared under normal errors only: leave out {Errors|--errors}")
	}
	if err := f.readResamples(o); err != nil {
		return err
	}
	lines, err := f.newLines(f.Marker())
	if err != nil {
		return err
	}
	var models [3]engine.Model
	for class, l := range lines {
		if l.Resamples, err = l.Bootstrap(f.Run, f.ensemble.Draws, l.seed); err != nil {
			return err
		}
		models[class] = l.Model
	}
	f.estimators = []estimator{f.percentilesOf(f.targetOf(models), true)}
	f.account.Estimator = f.estimated("from a linear model in each class, with its residuals as the errors")
	if f.account.Limits = f.drawn().DrawSentences("Intervals"); f.ensemble.Draws > 1 {
		f.account.Limits = append(f.account.Limits, tidy.Say("The volume has instead the score interval "+
			"of Newcombe (2006), which rocbook scales to its variance in those resamples.", tidy.Newcombe2006)...)
	}
	return nil
}
