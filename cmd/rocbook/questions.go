package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/roc"
)

// A question returns the table with the rows that its flags ask of the fit; unchanged if none was given.
type question func(fit roc.Result, table roc.Table) roc.Table

// A questionFlags adds flags to a command. Once they are parsed, and before any fit,
// the function that it returns checks them and gives their question.
type questionFlags func(cmd *cobra.Command) func() (question, error)

// addQuestionFlags joins several sets of flags into one question.
func addQuestionFlags(cmd *cobra.Command, sets ...questionFlags) func() (question, error) {
	defer section(cmd, questionSection)()
	var parsers []func() (question, error)
	for _, set := range sets {
		parsers = append(parsers, set(cmd))
	}
	return func() (question, error) {
		var questions []question
		for _, parse := range parsers {
			q, err := parse()
			if err != nil {
				return nil, err
			}
			questions = append(questions, q)
		}
		return func(fit roc.Result, table roc.Table) roc.Table {
			for _, q := range questions {
				if q != nil && table.Err() == nil {
					table = q(fit, table)
				}
			}
			return table
		}, nil
	}
}

// under gives some sets of flags a heading of their own in help.
func under(title string, sets ...questionFlags) []questionFlags {
	return lists.Map(sets, func(set questionFlags) questionFlags {
		return func(cmd *cobra.Command) func() (question, error) {
			defer section(cmd, title)()
			return set(cmd)
		}
	})
}

// switchQuestion is a flag without a value that adds one answer.
func switchQuestion(name, usage string, ask func(roc.Result) roc.Table) questionFlags {
	return func(cmd *cobra.Command) func() (question, error) {
		on := cmd.Flags().Bool(name, false, usage)
		return func() (question, error) {
			if !*on {
				return nil, nil
			}
			return adding(ask), nil
		}
	}
}

// adding returns the question that appends an answer to the table.
func adding(ask func(roc.Result) roc.Table) question {
	return func(fit roc.Result, table roc.Table) roc.Table { return table.With(ask(fit)) }
}

func partialAreaFlags(cmd *cobra.Command) func() (question, error) {
	parse := addRangeFlags(cmd,
		"a partial area over the `RANGE` fpf=0.1, tpf=0.8 or fpf=0.1,0.4, on the --pauc-scale; repeatable")
	return func() (question, error) {
		ranges, scale, err := parse()
		return func(fit roc.Result, table roc.Table) roc.Table {
			for _, over := range ranges {
				table = table.With(fit.PartialAUC(over, scale))
			}
			return table
		}, err
	}
}

// addRangeFlags adds --pauc and --pauc-scale, and returns the function that reads them.
func addRangeFlags(cmd *cobra.Command, usage string) func() ([]roc.Range, roc.AreaScale, error) {
	texts := cmd.Flags().StringArray("pauc", nil, usage)
	scale := cmd.Flags().String("pauc-scale", string(roc.Normalised),
		"the `SCALE` of partial areas: normalised, raw or mcclish")
	offer(cmd, "pauc", "fpf=", "tpf=")
	offer(cmd, "pauc-scale", "normalised", "raw", "mcclish")
	return func() ([]roc.Range, roc.AreaScale, error) {
		if len(*texts) == 0 && anyGiven(cmd, "pauc-scale") {
			return nil, "", usagef("--pauc-scale needs --pauc")
		}
		var ranges []roc.Range
		for _, text := range *texts {
			over, ok := parseRange(text)
			if !ok {
				return nil, "", usagef("--pauc takes fpf=0.1, tpf=0.8 or fpf=0.1,0.4, not %q", text)
			}
			ranges = append(ranges, over)
		}
		return ranges, roc.AreaScale(*scale), nil
	}
}

// parseRange reads fpf=U, tpf=V, or either with two bounds.
func parseRange(text string) (roc.Range, bool) {
	rate, list, _ := strings.Cut(strings.ToLower(text), "=")
	bounds, err := analysis.ParseNumbers(list)
	if rate == "tpf" {
		return roc.TPF(bounds...), err == nil
	}
	return roc.FPF(bounds...), err == nil && rate == "fpf"
}

func thresholdFlags(cmd *cobra.Command) func() (question, error) {
	cmd.Flags().StringArray("threshold", nil, "the operating point by the `CRITERION` youden, closest, fpf=0.3, "+
		"tpf=0.9 or cost=R (a false negative costs R false positives); repeatable")
	offer(cmd, "threshold", "youden", "closest", "fpf=", "tpf=", "cost=")
	cmd.Flags().Float64("prevalence", 0,
		"the prevalence `P` of the disease, for --threshold cost and for predictive values")
	return func() (question, error) {
		criteria, err := givenCriteria(cmd)
		return func(fit roc.Result, table roc.Table) roc.Table {
			return table.With(lists.Map(criteria, fit.Threshold)...)
		}, err
	}
}

