package roc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Screen holds one fit for each marker or subgroup. Markers stand in order of falling AUC, within
// each subgroup if there are both. It is immutable. A failed screen prints as its error.
type Screen struct {
	entries []entry
	// head has the title, the Info, and the rows and notes that belong to no single fit.
	head Table
}

type entry struct {
	name string
	fit  Result
	// rank is 0 where there is nothing to rank, or no single AUC to rank by.
	rank int
}

// Each fits every one of the [Analysis.Markers], in every subgroup of [Analysis.By], by a method and its options:
//
//	roc.Fit(df).Markers("bmi", "waist", "glucose").Each(roc.Analysis.Empirical)
//	roc.Fit(df).Marker("bmi").By("gender").Each(roc.Analysis.BNP, roc.Draws(2000))
//
// Each fit is the one that the marker or subgroup would get alone, on its own complete rows.
// The status is settled once, and a marker has one direction in all subgroups.
func (a Analysis) Each(fitMethod func(Analysis, ...Option) Result, opts ...Option) Screen {
	if fitMethod == nil {
		return failedScreen(cmp.Or(a.Err(), usagef("Each needs a method, such as roc.Analysis.Empirical")))
	}
	if err := a.admit(anyMethod); err != nil {
		return failedScreen(err)
	}
	whole := &study{Analysis: a}
	for _, step := range []func() error{whole.readStatus, whole.checkRoles, whole.checkWeights} {
		if err := step(); err != nil {
			return failedScreen(err)
		}
	}
	return whole.screen(whole.notes, func(single Analysis) Result { return fitMethod(single, opts...) },
		func(single Analysis) (*study, error) { return single.prepare(anyMethod, newOptions(nil)) })
}

func failedScreen(err error) Screen { return Screen{head: failedTable(err)} }

// anyMethod admits whatever some method can take.
var anyMethod = method{name: "empirical", targets: []Target{Pooled, Conditional, Adjusted}, scale: ranks, twoSided: true, designs: true, several: true}

// screen fits every marker in every subgroup. read prepares one marker on the whole data, to choose its direction.
func (a Analysis) screen(notes []string, fitOne func(Analysis) Result, read func(Analysis) (*study, error)) (s Screen) {
	s.head.body.Notes = notes
	singles, err := a.singleMarkers(&s.head.body, read)
	groups, missing := make([]subgroup, 1), 0
	if err == nil && a.by != "" {
		groups, missing, err = a.subgroups()
	}
	if err != nil {
		return failedScreen(err)
	}
	if missing > 0 {
		s.head.body.Notes = addNotes(s.head.body.Notes, a.data.Select(a.by).Notes()...)
		s.head.body.notef("%s without a value of %s dropped.", counted(missing, "row"), a.by)
	}
	for _, g := range groups {
		entries, err := a.fitSubgroup(g, singles, fitOne)
		if err != nil {
			return failedScreen(err)
		}
		s.entries = append(s.entries, entries...)
		if slices.ContainsFunc(entries, func(e entry) bool { return !slices.Equal(e.fit.fit.membership, entries[0].fit.fit.membership) }) {
			s.head.body.notef("The markers lack different rows, so their areas describe different subjects. A paired comparison uses the rows that have them all.")
		}
	}
	s.describe(a)
	return s
}

// fitSubgroup returns the ranked fits of the markers in a subgroup, or in the whole data if it has no rows.
func (a Analysis) fitSubgroup(g subgroup, singles []Analysis, fitOne func(Analysis) Result) (entries []entry, err error) {
	for _, single := range singles {
		if g.rows != nil {
			single.data = a.data.Take(g.rows)
		}
		fit := fitOne(single)
		if err := fit.Err(); err != nil {
			return nil, a.blame(single.markers[0], g.level, err)
		}
		entries = append(entries, entry{name: a.entryName(single.markers[0], g.level), fit: fit})
	}
	return entries, rankByAUC(entries)
}

// singleMarkers returns the analysis of each marker, with the direction that its subgroups share.
func (a Analysis) singleMarkers(out *content, read func(Analysis) (*study, error)) ([]Analysis, error) {
	singles := make([]Analysis, len(a.markers))
	for i, name := range a.markers {
		single := a
		single.markers, single.by = []string{name}, ""
		if a.direction == Auto && a.by != "" {
			s, err := read(single)
			if err != nil {
				return nil, err
			}
			single.direction = s.describe(anyMethod).Direction
			rows := s.directionRows
			if len(a.markers) > 1 {
				rows = entry{name: name}.rows(rows)
			}
			out.add(content{Rows: rows, Notes: s.notes[len(s.notes)-1:]})
		}
		singles[i] = single
	}
	return singles, nil
}

// checkWeights finds a bad weight while rows still have their numbers in the whole data.
func (s *study) checkWeights() error {
	if s.weights != "" {
		s.dropMissing(s.weights)
	}
	return s.dropUnweighted()
}

func (a Analysis) entryName(marker, level string) string {
	switch {
	case a.by == "":
		return marker
	case len(a.markers) == 1:
		return level
	}
	return marker + ", " + level
}

