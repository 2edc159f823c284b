package transform

import (
	"fmt"
	"math"
	"slices"

	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/transform/transmodel"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/work"
	"github.com/rocbook/rocbook/internal/stats/engine"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Links refits a transformation model with every link at each of the orders, by default 1, 2, 4, 6, 8, 10 and
// its own. It returns loglik, aic and aic_excess, the AIC less the least, at the coordinates "link" and "order";
// without covariates, the AUC too. An ordinal marker has no order.
func Links(r analysis.Result, orders ...int) tidy.Table {
	t, err := modelOf(r, "Links")
	if err != nil {
		return tidy.FailedTable(err)
	}
	specs, err := t.alternatives(orders)
	if err != nil {
		return tidy.FailedTable(err)
	}
	return r.AnswerOnce("Links and orders", fmt.Sprint("links", orders), func() (tidy.Content, error) {
		return t.refit(r.Fit.Run, specs)
	})
}

func (t *transformFit) alternatives(orders []int) ([]transmodel.Spec, error) {
	spec := t.model.Spec
	for _, order := range orders {
		if err := analysis.Within(order, 1, transmodel.MaxOrder); err != nil {
			return nil, fault.Usagef("order %w", err)
		}
	}
	switch {
	case spec.Ordinal() && len(orders) > 0:
		return nil, fault.Usagef("an ordinal marker has cut points in place of a polynomial, " +
			"so there are no orders to compare")
	case spec.Ordinal():
		orders = []int{0}
	case len(orders) == 0:
		orders = []int{1, 2, 4, 6, 8, 10, spec.Order}
	}
	var specs []transmodel.Spec
	for link := range linkFunctions {
		for _, order := range slices.Compact(slices.Sorted(slices.Values(orders))) {
			spec.Link, spec.Order = transmodel.Link(link), order
			specs = append(specs, spec)
		}
	}
	return specs, nil
}

func (t *transformFit) refit(run work.Run, specs []transmodel.Spec) (tidy.Content, error) {
	parts := make([]tidy.Content, len(specs))
	jacobian := t.study.LogJacobian(0) + t.study.LogJacobian(1)
	err := run.Do(len(specs), func(i int) error {
		spec := specs[i]
		at := []tidy.Coordinate{tidy.Labelled("link", spec.Link.String())}
		if !spec.Ordinal() {
			at = tidy.Along(at, "order", float64(spec.Order))
		}
		model, err := transmodel.New(run, t.data, t.covariates, spec)
		if err != nil {
			parts[i].Notef("There is no fit for %s: %v.", tidy.Describe(at), err)
			return run.Err()
		}
		parts[i].Rows = likelihoodRows(model.LogLik+jacobian, model.Parameters(), at...)
		if t.study.Target == tidy.Pooled {
			parts[i].Rows = append(parts[i].Rows, tidy.CellRow("auc", engine.Exact(model.CentralAUC()), at...))
		}
		return nil
	})
	best := tidy.Row{Estimate: math.Inf(1)}
	for _, part := range parts {
		if len(part.Rows) > 0 && part.Rows[1].Estimate < best.Estimate {
			best = part.Rows[1]
		}
	}
	var out tidy.Content
	for _, part := range parts {
		if len(part.Rows) > 0 {
			aic := part.Rows[1]
			excess := tidy.CellRow("aic_excess", engine.Exact(aic.Estimate-best.Estimate), aic.At...)
			part.Rows = slices.Insert(part.Rows, 2, excess)
		}
		out.Include(part)
	}
	if best.At != nil {
		out.Notef("The AIC is least for %s. Intervals from a model chosen on the same data are somewhat too narrow.",
			tidy.Describe(best.At))
	}
	return out, err
}
