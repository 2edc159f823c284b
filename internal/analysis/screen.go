package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// A Screen holds one fit for each marker or subgroup. Markers stand in order of falling AUC, within
// each subgroup if there are both. It is immutable. A failed screen prints as its error.
type Screen struct {
	entries []entry
	// head has the title, the Info, and the rows and notes that belong to no single fit.
	head tidy.Table
}

type entry struct {
	name string
	fit  Result
	// rank is 0 where there is nothing to rank, or no single AUC to rank by.
	rank int
}

// Each fits every marker in every subgroup, as it would be fitted alone. The status is settled once,
// and a marker has one direction in all subgroups.
func Each(a study.Spec, fitOne func(study.Spec) Result) Screen {
	if fitOne == nil {
		return FailedScreen(cmp.Or(a.Err(), fault.Usagef("Each needs a method, such as roc.Analysis.Empirical")))
	}
	if err := a.Admit(AnyMethod); err != nil {
		return FailedScreen(err)
	}
	whole, err := study.ReadWhole(a)
	if err != nil {
		return FailedScreen(err)
	}
	read := func(single study.Spec) (*study.Study, error) { return study.Read(single, AnyMethod) }
	return ScreenOf(whole.Spec, whole.Notes, fitOne, read)
}

// FailedScreen returns the screen that stands for an error.
func FailedScreen(err error) Screen { return Screen{head: tidy.FailedTable(err)} }

// AnyMethod admits whatever some method can take.
var AnyMethod = study.Needs{
	Name: "empirical", Targets: study.EveryTarget, Scale: study.Ranks,
	TwoSided: true, Designs: true, Several: true,
}

// ScreenOf fits every marker in every subgroup. read prepares one marker on the whole data, to choose its direction.
func ScreenOf(
	a study.Spec, notes tidy.Notes, fitOne func(study.Spec) Result, read func(study.Spec) (*study.Study, error),
) (s Screen) {
	s.head.Notes = lists.AddNew(notes, a.DirectionNotes()...)
	singles, err := singleMarkers(a, &s.head.Content, read)
	groups, missing := make([]study.Subgroup, 1), 0
	if err == nil && a.By != "" {
		groups, missing, err = a.Subgroups()
	}
	if err != nil {
		return FailedScreen(err)
	}
	if a.By != "" {
		s.head.AddTexts(a.Data.Select(a.By).Notes()...)
	}
	if missing > 0 {
		s.head.Notef("%s without a value of %s dropped.", words.Counted(missing, "row"), a.By)
	}
	var firstLoss error
	for _, g := range groups {
		entries, losses, err := fitSubgroup(a, g, singles, fitOne)
		if err != nil {
			return FailedScreen(err)
		}
		for _, loss := range losses {
			firstLoss = cmp.Or(firstLoss, loss)
			s.head.Warnf(tidy.FewSubjects, "No curve for %s (%s).", loss, words.Counted(a.SubjectsAt(g.Rows), "row"))
		}
		s.entries = append(s.entries, entries...)
		differs := func(e entry) bool { return !slices.Equal(e.fit.Fit.Membership, entries[0].fit.Fit.Membership) }
		if slices.ContainsFunc(entries, differs) {
			s.head.Notef("The markers lack different rows, so their areas describe different subjects. " +
				"A paired comparison uses the rows that have them all.")
		}
	}
	if len(s.entries) == 0 {
		return FailedScreen(firstLoss)
	}
	s.describe(a)
	return s
}

// fitSubgroup returns the ranked fits of the markers in a subgroup, or in the whole data if it has no rows.
// A fit that the subgroup cannot support, as when it has a single class, is a loss and no error.
func fitSubgroup(
	a study.Spec, g study.Subgroup, singles []study.Spec, fitOne func(study.Spec) Result,
) (entries []entry, losses []error, err error) {
	for _, single := range singles {
		if g.Rows != nil {
			single = single.Take(g.Rows)
		}
		fit := fitOne(single)
		switch err := fit.Err(); {
		case err == nil:
			entries = append(entries, entry{name: entryName(a, single.Markers[0], g.Level), fit: fit})
		case g.Rows == nil, a.Run.Err() != nil, fault.IsUsage(err), fault.BlamesRow(err):
			return nil, nil, blame(a, single.Markers[0], g.Level, err)
		default:
			losses = append(losses, blame(a, single.Markers[0], g.Level, err))
		}
	}
	if len(entries) == 0 {
		return nil, losses, nil
	}
	return entries, losses, rankByAUC(entries)
}

// singleMarkers returns the analysis of each marker, with the direction that its subgroups share.
func singleMarkers(a study.Spec, out *tidy.Content, read func(study.Spec) (*study.Study, error)) ([]study.Spec, error) {
	singles := make([]study.Spec, len(a.Markers))
	for i, name := range a.Markers {
		single := a.Only(name, a.DirectionOf(name))
		single.By = ""
		if single.Direction == tidy.Auto && a.By != "" {
			s, err := read(single.WithMarkerScale(study.RawScale))
			if err != nil {
				return nil, err
			}
			single = single.Only(name, s.Describe().Direction)
			rows := s.DirectionRows
			if len(a.Markers) > 1 {
				rows = entry{name: name}.rows(rows)
			}
			remarks := s.Remarks() // The last is on the direction.
			out.Include(tidy.Content{Rows: rows, Notes: remarks[len(remarks)-1:]})
		}
		singles[i] = single
	}
	return singles, nil
}

func entryName(a study.Spec, marker, level string) string {
	switch {
	case a.By == "":
		return marker
	case len(a.Markers) == 1:
		return level
	}
	return marker + ", " + level
}

