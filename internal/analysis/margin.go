package analysis

import (
	"fmt"

	"github.com/rocbook/rocbook/internal/tidy"
)

// MarginKey asks whether the first of two tests is not inferior to the second.
var MarginKey = NumberKey("Margin", "margin", "test that the first is less than `D`, such as 0.05, worse "+
	"than the second", Proper)

// Proper refuses a number that is not strictly between 0 and 1.
func Proper(p float64) error {
	if !(p > 0 && p < 1) {
		return fmt.Errorf("it must lie between 0 and 1, not %v", p)
	}
	return nil
}

// ExplainMargin says what the rows noninferiority_p test.
func ExplainMargin(out *tidy.Content, first, second string, margin, level float64) {
	out.Notef("The p-value for non-inferiority is one-sided: "+
		"under %.3g, it shows that %s is less than %v worse than %s.",
		(1-level)/2, first, margin, second)
	out.Methods = append(out.Methods, tidy.Say(fmt.Sprintf(
		"The non-inferiority of %s to %s was tested one-sidedly, against a margin of %v.", first, second, margin))...)
}