// blame names the marker and the subgroup whose data a fit failed on.
func (a Analysis) blame(marker, level string, err error) error {
	switch {
	case a.run.Err() != nil || isUsage(err):
		return err
	case a.by == "":
		return fmt.Errorf("%s: %w", marker, err)
	case strings.Contains(err.Error(), " in row "):
		return fmt.Errorf("%s in the subgroup %s = %s, counting its rows alone: %w", marker, a.by, level, err)
	}
	return fmt.Errorf("%s in the subgroup %s = %s: %w", marker, a.by, level, err)
}

// rankByAUC sorts fits that each have one AUC. Equal areas share a rank.
func rankByAUC(entries []entry) error {
	if info := entries[0].fit.Info(); len(entries) == 1 || info.Target == Conditional || info.HorizonCount > 1 {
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
		if entries[i].rank = i + 1; i > 0 && areas[entries[i].name] == areas[entries[i-1].name] {
			entries[i].rank = entries[i-1].rank
		}
	}
	return nil
}

func (s *Screen) describe(a Analysis) {
	info := s.entries[0].fit.Info()
	info.Marker = listOf(a.markers, "and")
	if slices.ContainsFunc(s.entries, func(e entry) bool { return e.fit.Info().Direction != info.Direction }) {
		info.Direction = Auto
	}
	subject := a.markersInBrief()
	if a.by != "" {
		subject += " by " + a.by
	}
	kind := map[Target]string{Conditional: "Covariate-specific ", Adjusted: "Covariate-adjusted "}[info.Target]
	s.head.info, s.head.title = info, fmt.Sprintf("%sROC curves of %s: %s", kind, subject, info.Title)
}

// Err returns the reason why some fit failed, or nil.
func (s Screen) Err() error { return s.head.made().Err() }

// Info says what was fitted.
func (s Screen) Info() Info { return s.head.info }

// Notes returns the notes of [Screen.Summary].
func (s Screen) Notes() []string { return s.Summary().Notes() }

// String returns the summary as plain text, or the error.
func (s Screen) String() string { return s.Summary().String() }

// Names lists the fits in order: by marker, by subgroup, or as "marker, subgroup" if there are several of both.
func (s Screen) Names() []string { return collect(s.entries, func(e entry) string { return e.name }) }

// Fit returns the fit that has one of the [Screen.Names].
func (s Screen) Fit(name string) Result {
	if i := slices.Index(s.Names(), name); i >= 0 {
		return s.entries[i].fit
	}
	return failedResult(cmp.Or(s.Err(), usagef("there is no fit %q: choose from %s", name, listOf(quoted(s.Names()), "or"))))
}

// Summary returns the [Result.Summary] of every fit, as [Screen.Ask] joins them.
func (s Screen) Summary() Table { return s.Ask(Result.Summary) }

// Tidy returns the [Result.Tidy] of every fit, as [Screen.Ask] joins them.
func (s Screen) Tidy() Table { return s.Ask(Result.Tidy) }

// Ask puts a question to every fit, as in Ask(roc.Result.AUC), and joins the answers. Each row has its fit's name
// as its term, followed by ": " and its own term if it has one. An answer with an AUC gets the marker's rank.
func (s Screen) Ask(question func(Result) Table) Table {
	if s.Err() != nil || question == nil {
		return failedTable(cmp.Or(s.Err(), usagef("Ask needs a question, such as roc.Result.AUC")))
	}
	answers, remarks := make([]Table, len(s.entries)), map[string]int{}
	for i, e := range s.entries {
		if answers[i] = question(e.fit); isUsage(answers[i].err) {
			return answers[i]
		} else if err := answers[i].err; err != nil {
			return failedTable(fmt.Errorf("%s: %w", e.name, err))
		}
		for _, note := range answers[i].body.Notes {
			remarks[note]++
		}
	}
	out := s.head
	out.body.Rows = slices.Concat(out.body.Rows, answers[0].Select("prevalence").body.Rows)
	for i, e := range s.entries {
		out.body.Rows = append(out.body.Rows, e.rows(answers[i].body.Rows)...)
		for _, note := range answers[i].body.Notes {
			if remarks[note] < len(s.entries) {
				note = e.name + ": " + note
			}
			out.body.Notes = addNotes(out.body.Notes, note)
		}
	}
	return out
}

// rows returns an answer's rows under the entry's name.
func (e entry) rows(answer []Row) []Row {
	var rows []Row
	if e.rank > 0 && slices.ContainsFunc(answer, func(r Row) bool { return r.Quantity == "auc" }) {
		rows = append(rows, termed(e.name, exactRow("rank", "", float64(e.rank))))
	}
	for _, row := range answer {
		if row.Quantity == "prevalence" { // It belongs to the question, not to a fit.
			continue
		}
		if row.Term != "" {
			row.Term = ": " + row.Term
		}
		rows = append(rows, termed(e.name+row.Term, row))
	}
	return rows
}

func isUsage(err error) bool { return errors.Is(err, ErrUsage) }
