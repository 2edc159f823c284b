package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/binary"
	"github.com/rocbook/rocbook/roc"
)

func newBinary() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "binary (FILE --marker COL[=POSITIVE] ... | --table TP,FP,FN,TN)",
		Short: "Describe a yes-or-no test, or compare two",
		Long: `Give the two-by-two table of a yes-or-no test, with sensitivity, specificity, predictive
values, likelihood ratios and the diagnostic odds ratio.

Two --marker on the same subjects are compared, as are two groups of --by, or two --table.`,
		Example: `  rocbook binary --table 554,66,54,197 --prevalence 0.1
  rocbook binary pbc --marker hepato --marker spiders --status death --margin 0.1`,
		Args: cobra.MaximumNArgs(1),
	}
	end := section(cmd, whatSection)
	tables := cmd.Flags().StringArray("table", nil, "the four counts `TP,FP,FN,TN`, in place of a file; repeatable")
	end()
	what := addAnalysisFlags(cmd, "direction", "cond", "cond-cases", "adjust", "ordinal", "categories", "weights",
		"cluster")
	cmd.Flags().Lookup("marker").Usage = "a test and its positive result, as `COL[=POSITIVE]`; by " +
		"default 1 or true; repeatable"
	method := addMethodFlags(cmd, binary.Route, "", "")
	out := addOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if (len(args) == 0) == (len(*tables) == 0) {
			return usagef("give either a file with --marker, or --table")
		}
		a, err := fromTables(cmd, *tables)
		if err = cmp.Or(err, out.check()); err != nil {
			return err
		}
		if len(args) > 0 {
			positives := make([]any, len(what.markers))
			for i, text := range what.markers {
				what.markers[i], positives[i], _ = strings.Cut(text, "=")
			}
			method.options = append(method.options, roc.Positive(positives...))
			if a, err = what.build(cmd, args[0]); err != nil {
				return err
			}
		}
		result := a.Level(what.level).Binary(method.options...)
		return out.write(result.Tidy(), result)
	}
	return cmd
}

// fromTables reads --table, beside which the flags about a file mean nothing.
func fromTables(cmd *cobra.Command, texts []string) (a roc.Analysis, err error) {
	var tables []roc.TwoByTwo
	for _, text := range texts {
		n, err := analysis.ParseNumbers(text)
		if err != nil || len(n) != 4 {
			return a, usagef("--table takes four counts, as in 554,66,54,197 for TP,FP,FN,TN, not %q", text)
		}
		tables = append(tables, roc.TwoByTwo{TP: n[0], FP: n[1], FN: n[2], TN: n[3]})
	}
	ofFile := givenAboutData(cmd)
	if anyGiven(cmd, "verification") {
		ofFile = append(ofFile, "verification")
	}
	if len(tables) > 0 && len(ofFile) > 0 {
		return a, usagef("--%s needs a file, and cannot go with --table", ofFile[0])
	}
	return roc.FromTables(tables...), nil
}
