package verification

import (
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/syntax"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/formula"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// partlyVerified is the outcome of two classes that are known only for some.
const partlyVerified study.OutcomeKind = "partly verified"

// A Sample is a study of one marker in which the rows without a status were not verified.
// Its models number the subjects in the order of the rows in use.
type Sample struct {
	*study.Study
	*Models
	formula formula.Formula
	rows    frame.Frame
}

// Read takes the rows that have the marker and the terms of the option Verification. Fit then fits their models.
func Read(a study.Spec, needs study.Needs, o *analysis.Options) (*Sample, error) {
	if !FormulaKey.Given(o) {
		example := syntax.Quote(a.Markers[0]) + " + age"
		return nil, fault.Usagef("say what the choice to verify rested on, "+
			"as in {Verification(%[1]q)|--verification %[2]s}", example, words.Argument(example))
	}
	terms := a.WithFormula(tidy.Adjusted, FormulaKey.Get(o))
	if err := terms.Err(); err != nil {
		return nil, err
	}
	whole, err := study.ReadWhole(a)
	if err != nil {
		return nil, err
	}
	columns := terms.CovariatesOf(0)
	if slices.Contains(columns, whole.Status) {
		return nil, fault.Usagef("the formula of {Verification|--verification} holds the status %q", whole.Status)
	}
	needs.Outcome = partlyVerified
	p := &Sample{Study: study.Begin(whole.Spec, needs), Models: &Models{correction: CorrectionKey.Get(o)},
		formula: terms.Formula}
	if !slices.Contains(columns, a.Markers[0]) {
		p.Warnf(tidy.MissingTerm, "The formula of verification lacks %s. If its result bore on who was verified, or "+
			"says anything of the status, these numbers are biased: add it, as in %q.", a.Markers[0],
			a.Markers[0]+" + "+p.formula.String())
	}
	columns = lists.AddNew(columns, a.Markers[0])
	p.AddTexts(p.Data.Select(append(slices.Clip(columns), p.Status)...).Notes()...)
	p.Add(whole.Notes...)
	p.Key = o.Extend(study.WithColumns(p.ContentKey(), p.Data, columns))
	return p, p.takeRows(whole.Membership, columns)
}

func (p *Sample) takeRows(status []int8, names []string) error {
	columns := lists.Map(names, p.Data.Col)
	p.Membership = make([]int8, len(status))
	var counts [3]int // the unverified, controls and cases
	var dropped int
	for i, class := range status {
		if slices.ContainsFunc(columns, func(col frame.Column) bool { return col.Missing(i) }) {
			p.Membership[i], dropped = study.Dropped, dropped+p.SubjectsIn(i)
			continue
		}
		p.verified, p.diseased = append(p.verified, class != study.Dropped), append(p.diseased, class == 1)
		counts[class+1] += p.SubjectsIn(i)
	}
	switch {
	case min(counts[1], counts[2]) == 0:
		return fmt.Errorf("the rows that have %s hold %s and %s", words.List(names, "and"),
			words.Counted(counts[1], "verified control"), words.Counted(counts[2], "verified case"))
	case counts[0] == 0:
		p.Notef("Every row has a status, so there is nothing to correct. Leave %s empty for those who were not verified.",
			p.Status)
	}
	if dropped > 0 {
		p.Notef("%s dropped for lack of %s.", words.Counted(dropped, "row"), words.List(names, "or"))
	}
	p.rows, p.counts = p.Data.Select(names...).Take(p.Rows(0)), p.Tallies(0)
	p.Outcome.Rows = []tidy.Row{
		tidy.ExactRow("n", tidy.Controls, float64(counts[1])), tidy.ExactRow("n", tidy.Cases, float64(counts[2])),
		tidy.ExactRow("unverified", "", float64(counts[0])), tidy.ExactRow("missing", "", float64(dropped)),
	}
	p.Outcome.Words = fmt.Sprintf("in %d subjects, of whom %d were verified as controls and %d as cases (%s = %s)",
		counts[0]+counts[1]+counts[2], counts[1], counts[2], p.Status, p.CaseValue)
	return nil
}

// Known reports whether a subject was verified, and if so whether as a case.
func (p *Sample) Known(i int) (verified, diseased bool) { return p.verified[i], p.diseased[i] }

// OnResultAlone reports whether the formula holds only the marker, and that has two values.
func (p *Sample) OnResultAlone() bool {
	values, _, err := study.StatusCodes(p.rows.Col(p.Markers[0]))
	return err == nil && len(values) == 2 && len(p.formula.Columns()) == 1 && len(p.rows.Names()) == 1
}

// Fit fits the two models, and says where they are weak.
func (p *Sample) Fit() error {
	design, err := p.formula.TalliedDesign(p.rows, p.counts, true)
	if err != nil {
		return err
	}
	x, err := design.Matrix(p.rows)
	if err != nil {
		return err
	}
	p.AddTexts(design.Notes()...)
	m, err := FitModels(x, design.Names(), p.verified, p.diseased, p.counts, p.correction)
	if err != nil {
		return fmt.Errorf("%w: some kind of subject may never have been verified", err)
	}
	p.Models = m
	p.warnOfSlimChances()
	return p.Run.Err()
}

// warnOfSlimChances warns if one subject in a hundred had almost no chance of being verified.
func (p *Sample) warnOfSlimChances() {
	const slim = 0.03
	var all, subjects, seen int
	for i, verified := range p.verified {
		count := int(p.Count(i))
		all += count
		if p.Chance(i) < slim {
			subjects += count
			if verified {
				seen += count
			}
		}
	}
	if 100*float64(subjects) >= float64(all) {
		p.Warnf(tidy.FewSubjects, "%d of %d subjects had a chance under %s of being verified, and %d of them were. What is "+
			"said of them rests on the models, and may be far off. Compare Correction (--correction) fi with ipw, "+
			"or leave such subjects out with Where (--where).", subjects, all, words.Percent(slim), seen)
	}
}
