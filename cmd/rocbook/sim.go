package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rocbook/rocbook/sim"
)

// A simDesign is a study, with the flag that sets its numbers if it has one.
type simDesign struct {
	study func(...float64) sim.Study
	flag  string
}

var simDesigns = map[string]simDesign{
	"aroc":             {func(...float64) sim.Study { return sim.AROC() }, ""},
	"coverage":         {func(...float64) sim.Study { return sim.Coverage() }, ""},
	"robust":           {sim.Robust, "contamination"},
	"robust-extra":     {sim.RobustExtra, "contamination"},
	"transform":        {sim.Transform, "auc"},
	"transform-range":  {sim.TransformRange, "auc"},
	"transform-auc":    {sim.TransformAUC, "auc"},
	"transform-youden": {sim.TransformYouden, "youden"},

	"transform-auc-long":    {sim.TransformAUCLong, "auc"},
	"transform-youden-long": {sim.TransformYoudenLong, "youden"},
}

type simFlags struct {
	scenarios, truths, sizes []string
	numbers                  map[string]*[]float64
	reps, threads, slurm     int
	level                    float64
	seed                     uint64
	out, shard               string
	sbatch                   []string
	output                   *simOutput
}

func newSimCommand() *cobra.Command {
	f := simFlags{numbers: map[string]*[]float64{}}
	cmd := &cobra.Command{
		Use:   "sim STUDY",
		Short: "Run a simulation study",
		Long: `Run a simulation study, or the part of it that the flags choose. STUDY is one of

  coverage          how often each method's confidence intervals hold the truth
  aroc              the covariate-adjusted curve (Inácio de Carvalho and Rodríguez-Álvarez 2018)
  robust            the covariate-specific AUC under outliers (Inácio et al. 2020)
  robust-extra      the same with mixture errors, skewed errors and a nonlinear AUC
  transform         transformation models (Sewak and Hothorn 2022, Tables 2 and 3)
  transform-range   the same with the polynomial's support set to the range of the data
  transform-auc     every interval for the AUC, and every band, in the same scenarios
  transform-youden  every interval for the Youden index

transform-auc-long and transform-youden-long are the last two with up to 20 times the data sets.`,
		Example: `  rocbook sim transform --truth logit --auc 0.8 --size 50,50 --reps 1000
  rocbook sim aroc --out aroc --format csv
  rocbook sim aroc --out aroc-cluster --slurm 40 --sbatch=--time=30`,
		ValidArgs: slices.Sorted(maps.Keys(simDesigns)),
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 || simDesigns[args[0]].study == nil {
				return usagef("give one STUDY: %s; or merge", strings.Join(slices.Sorted(maps.Keys(simDesigns)), ", "))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&f.scenarios, "scenario", nil, "aroc, robust, coverage: the `SCENARIOS` to run, such as I,IV")
	f.numbers["contamination"] = flags.Float64Slice("contamination", nil, "robust: the `PERCENTS` of outliers")
	flags.StringSliceVar(&f.truths, "truth", nil,
		"transform: the `LINKS` that generate the data: probit, logit, cloglog")
	offer(cmd, "truth", "probit", "logit", "cloglog")
	f.numbers["auc"] = flags.Float64Slice("auc", nil, "transform: the true `AUCS`")
	f.numbers["youden"] = flags.Float64Slice("youden", nil, "transform-youden: the true Youden `INDICES`")
	for name := range f.numbers {
		flags.Lookup(name).DefValue = ""
	}
	flags.StringArrayVar(&f.sizes, "size", nil, "the numbers of `CONTROLS,CASES`; repeatable")
	flags.IntVar(&f.reps, "reps", 0, "`N` data sets for each scenario and size (default: as in the design)")
	flags.Float64Var(&f.level, "level", 0, "the probability `P` of every interval (default: as in the design)")
	flags.Uint64Var(&f.seed, "seed", 1, "the seed of every random stream")
	flags.IntVar(&f.threads, "threads", 0, "use at most `N` processors; with --slurm, N for each shard")
	flags.StringVar(&f.out, "out", "", "save each replicate in the folder `DIR`, and resume from what is there")
	flags.StringVar(&f.shard, "shard", "", "run only part `I/N` of the study, from 1/N; needs --out")
	flags.IntVar(&f.slurm, "slurm", 0, "submit the study to Slurm as `N` shards and a merge; needs --out")
	flags.StringArrayVar(&f.sbatch, "sbatch", nil,
		"pass an `OPTION` to sbatch, as in --sbatch=--partition=short; repeatable")
	cmd.MarkFlagsMutuallyExclusive("shard", "slurm")
	f.output = addSimOutputFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("plot", "slurm")
	cmd.MarkFlagsMutuallyExclusive("plot", "shard")
	cmd.AddCommand(newMergeCommand())
	return cmd
}

func newMergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "merge DIR...",
		Short:   "Print the result of a saved study, joining its shards",
		Example: "  rocbook sim merge aroc --format csv",
		Args:    cobra.MinimumNArgs(1),
	}
	output := addSimOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, dirs []string) error {
		if err := output.check(); err != nil {
			return err
		}
		return output.write(cmd, sim.Merge(dirs...))
	}
	return cmd
}

func (f *simFlags) run(cmd *cobra.Command, name string) error {
	study, err := f.study(cmd, name)
	if err = cmp.Or(err, study.Err(), f.output.check()); err != nil {
		return err
	}
	switch given := cmd.Flags().Changed; {
	case given("slurm"):
		return f.submit(cmd, name, study)
	case given("sbatch"):
		return usagef("--sbatch goes with --slurm")
	case !given("shard"):
		return f.output.write(cmd, study.Run())
	}
	i, n, ok := wholePair(f.shard, "/")
	if !ok || f.out == "" {
		return usagef("--shard takes I/N, as in --shard 2/8, and needs --out")
	}
	result := study.Shard(i, n).Run()
	if result.Err() == nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "Shard %d/%d is saved. When all are, run: rocbook sim merge %s\n", i, n, f.out)
	}
	return result.Err()
}

func (f *simFlags) study(cmd *cobra.Command, name string) (study sim.Study, err error) {
	design, given := simDesigns[name], cmd.Flags().Changed
	var numbers []float64
	for _, flag := range slices.Sorted(maps.Keys(f.numbers)) {
		if flag == design.flag {
			numbers = *f.numbers[flag]
		} else if given(flag) {
			return study, usagef("the study %s does not take --%s", name, flag)
		}
	}
	study = design.study(numbers...).Seed(f.seed).Threads(f.threads).Context(cmd.Context())
	if given("scenario") {
		study = study.Where("scenario", f.scenarios...)
	}
	if given("truth") {
		study = study.Where("truth", f.truths...)
	}
	if given("reps") {
		study = study.Reps(f.reps)
	}
	if given("level") {
		study = study.Level(f.level)
	}
	if given("out") {
		study = study.Out(f.out)
	}
	var sizes []sim.Size
	for _, text := range f.sizes {
		controls, cases, ok := wholePair(text, ",")
		if !ok {
			return study, usagef("--size takes CONTROLS,CASES, as in --size 200,100, not %q", text)
		}
		sizes = append(sizes, sim.Size{controls, cases})
	}
	if sizes != nil {
		study = study.Sizes(sizes...)
	}
	return study, nil
}

func wholePair(text, separator string) (first, second int, ok bool) {
	a, b, _ := strings.Cut(text, separator)
	first, errA := strconv.Atoi(strings.TrimSpace(a))
	second, errB := strconv.Atoi(strings.TrimSpace(b))
	return first, second, errA == nil && errB == nil
}
