package band

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/generalized"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Add returns the result with a simultaneous band in place of the pointwise limits of its curve.
func Add(r analysis.Result, kind tidy.BandKind, opts ...analysis.Option) analysis.Result {
	if r.Err() != nil {
		return r
	}
	o := analysis.NewOptions(opts...)
	o.Subject = "the " + strings.ToUpper(string(kind)) + " band"
	if err := cmp.Or(fault.OneOf("band", kind, ellKind, psnKind, jmsKind, dekKind), o.Invalid(), admitBand(r.Fit, kind, o.Subject)); err != nil {
		return analysis.FailedResult(err)
	}
	f := r.Fit.Branch("band", string(kind))
	b, err := buildBand(f.Study, kind, f.Ensemble.Draws, o)
	if err != nil {
		return analysis.FailedResult(err)
	}
	f.Key, f.Info.Band = o.Extend(f.Key), kind
	f.Curves, f.MoreRows = banded{generalized.Bare(f, asksCurve), b}, slices.Concat(f.MoreRows, bandRows(kind, b))
	f.Account.Limits = slices.Concat(f.Account.Limits, bandSentences[kind])
	return f.Result().Named(r.Info().Name)
}

func admitBand(f *analysis.Fit, kind tidy.BandKind, subject string) error {
	err := generalized.NeedsPlain(f, subject, kind != dekKind, kind == dekKind)
	if kind == ellKind && f.Account.Counted && f.Target == tidy.Pooled || kind == dekKind && f.Account.Binormal {
		err = nil // It honours every design that the fit does.
	}
	units := f.Design.Units()
	switch {
	case err != nil:
		return err
	case f.Info.Band != "":
		return fault.Usagef("the result already has a band: ask the fit itself for another")
	case f.Direction == tidy.Both && kind != psnKind && kind != ellKind:
		return fault.Usagef("%s cannot honour the direction %q: ELL does, for the empirical curve", subject, tidy.Both)
	case min(units[0], units[1]) < 2:
		return errTooFew
	case kind == ellKind:
		return nil
	case kind == psnKind && f.Tallied:
		return fault.Errorf("%s has a step for each control, and the counts in %q are too large for that: "+
			"{Band(ELL)|--band ell} takes any counts", subject, f.Counts)
	}
	return f.NeedsMeasurements(subject)
}

func buildBand(s *study.Study, kind tidy.BandKind, draws int, o *analysis.Options) (*Band, error) {
	switch kind {
	case ellKind:
		return ellBand(s, o)
	case dekKind:
		return dekBand(s, o)
	}
	simulated := Simulation{Run: s.Run, Seed: s.SeedFor("band"), Draws: analysis.DrawsKey.Fallback(draws).Get(o), Level: s.Level}
	if simulated.Draws < 2 {
		return nil, fault.Usagef("%s is simulated, so {Draws|--draws} must be at least 2", o.Subject)
	}
	analysis.NoteFewDraws(s, engine.Ensemble{Draws: simulated.Draws, Level: s.Level})
	warnOfHeavyTies(s, o.Subject)
	if kind == jmsKind {
		return jmsBand(s, simulated, o)
	}
	return psnBand(s, simulated, o)
}

func ellBand(s *study.Study, o *analysis.Options) (*Band, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	if s.Direction == tidy.Both {
		ends := generalized.EndsOf(s)()
		return ELL(ends.Bracket.Curve, ends.Table.LocalLevel(s.Level)), nil
	}
	table := analysis.IntervalTable(s)
	return ELL(table.Curve, table.LocalLevel(s.Level)), nil
}

// useELL ends the warnings of the other bands.
const useELL = " Use the band that keeps its level: Empirical().Band(roc.ELL) (--band ell)."

// isSkewed reports whether either group has a skewness beyond ±1.
func isSkewed(s *study.Study) bool {
	y := s.Marker().Y
	return math.Abs(stat.Skew(y[0], s.Tallies(0))) > 1 || math.Abs(stat.Skew(y[1], s.Tallies(1))) > 1
}