// givenPrevalence returns the value of --prevalence, or nothing if it was not given.
func givenPrevalence(cmd *cobra.Command) []float64 {
	if !anyGiven(cmd, "prevalence") {
		return nil
	}
	prevalence, _ := cmd.Flags().GetFloat64("prevalence") // It is declared as one.
	return []float64{prevalence}
}

// givenCriteria returns the distinct criteria of --threshold, which a command need not have.
func givenCriteria(cmd *cobra.Command) (criteria []roc.Criterion, err error) {
	texts, _ := cmd.Flags().GetStringArray("threshold")
	for _, text := range lists.AddNew(nil, texts...) {
		criterion, err := parseCriterion(cmd, text)
		if err != nil {
			return nil, err
		}
		criteria = append(criteria, criterion)
	}
	return criteria, nil
}

func parseCriterion(cmd *cobra.Command, text string) (roc.Criterion, error) {
	if over, ok := parseRange(text); ok {
		return over, nil
	}
	if optimum := roc.Optimum(strings.ToLower(text)); optimum == roc.Youden || optimum == roc.Closest {
		return optimum, nil
	}
	ratioText, isCost := strings.CutPrefix(text, "cost=")
	ratio, err := analysis.ParseNumber(ratioText)
	if !isCost || err != nil {
		return nil, usagef("--threshold takes youden, closest, fpf=0.3, tpf=0.9 or cost=R, not %q", text)
	}
	prevalence := givenPrevalence(cmd)
	if prevalence == nil {
		return nil, usagef("--threshold cost needs --prevalence")
	}
	return roc.Cost(ratio, prevalence[0]), nil
}

// addListFlag adds a flag that takes numbers, and returns the function that reads them; none if it was not given.
func addListFlag(cmd *cobra.Command, name, usage string) func() ([]float64, error) {
	texts := cmd.Flags().StringArray(name, nil, usage)
	return func() ([]float64, error) {
		if len(*texts) == 0 {
			return nil, nil
		}
		values, err := analysis.ParseNumbers(strings.Join(*texts, ","))
		if err != nil {
			return nil, usagef("--%s: %w", name, err)
		}
		return values, nil
	}
}

// listQuestion is a flag that adds the answer at a list of numbers.
func listQuestion(name, usage string, ask func(roc.Result, ...float64) roc.Table) questionFlags {
	return func(cmd *cobra.Command) func() (question, error) {
		parse := addListFlag(cmd, name, usage)
		return func() (question, error) {
			values, err := parse()
			if values == nil {
				return nil, err
			}
			return adding(func(fit roc.Result) roc.Table { return ask(fit, values...) }), nil
		}
	}
}

var specificityFlags = listQuestion("specificity-at", "the specificity at the TPFs `V1,V2,...`", roc.Result.Specificity)

// curveFlags puts the curve on another grid.
func curveFlags(cmd *cobra.Command) func() (question, error) {
	parse := listQuestion("curve-at", "the curve at the FPFs `P1,P2,...`, in place of 0, 0.01, ..., 1",
		roc.Result.Curve)(cmd)
	return func() (question, error) {
		add, err := parse()
		if add == nil {
			return nil, err
		}
		return func(fit roc.Result, table roc.Table) roc.Table { return add(fit, withoutCurve(table)) }, nil
	}
}

func withoutCurve(table roc.Table) roc.Table {
	return table.Filter(func(row roc.Row) bool { return row.Quantity != "roc" })
}

func differenceFlags(cmd *cobra.Command) func() (question, error) {
	text := cmd.Flags().String("difference", "",
		"the AUC at one covariate value minus that at another, as `COL=FIRST,SECOND`")
	return func() (question, error) {
		if *text == "" {
			return nil, nil
		}
		column, list, _ := strings.Cut(*text, "=")
		values := strings.Split(list, ",")
		if len(values) != 2 {
			return nil, usagef("--difference takes COL=FIRST,SECOND, not %q", *text)
		}
		return adding(func(fit roc.Result) roc.Table {
			return fit.Difference(roc.Grid(column+"="+values[0]), roc.Grid(column+"="+values[1]))
		}), nil
	}
}
