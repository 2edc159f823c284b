package roc

import (
	"fmt"

	"github.com/go-gota/gota/dataframe"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/sealed"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// The public types hold internal values under seal. These functions put them in and take them out.

func (a Analysis) spec() study.Spec { return sealed.Open(a) }

func (r Result) open() analysis.Result { return sealed.Open(r) }

func (t Table) open() tidy.Table { return sealed.Open(t) }

func analysisOf(s study.Spec) Analysis { return sealed.As[Analysis](s) }

func resultOf(r analysis.Result) Result { return sealed.As[Result](r) }

func tableOf(t tidy.Table) Table { return sealed.As[Table](t) }

func optionOf(o analysis.Option) Option { return sealed.As[Option](o) }

func openOptions(opts []Option) []analysis.Option { return lists.Map(opts, sealed.Open) }

func (a Analysis) fit(m analysis.Method, opts []Option) Result {
	return resultOf(m.Run(a.spec(), openOptions(opts)...))
}

func frameOf[D frame.Frame | dataframe.DataFrame](data D) frame.Frame {
	if gota, ok := any(data).(dataframe.DataFrame); ok {
		return frame.FromGota(gota)
	}
	return any(data).(frame.Frame)
}

func textsOf(values []any) []string {
	return lists.Map(values, func(value any) string { return fmt.Sprint(value) })
}
