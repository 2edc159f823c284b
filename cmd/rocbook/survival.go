package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/survival"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/roc"
)

func newSurvival() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "survival FILE --marker COL --time COL --event COL --horizon H",
		Short: "Estimate the time-dependent ROC curve of a marker from censored follow-up",
		Long: `Estimate the cumulative/dynamic ROC curve: how well a marker tells those who have
the event by the horizon from those who outlast it.

FILE is a path, - for standard input, or the name of an example data set.
Several --marker are ranked in one table, and --by fits each subgroup.`,
		Example: `  rocbook survival pbc --marker bili --time time --event death --horizon 4000 --threshold youden
  rocbook survival pbc --marker bili --time time --event death --horizon 1000,2000,3000 --method ipcw
  rocbook survival pbc --marker bili --marker age --time time --event death --horizon auto --compare`,
		Args: oneFile,
	}
	end := section(cmd, whatSection)
	followUp := addFollowUpFlags(cmd)
	end()
	what := addAnalysisFlags(cmd, "status", "cond", "cond-cases", "adjust", "weights", "cluster")
	cmd.Flags().Lookup("direction").Usage = "the `SIDE` that points to an early event: higher, lower or auto"
	offer(cmd, "direction", "higher", "lower", "auto")
	onScale := addScaleFlag(cmd)
	method := addMethodFlags(cmd, survival.Route, "cox",
		"the `METHOD` for those censored by the horizon, from the list above; ipcw with --competing or --compare")
	end = section(cmd, questionSection)
	compare := cmd.Flags().Bool("compare", false, "test two or more markers at each horizon")
	end()
	concordance := switchQuestion("concordance", "add Harrell's C, and Uno's C up to the horizon",
		roc.Result.Concordance)
	questions := addQuestionFlags(cmd, concordance, partialAreaFlags, thresholdFlags, accuracyFlags, curveFlags,
		specificityFlags, checkFlag)
	patients := addPatientFlags(cmd, "judge the fit, and the rule of each --threshold, on the follow-up in `FILE`",
		"print the rows of `FILE` with the threshold (default youden), each patient's result and percentile "+
			"among controls")
	out := addOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !anyGiven(cmd, "method") && (*compare || anyGiven(cmd, "competing")) {
			method.name = survival.Counting
		}
		withFollowUp, followUpErr := followUp()
		ask, err := questions()
		if err = cmp.Or(followUpErr, method.check(), err, out.check()); err != nil {
			return err
		}
		a, err := what.build(cmd, args[0])
		if err == nil {
			err = patients.read(cmd, what.input, a)
		}
		if err != nil {
			return err
		}
		cohort := withFollowUp(onScale(a))
		if *compare {
			return compareCohort(cmd, cohort, method, out)
		}
		ask = patients.after(ask)
		answer := func(fit roc.Result) roc.Table { return ask(fit, out.tableOf(fit)) }
		fitMethod := func(v roc.SurvivalAnalysis, opts ...roc.Option) roc.Result {
			return v.Method(method.name, opts...)
		}
		if len(what.markers) > 1 || anyGiven(cmd, "by") {
			if patients.classify != "" || patients.validate != "" && anyGiven(cmd, "by") {
				return usagef("new patients take one fit: give one --marker, and no --by")
			}
			screen := cohort.Each(fitMethod, method.options...)
			return out.write(screen.Ask(answer), screen)
		}
		fit := fitMethod(cohort, method.options...)
		if patients.classify != "" {
			return out.writePatients(patients.classified(fit), fit)
		}
		return out.write(answer(fit), fit)
	}
	return cmd
}

func compareCohort(cmd *cobra.Command, cohort roc.SurvivalAnalysis, method *methodFlags, out *output) error {
	if method.name != survival.Counting {
		return usagef("--compare tests the areas of --method %s, not of %s", survival.Counting, method.name)
	}
	asked := append(givenUnder(cmd, questionSection, "compare", "concordance"), givenUnder(cmd, patientSection)...)
	if len(asked) > 0 {
		return usagef("--compare tests areas, and cannot honour --%s", asked[0])
	}
	if on, _ := cmd.Flags().GetBool("concordance"); on {
		method.options = append(method.options, roc.Concordance())
	}
	comparison := cohort.Compare(method.options...)
	return out.write(comparison.Tidy(), comparison)
}

// addFollowUpFlags adds the flags of the outcome. Its result checks them, and returns the step that applies them.
func addFollowUpFlags(cmd *cobra.Command) func() (func(roc.Analysis) roc.SurvivalAnalysis, error) {
	flags, time, event := cmd.Flags(), new(string), new(string)
	flags.Var(&once{text: time}, "time", "the `COL`umn of follow-up times")
	flags.Var(&once{text: event}, "event",
		"the column that tells events from censoring and the event's value, as `COL[=VALUE]`; by default 1 or true")
	horizons := flags.StringArray("horizon", nil,
		"the times `H1,H2,...` by which the event makes a case; auto follows the AUC along time")
	competing := flags.StringSlice("competing", nil, "the `VALUE`s of the event column that mark competing events")
	controls := flags.String("controls", string(roc.AllControls),
		"with --competing, the `KIND` of control: all without the event, or only the event-free")
	offer(cmd, "controls", string(roc.AllControls), string(roc.EventFree))
	return func() (func(roc.Analysis) roc.SurvivalAnalysis, error) {
		if *time == "" || *event == "" || len(*horizons) == 0 {
			return nil, usagef("give --time, --event and --horizon")
		}
		follow := roc.Analysis.SurvivalAlongTime
		if text := strings.Join(*horizons, ","); text != "auto" {
			times, err := analysis.ParseNumbers(text)
			if err != nil {
				return nil, usagef("--horizon: %w", err)
			}
			follow = func(a roc.Analysis, time, event string) roc.SurvivalAnalysis {
				return a.Survival(time, event, times...)
			}
		}
		return func(a roc.Analysis) roc.SurvivalAnalysis {
			a, column := withEvent(a, *time, *event)
			cohort := follow(a, *time, column)
			if anyGiven(cmd, "competing") {
				cohort = cohort.Competing(lists.Map(*competing, func(value string) any { return value })...)
			}
			if anyGiven(cmd, "controls") {
				cohort = cohort.Controls(roc.ControlKind(*controls))
			}
			return cohort
		}, nil
	}
}

// withEvent reads --event as a column if there is one of that name, and otherwise as COL=VALUE.
func withEvent(a roc.Analysis, time, event string) (withValue roc.Analysis, column string) {
	column, value, ok := strings.Cut(event, "=")
	switch {
	case !ok || a.Status(event).Err() == nil:
		return a, event
	case a.Survival(time, column, 0).Err() != nil: // The error is to name the event, and not a status.
		return a, column
	}
	return a.Status(column, value), column
}
