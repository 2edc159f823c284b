package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/roc"
)

// analysisFlags are the flags that build a roc.Analysis.
type analysisFlags struct {
	input           *input
	markers         []string
	status          string
	direction       directionFlag
	ordinal         bool
	categories      []string
	cond, condCases string
	adjust, by      string
	weights         string
	cluster, counts string
	level           float64
	seed            uint64
	threads         int
}

// addAnalysisFlags adds the flags that say what to analyse. Those named in hidden mean nothing to the
// command: they stay out of its help, and package roc refuses them with the reason.
func addAnalysisFlags(cmd *cobra.Command, hidden ...string) *analysisFlags {
	a, flags := new(analysisFlags), cmd.Flags()
	defer section(cmd, whatSection)()
	flags.StringArrayVar(&a.markers, "marker", nil, "the `COL`umn of test results; repeatable")
	flags.Var(&once{text: &a.status}, "status", "the disease column and the value that marks a case, as `COL[=CASE]`, "+
		"or a condition such as \"grade>=2\"; by default the only 0/1 column")
	a.direction.usual = string(roc.Higher)
	flags.Var(&a.direction, "direction",
		"the `SIDE` that points to disease: higher, lower, both or auto; MARKER=SIDE for one marker")
	offer(cmd, "direction", "higher", "lower", "both", "auto")
	flags.Var(&once{text: &a.cond}, "cond",
		"the `FORMULA` of a covariate-specific curve, such as \"gender + f(age,K=3)\"")
	flags.Var(&once{text: &a.condCases}, "cond-cases", "a `FORMULA` of their own for the cases")
	flags.Var(&once{text: &a.adjust}, "adjust", "the `FORMULA` of a covariate-adjusted curve")
	flags.Var(&once{text: &a.by}, "by", "the `COL`umn that splits the rows into independent subgroups")
	flags.BoolVar(&a.ordinal, "ordinal", false, "the marker is ordinal")
	flags.StringSliceVar(&a.categories, "categories", nil,
		"the marker is ordinal, with the categories `A,B,C`, lowest first")
	flags.Var(&once{text: &a.weights}, "weights", "the `COL`umn of sampling weights")
	flags.Var(&once{text: &a.cluster}, "cluster", "the `COL`umn that marks the rows of one subject")
	flags.Var(&once{text: &a.counts}, "counts", "the `COL`umn that says how many subjects each row stands for")
	flags.Float64Var(&a.level, "level", 0.95, "the probability `P` of every interval")
	flags.Uint64Var(&a.seed, "seed", 1, "the seed `N` of every random stream")
	flags.IntVar(&a.threads, "threads", 0, "use at most `N` processors; results do not change (default all)")
	a.input = addInputFlags(cmd)
	for _, name := range hidden {
		flags.Lookup(name).Hidden = true
	}
	return a
}

// build reads the file and applies the flags that were given.
func (f *analysisFlags) build(cmd *cobra.Command, file string) (roc.Analysis, error) {
	if len(f.markers) == 0 {
		return roc.Analysis{}, usagef("name the column of test results with --marker")
	}
	return f.buildAny(cmd, file)
}

// buildAny is build for a command that needs no --marker.
func (f *analysisFlags) buildAny(cmd *cobra.Command, file string) (roc.Analysis, error) {
	if _, err := analysis.ParseNumbers(strings.Join(f.categories, ",")); err != nil && len(f.categories) > 0 {
		f.input.graded = f.markers
	}
	data := f.input.read(cmd, file)
	a := roc.Fit(data).Context(cmd.Context()).Level(f.level).Seed(f.seed).Threads(f.threads).Markers(f.markers...)
	a, err := f.direction.apply(a, data, f.markers)
	if err != nil {
		return a, err
	}
	status := func(a roc.Analysis, text string) roc.Analysis { return withStatus(a, data, text) }
	for _, step := range []struct {
		flag, value string
		apply       func(roc.Analysis, string) roc.Analysis
	}{
		{"status", f.status, status}, {"by", f.by, roc.Analysis.By},
		{"cond", f.cond, roc.Analysis.Cond}, {"cond-cases", f.condCases, roc.Analysis.CondCases},
		{"adjust", f.adjust, roc.Analysis.Adjust},
		{"weights", f.weights, roc.Analysis.Weights}, {"cluster", f.cluster, roc.Analysis.Cluster},
		{"counts", f.counts, roc.Analysis.Counts},
	} {
		if cmd.Flags().Changed(step.flag) {
			a = step.apply(a, step.value)
		}
	}
	if f.ordinal || len(f.categories) > 0 {
		a = a.Ordinal(f.categories...)
	}
	return a, a.Err()
}

// once is the value of a flag that names a column or a formula. A second use is refused, since
// the user more likely means both than the last.
type once struct {
	text  *string
	given bool
}

func (o *once) String() string { return *o.text }

func (o *once) Type() string { return "string" }

func (o *once) Set(text string) error {
	if o.given {
		return errors.New("it can be given only once; a formula joins its terms with +")
	}
	*o.text, o.given = text, true
	return nil
}

// anyGiven reports whether the command line has any of the flags.
func anyGiven(cmd *cobra.Command, flags ...string) bool {
	return slices.ContainsFunc(flags, cmd.Flags().Changed)
}

// givenAboutData names the flags of the command line that mean nothing without a file.
func givenAboutData(cmd *cobra.Command) []string {
	return append(givenUnder(cmd, whatSection, "table", "level", "seed", "threads"), givenUnder(cmd, fileSection)...)
}
