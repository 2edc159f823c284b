package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/surface"
	"github.com/rocbook/rocbook/roc"
)

// surfaceFlags are those that only "rocbook surface" has, with the shared ones that it needs.
type surfaceFlags struct {
	what                *analysisFlags
	method              *methodFlags
	out                 *output
	classes, scores, at []string
	criterion, cutoffs  string
	check               bool
	onScale             func(roc.Analysis) roc.Analysis
}

func newSurface() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "surface FILE --status COL (--marker COL --classes A,B,C | --score CLASS=COL ...)",
		Short: "Judge a marker in three ordered classes, or scores for any classes",
		Long: `Estimate the ROC surface of a marker in three ordered classes, and the volume under it.
Several --marker are compared on the rows that have them all.

Classes without an order have a --score each, and get Hand and Till's measure.
FILE is a path, - for standard input, or the name of an example data set.`,
		Example: `  rocbook surface pbc --marker bili --status stage --where "stage>1" --threshold youden --plot surface.png
  rocbook surface pbc --marker bili --marker protime --status stage --where "stage>1"`,
		Args: oneFile,
	}
	f, flags := new(surfaceFlags), cmd.Flags()
	end := section(cmd, whatSection)
	flags.StringSliceVar(&f.classes, "classes", nil,
		"the three classes `A,B,C`, the least diseased first; by default in the column's own order")
	flags.StringArrayVar(&f.scores, "score", nil,
		"a class and the column of its scores, as `CLASS=COL`; once for each class")
	end()
	f.onScale = addScaleFlag(cmd)
	f.what = addAnalysisFlags(cmd, "cond-cases", "adjust", "by", "weights", "cluster")
	flags.Lookup("status").Usage = "the `COL`umn of classes"
	flags.Lookup("direction").Usage = "the `SIDE` that points to a later class: higher, lower or auto"
	flags.Lookup("cond").Usage = "the `FORMULA` of a covariate-specific surface, such as \"gender + age\""
	offer(cmd, "direction", "higher", "lower", "auto")
	f.method = addMethodFlags(cmd, surface.Route, "",
		"the `METHOD`, from the list above (default empirical; with --cond, linear)")
	end = section(cmd, questionSection)
	flags.StringArrayVar(&f.at, "at", nil, "report at the covariate values `COL=V1,V2,...`; repeatable, and crossed")
	flags.StringVar(&f.criterion, "threshold", "", "the best pair of thresholds by the `CRITERION` youden")
	offer(cmd, "threshold", "youden")
	flags.StringVar(&f.cutoffs, "cutoffs", "", "the true-class fractions at the two thresholds `C1,C2`")
	flags.BoolVar(&f.check, "check", false, "add the model's check against the data, which --plot draws")
	end()
	f.out = addOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch {
		case f.what.status == "":
			return usagef("name the column of classes with --status")
		case len(f.scores) > 0:
			return f.runScores(cmd, args[0])
		}
		return f.run(cmd, args[0])
	}
	return cmd
}

func (f *surfaceFlags) run(cmd *cobra.Command, file string) error {
	if !anyGiven(cmd, "method") {
		f.method.name = defaultMethod(cmd)
	}
	cutoffs, err := analysis.ParseNumbers(f.cutoffs)
	if anyGiven(cmd, "cutoffs") && (err != nil || len(cutoffs) != 2) {
		return usagef("--cutoffs takes two numbers with a comma between them, not %q", f.cutoffs)
	}
	if err := cmp.Or(f.method.check(), f.out.check()); err != nil {
		return err
	}
	a, err := f.what.build(cmd, file)
	if err != nil {
		return err
	}
	classes := f.onScale(a).Classes(f.what.status, f.classes...)
	fit := classes.Method(f.method.name, f.method.options...)
	if len(f.at) > 0 {
		fit = fit.At(roc.Grid(f.at...))
	}
	answered := answeredSurface{fit: fit}
	if anyGiven(cmd, "threshold") {
		answered.answers = append(answered.answers, fit.Threshold(roc.Optimum(strings.ToLower(f.criterion))))
	}
	if anyGiven(cmd, "cutoffs") {
		answered.answers = append(answered.answers, fit.Cutoffs(cutoffs[0], cutoffs[1]))
	}
	if f.check {
		answered.answers = append(answered.answers, fit.Check())
	}
	return f.out.write(f.out.summaryOrTidy(answered), answered)
}

// An answeredSurface is a fit with the answers that flags asked for, which its figure then shows.
type answeredSurface struct {
	fit     roc.Surface
	answers []roc.Table
}

func (s answeredSurface) Summary() roc.Table { return s.fit.Summary().With(s.answers...) }
func (s answeredSurface) Tidy() roc.Table    { return s.fit.Tidy().With(s.answers...) }

func (f *surfaceFlags) runScores(cmd *cobra.Command, file string) error {
	if anyGiven(cmd, "marker", "classes", "marker-scale", "method", "at", "threshold", "cutoffs", "check") {
		return usagef("--score names the classes and their columns: " +
			"the flags of a marker, its method and its thresholds do not apply")
	}
	scores := map[string]string{}
	for _, text := range f.scores {
		at := strings.LastIndex(text, "=")
		if at < 1 || scores[text[:at]] != "" {
			return usagef("--score takes CLASS=COL, once for each class, not %q", text)
		}
		scores[text[:at]], f.what.markers = text[at+1:], append(f.what.markers, text[at+1:])
	}
	if err := f.out.check(); err != nil {
		return err
	}
	a, err := f.what.build(cmd, file)
	if err != nil {
		return err
	}
	table := a.Markers().HandTill(f.what.status, scores, f.method.options...)
	return f.out.write(table, table)
}
