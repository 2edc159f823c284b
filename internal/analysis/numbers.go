package analysis

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// ParseNumber reads a number, which may be infinite.
func ParseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return v, nil
}

// ParseNumbers reads numbers with commas between them.
func ParseNumbers(text string) ([]float64, error) {
	var values []float64
	for part := range strings.SplitSeq(text, ",") {
		v, err := ParseNumber(part)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}

// Within returns an error unless low <= value <= high.
func Within[T int | float64](value, low, high T) error {
	if value >= low && value <= high {
		return nil
	}
	return fmt.Errorf("%v is not between %v and %v", value, low, high)
}

// Between returns the check that a number lies from low to high.
func Between(low, high float64) func(float64) error {
	return func(v float64) error { return Within(v, low, high) }
}

// AboveZero refuses a number that is not positive.
func AboveZero(v float64) error {
	if v > 0 {
		return nil
	}
	return fmt.Errorf("%v is not above 0", v)
}

// allFinite refuses an empty list, and a number that is not finite.
func allFinite(values []float64) error {
	notFinite := func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
	if len(values) == 0 || slices.ContainsFunc(values, notFinite) {
		return fmt.Errorf("it needs one or more finite numbers, not %v", values)
	}
	return nil
}
