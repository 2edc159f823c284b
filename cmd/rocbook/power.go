package main

import (
	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/roc"
)

// powerFlags are the flags of "rocbook power".
type powerFlags struct {
	plan                  roc.Plan
	auc, null             float64
	binormal, correlation []string
	pilot                 *analysisFlags
}

func newPower() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "power [FILE --marker A --marker B]",
		Short: "Find the sample size or the power of a study",
		Long: `Find the sample size or the power of a study: of one curve against a null AUC, or of two
paired curves, described by pilot data in FILE or by binormal parameters.

Of --cases, --power and the effect (--auc or --difference), the one left out is solved for.
If all three are given, the significance level is.`,
		Example: `  rocbook power --auc 0.8 --null-auc 0.7 --power 0.9 --ratio 2
  rocbook power wdbc --marker smoothness_mean --marker smoothness_worst --status diagnosis=M --power 0.8
  rocbook power --binormal 2.6,1 --binormal 1.9,1 --correlation 0.6 --power 0.8`,
		Args: cobra.MaximumNArgs(1),
	}
	f, flags := new(powerFlags), cmd.Flags()
	end := section(cmd, "The plan")
	flags.Float64Var(&f.plan.Cases, "cases", 0, "the number `N` of cases")
	flags.Float64Var(&f.plan.Controls, "controls", 0, "the number `N` of controls")
	flags.Float64Var(&f.plan.Ratio, "ratio", 0, "the number `K` of controls to each case (default 1)")
	flags.Float64Var(&f.plan.Power, "power", 0, "the power `P`, such as 0.8")
	flags.Float64Var(&f.plan.Alpha, "alpha", 0, "the significance level `P` (default 0.05)")
	flags.BoolVar(&f.plan.OneSided, "one-sided", false, "test only in the direction of the effect")
	flags.Float64Var(&f.auc, "auc", 0, "one curve: the true `AREA`")
	flags.Float64Var(&f.null, "null-auc", 0.5, "one curve: the `AREA` under the null hypothesis")
	flags.Float64Var(&f.plan.Difference, "difference", 0,
		"two curves: the difference `D` in AUC to detect (default that between the curves)")
	flags.StringArrayVar(&f.binormal, "binormal", nil,
		"two curves: the intercept and slope `A,B` of one binormal curve; give it twice")
	flags.StringArrayVar(&f.correlation, "correlation", nil,
		"with --binormal: the markers' correlation, as `R` or as CONTROLS,CASES")
	flags.StringVar((*string)(&f.plan.Method), "method", "",
		"two curves: the `METHOD`, delong (the default) for DeLong's test, or the published obuchowski-mcclish")
	offer(cmd, "method", string(roc.DeLongPower), string(roc.ObuchowskiMcClish))
	end()
	f.pilot = addAnalysisFlags(cmd, "by", "cond", "cond-cases", "adjust", "level", "seed", "threads")
	out := addOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := out.check(); err != nil {
			return err
		}
		if err := checkPowerFlags(cmd, len(args) > 0); err != nil {
			return err
		}
		result, err := f.solve(cmd, args)
		if err != nil {
			return err
		}
		return out.write(out.summaryOrTidy(result), result)
	}
	return cmd
}

// checkPowerFlags refuses the flags that the chosen design would ignore, and the zeros that a Plan takes for unknowns.
func checkPowerFlags(cmd *cobra.Command, hasFile bool) error {
	for _, name := range []string{"cases", "controls", "ratio", "power", "alpha", "auc", "difference"} {
		if v, _ := cmd.Flags().GetFloat64(name); v == 0 && anyGiven(cmd, name) {
			return usagef("--%s cannot be 0", name)
		}
	}
	binormal := anyGiven(cmd, "binormal", "correlation")
	switch {
	case anyGiven(cmd, "level", "seed"):
		return usagef("a plan has no intervals and is the same each time, so it takes neither --level nor --seed; " +
			"--alpha sets the significance level")
	case hasFile && binormal:
		return usagef("describe two curves by pilot data or by --binormal, not by both")
	case (hasFile || binormal) && anyGiven(cmd, "auc", "null-auc"):
		return usagef("--auc and --null-auc are for one curve: for two, the effect is --difference")
	case !hasFile && len(givenAboutData(cmd)) > 0:
		return usagef("flags that describe data, such as --marker, need a FILE of pilot data")
	}
	return nil
}

func (f *powerFlags) solve(cmd *cobra.Command, args []string) (roc.PowerAnalysis, error) {
	switch {
	case len(args) > 0:
		a, err := f.pilot.build(cmd, args[0])
		return f.plan.Pilot(a), err
	case anyGiven(cmd, "binormal", "correlation"):
		pair, err := f.binormalPair()
		return f.plan.Binormal(pair), err
	}
	return f.plan.OneCurve(f.auc, f.null), nil
}

func (f *powerFlags) binormalPair() (pair roc.BinormalPair, err error) {
	if len(f.binormal) != 2 || len(f.correlation) != 1 {
		return pair, usagef("two binormal curves need --binormal A,B twice, and --correlation once")
	}
	for i, text := range f.binormal {
		ab, err := analysis.ParseNumbers(text)
		if err != nil || len(ab) != 2 {
			return pair, usagef("--binormal takes an intercept and a slope, as in 1.5,1, not %q", text)
		}
		pair.A[i], pair.B[i] = ab[0], ab[1]
	}
	r, err := analysis.ParseNumbers(f.correlation[0])
	if err != nil || len(r) > 2 {
		return pair, usagef("--correlation takes one number, or two as CONTROLS,CASES, not %q", f.correlation[0])
	}
	pair.CorrControls, pair.CorrCases = r[0], r[len(r)-1]
	return pair, nil
}
