package transmodel

import (
	"errors"
	"fmt"

	"github.com/rocbook/rocbook/internal/stats/scale"
)

// Reasons for which a model cannot be fitted.
var (
	ErrNoConvergence = errors.New("the likelihood has no maximum that Newton's method could reach; " +
		"try a lower order, a support that covers the results, or fewer covariates")
	ErrSeparated = errors.New("a coefficient is infinite: the status or a covariate separates the censored " +
		"or ordinal results perfectly; merge sparse categories or levels, use fewer covariates, or lower the order")
	ErrAllCensored = errors.New("every result lies beyond a detection limit, so there is no scale to estimate; " +
		"treat the sides of the limit as the categories of an ordinal marker")
	ErrConstant  = errors.New("every result is the same")
	ErrTwoValues = errors.New("each group has a single value, so the likelihood has no maximum; " +
		"treat the marker as ordinal")
	ErrOneGroup = errors.New("the model needs both controls and cases")
	ErrSingular = errors.New("the information matrix is singular, so the data do not determine the model; " +
		"try a lower order or fewer covariates")
	ErrNoScale = errors.New("the data do not determine a separate spread for each group and covariate; " +
		"fit the model with a shift alone, or use fewer covariates")
	ErrNoMaximum = scale.Unfit("the truncated likelihood has no maximum: it keeps rising as more and more of the " +
		"population is put outside the window; try a lower order or another link, of which probit fails least")
	ErrDependent = errors.New("the markers are perfectly correlated, so they have no joint density")
)

// CollinearError reports a coefficient that the data cannot tell from the earlier ones.
type CollinearError struct{ Term Term }

func (e *CollinearError) Error() string {
	return fmt.Sprintf("column %d of the design is collinear with the others", e.Term.Column+1)
}

// OutsideError reports a result that the truncation would have kept out of the study.
type OutsideError struct {
	Index int // of the first such result
	Count int
}

func (e *OutsideError) Error() string {
	return fmt.Sprintf("result %d lies outside the window of the truncation", e.Index+1)
}

// MarkerError is a failure of one marker of a joint model.
type MarkerError struct {
	Marker int
	Err    error
}

func (e *MarkerError) Error() string { return fmt.Sprintf("marker %d: %v", e.Marker+1, e.Err) }
func (e *MarkerError) Unwrap() error { return e.Err }