// blame names the marker and the subgroup whose data a fit failed on.
func blame(a study.Spec, marker, level string, err error) error {
	switch {
	case a.Run.Err() != nil || fault.IsUsage(err):
		return err
	case a.By == "":
		return fmt.Errorf("%s: %w", marker, err)
	}
	return fmt.Errorf("%s in the subgroup %s = %s: %w", marker, a.By, level, err)
}

// rankByAUC sorts fits that each have one AUC. Equal areas share a rank.
func rankByAUC(entries []entry) error {
	if info := entries[0].fit.Info(); len(entries) == 1 || info.Target == tidy.Conditional || info.HorizonCount > 1 {
		return nil
	}
	areas := map[string]float64{}
	for _, e := range entries {
		auc := e.fit.AUC()
		if err := auc.Err(); err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
		areas[e.name] = auc.First().Estimate
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(areas[b.name], areas[a.name]) })
	for i := range entries {
		entries[i].rank = i + 1
		if i > 0 && areas[entries[i].name] == areas[entries[i-1].name] {
			entries[i].rank = entries[i-1].rank
		}
	}
	return nil
}

func (s *Screen) describe(a study.Spec) {
	info := s.entries[0].fit.Info()
	info.Marker = words.List(a.Markers, "and")
	if slices.ContainsFunc(s.entries, func(e entry) bool { return e.fit.Info().Direction != info.Direction }) {
		info.Direction = tidy.Auto
	}
	subject := a.MarkersInBrief()
	if a.By != "" {
		subject += " by " + a.By
	}
	title := fmt.Sprintf("%ss of %s: %s", words.Capitalise(info.Target.Curve()), subject, info.Title)
	s.head.Source = tidy.Source{Title: title, Info: info, Account: s.account(a)}
}

// account joins those of the fits. Each has its own subjects, which the table counts.
func (s *Screen) account(a study.Spec) tidy.Account {
	account := s.entries[0].fit.Fit.Account
	account.Subjects, account.Estimator, account.Limits = study.Begin(a, AnyMethod).SubjectSentences(), nil, nil
	for _, e := range s.entries {
		own := e.fit.Fit.Account
		account.Estimator, account.Limits = append(account.Estimator, own.Estimator...), append(account.Limits, own.Limits...)
	}
	return account
}

// Err returns the reason why some fit failed, or nil.
func (s Screen) Err() error { return s.head.Made().Err() }

// Info says what was fitted.
func (s Screen) Info() tidy.Info { return s.head.Info }

// Names lists the fits in order: by marker, by subgroup, or as "marker, subgroup" if there are several of both.
func (s Screen) Names() []string { return lists.Map(s.entries, func(e entry) string { return e.name }) }

// Fit returns the fit that has one of the [Screen.Names].
func (s Screen) Fit(name string) Result {
	if i := slices.Index(s.Names(), name); i >= 0 {
		return s.entries[i].fit
	}
	choices := words.List(words.Quoted(s.Names()), "or")
	return FailedResult(cmp.Or(s.Err(), fault.Usagef("there is no fit %q: choose from %s", name, choices)))
}

// Summary returns the [Result.Summary] of every fit, as [Screen.Ask] joins them.
func (s Screen) Summary() tidy.Table { return s.Ask(Result.Summary) }

// Tidy returns the [Result.Tidy] of every fit, as [Screen.Ask] joins them.
func (s Screen) Tidy() tidy.Table { return s.Ask(Result.Tidy) }

// Ask puts a question to every fit, as in Ask(roc.Result.AUC), and joins the answers. Each row has its fit's name
// as its term, followed by ": " and its own term if it has one. An answer with an AUC gets the marker's rank.
func (s Screen) Ask(question func(Result) tidy.Table) tidy.Table {
	if s.Err() != nil || question == nil {
		return tidy.FailedTable(cmp.Or(s.Err(), fault.Usagef("Ask needs a question, such as roc.Result.AUC")))
	}
	answers, remarks := make([]tidy.Table, len(s.entries)), map[tidy.Note]int{}
	for i, e := range s.entries {
		answers[i] = question(e.fit)
		if fault.IsUsage(answers[i].Err()) {
			return answers[i]
		}
		if err := answers[i].Err(); err != nil {
			return tidy.FailedTable(fmt.Errorf("%s: %w", e.name, err))
		}
		for _, note := range answers[i].Notes {
			remarks[note]++
		}
	}
	out := s.head
	out.Rows = slices.Concat(out.Rows, answers[0].Select("prevalence").Rows)
	for i, e := range s.entries {
		out.Rows = append(out.Rows, e.rows(answers[i].Rows)...)
		for _, note := range answers[i].Notes {
			if remarks[note] < len(s.entries) {
				note.Text = e.name + ": " + note.Text
			}
			out.Add(note)
		}
		out.Methods = slices.Concat(out.Methods, answers[i].Methods)
	}
	return tidy.NewTable(out.Source, out.Content)
}

// rows returns an answer's rows under the entry's name.
func (e entry) rows(answer []tidy.Row) []tidy.Row {
	var rows []tidy.Row
	if e.rank > 0 && slices.ContainsFunc(answer, func(r tidy.Row) bool { return r.Quantity == "auc" }) {
		rows = append(rows, tidy.Termed(e.name, tidy.ExactRow("rank", "", float64(e.rank))))
	}
	for _, row := range answer {
		if row.Quantity == "prevalence" { // It belongs to the question, not to a fit.
			continue
		}
		if row.Term != "" {
			row.Term = ": " + row.Term
		}
		row.Source = 0
		rows = append(rows, tidy.Termed(e.name+row.Term, row))
	}
	return rows
}