func psnBand(s *study.Study, simulated Simulation, o *analysis.Options) (*Band, error) {
	psn := PSN{
		Simulation: simulated, TwoSided: s.Direction == tidy.Both,
		Smoothing: SmoothingKey.Get(o), Alpha1: Alpha1Key.Get(o),
	}
	if psn.Alpha1 > 1-s.Level+1e-12 {
		return nil, fault.Usagef("{BandAlpha1|--band-alpha1} is %v, more than 1 minus the level %v", psn.Alpha1, s.Level)
	}
	if err := o.Check(); err != nil {
		return nil, err
	}
	samples := s.SortedSamples()
	switch {
	case psn.TwoSided:
		s.Warnf(tidy.Undercoverage, "The PSN band does not allow for the generalized curve's upward bias, "+
			"and falls far short of its level: it covered 0.06 in a simulation."+useELL)
	case curve.NewStep(samples[0], samples[1]).AUC() > 0.85 || min(s.Size[0], s.Size[1]) < 20:
		s.Warnf(tidy.Undercoverage, "The PSN band is too narrow for a curve so near the corner, or a group so small: "+
			"at the level 0.95 it covered from 0.1 to 0.9 in simulations."+useELL)
	case min(s.Size[0], s.Size[1]) < 50:
		s.Notef("With fewer than 50 subjects in a group the PSN band tends to be a little too narrow.")
	}
	return psn.Band(s.Marker().Y[0], s.Marker().Y[1])
}

func jmsBand(s *study.Study, simulated Simulation, o *analysis.Options) (*Band, error) {
	over := RangeKey.Get(o)
	if err := o.Check(); err != nil {
		return nil, err
	}
	s.Notef("The JMS band is built over FPF %v to %v. Beyond that it says only that the curve does not fall.", over[0], over[1])
	if isSkewed(s) && min(s.Subjects()[0], s.Subjects()[1]) >= 50 { // In smaller groups its added subjects make up for that.
		s.Warnf(tidy.Undercoverage, "%s is skewed, and the JMS band, which rests on kernel densities, is then too narrow: "+
			"at the level 0.95 it covered as little as 0.88 in simulations."+useELL, s.Marker().Name())
	}
	jms := JMS{Simulation: simulated, From: over[0], To: over[1], Counts: [2][]float64{s.Tallies(0), s.Tallies(1)}}
	return jms.Band(s.Marker().Y[0], s.Marker().Y[1])
}

func dekBand(s *study.Study, o *analysis.Options) (*Band, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	if isSkewed(s) {
		s.Warnf(tidy.Undercoverage, "%s is skewed, and the DEK band holds only if the marker is normal in both groups: "+
			"for a log-normal one it almost never did."+useELL, s.Marker().Name())
	} else {
		s.Notef("The DEK band holds only if the marker is normal in both groups.")
	}
	warnOfHeavyTies(s, o.Subject)
	controlMean, controlSD := curve.TalliedMeanSD(s.Marker().Y[0], s.Tallies(0))
	caseMean, caseSD := curve.TalliedMeanSD(s.Marker().Y[1], s.Tallies(1))
	return DEK((caseMean/2-controlMean/2)/caseSD*2, controlSD/caseSD, s.Subjects()[0], s.Subjects()[1], s.Level)
}

// warnOfHeavyTies warns if one value is shared by a tenth of a group, and by five subjects.
func warnOfHeavyTies(s *study.Study, subject string) {
	for _, sample := range s.SortedSamples() {
		for k := range sample.Values {
			if count := sample.Below[k+1] - sample.Below[k]; count >= max(5, sample.Total()/10) {
				s.Warnf(tidy.Undercoverage, "Many results of %s are equal, but %s assumes a continuous marker: "+
					"for one with five values it covered under 0.85 in some simulations."+useELL, s.Marker().Name(), subject)
				return
			}
		}
	}
}

func bandRows(kind tidy.BandKind, b *Band) []tidy.Row {
	area := tidy.ExactRow("band_area", "", b.Area())
	area.Detail = strings.ToUpper(string(kind))
	rows := []tidy.Row{area}
	for i, term := range map[tidy.BandKind][]string{ellKind: {"local_level"}, psnKind: {"c1", "c2"}, jmsKind: {"K"}, dekKind: {"q"}}[kind] {
		row := tidy.ExactRow("critical", "", b.Critical[i])
		row.Term = term
		rows = append(rows, row)
	}
	if kind == psnKind {
		rows = append(rows, tidy.ExactRow("alpha1", "", b.Alpha1))
	}
	return rows
}

// banded is a target whose curve has the limits of a band, and so needs no resampling.
type banded struct {
	engine.Target
	band *Band
}

func asksCurve(q engine.Question) bool { return q.Kind == engine.TPFAt }

func (t banded) Ask(run work.Run, at frame.Frame, questions []engine.Question) ([]engine.Answer, error) {
	answers, err := t.Target.Ask(run, at, questions)
	if err != nil {
		return nil, err
	}
	for i, q := range questions {
		for j := 0; asksCurve(q) && j < len(q.Grid); j++ {
			cell := &answers[i].Cells[j]
			cell.Lower, cell.Upper = t.band.At(q.Grid[j])
			cell.SE = t.band.SDAt(q.Grid[j])
		}
	}
	return answers, nil
}
