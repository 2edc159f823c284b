package roc

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/binary"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Binary describes tests that say yes or no: the two-by-two table, sensitivity, specificity, predictive values,
// likelihood ratios and the diagnostic odds ratio. Two [Analysis.Markers] on the same subjects, or two groups of
// [Analysis.By], are also compared, first minus second. The default intervals exist with an empty cell.
//
// Options: [Positive], [Prevalence], [Margin], [PredictiveTest], [Interval] ([Inversion], the default, [Exact],
// [LogRatio], or [Score] for Wilson's intervals however few the subjects); [Verification], with [Correction]
// and [Draws].
func (a Analysis) Binary(opts ...Option) BinaryResult {
	return BinaryResult{binary.Run(a.spec(), openOptions(opts)...)}
}

// A TwoByTwo counts the true and false positives and negatives of a test.
type TwoByTwo struct{ TP, FP, FN, TN float64 }

// FromTables starts an analysis from counts in place of rows, for [Analysis.Binary].
// Two tables are of different subjects.
//
//	roc.FromTables(roc.TwoByTwo{TP: 554, FP: 66, FN: 54, TN: 197}).Binary()
func FromTables(tables ...TwoByTwo) Analysis {
	return analysisOf(binary.FromTables(lists.Map(tables, func(t TwoByTwo) binary.Table { return binary.Table(t) })))
}

// Intervals and tests for [Analysis.Binary].
const (
	// Exact gives proportions the intervals of Clopper and Pearson (1934), and makes McNemar's test exact.
	Exact Procedure = "exact"
	// LogRatio gives ratios normal intervals on the log scale (Simel, Samsa and Matchar 1991; Woolf 1955).
	LogRatio Procedure = "log"
	// Kosinski is the weighted generalized score test of paired predictive values (Kosinski 2013).
	Kosinski Procedure = "kosinski"
	// Leisenring is their generalized score test (Leisenring, Alonzo and Pepe 2000).
	Leisenring Procedure = "leisenring"
)

// Positive names the result that is positive: one value for all the markers, or one for each.
// By default it is 1 or true.
func Positive(values ...any) Option { return optionOf(binary.PositiveKey.With(textsOf(values))) }

// Prevalence gives predictive values at the prevalence where the test will be used, and not the sample's.
func Prevalence(p float64) Option { return optionOf(binary.PrevalenceKey.With(p)) }

// PredictiveTest chooses the test of paired predictive values: [Kosinski], the default, or [Leisenring].
func PredictiveTest(test Procedure) Option {
	return optionOf(binary.PredictiveTestKey.With(tidy.Procedure(test)))
}

// Margin adds a one-sided test that the first of two tests is not inferior: that it is less than d, such as 0.05,
// worse than the second. [Analysis.Binary], [Analysis.Readers] and [Analysis.Compare] take it.
// The test agrees with the interval of the difference, which for AUCs is then a score interval.
func Margin(d float64) Option { return optionOf(analysis.MarginKey.With(d)) }

// A BinaryResult is the accuracy of one or more yes-or-no tests. A failed one prints as its error.
type BinaryResult struct{ table tidy.Table }

// Err returns the reason why there is no result, or nil.
func (b BinaryResult) Err() error { return b.Tidy().Err() }

// Notes says what was counted as positive, and what was dropped.
func (b BinaryResult) Notes() []string { return b.Tidy().Notes() }

// Warnings returns the warnings of [BinaryResult.Summary].
func (b BinaryResult) Warnings() []Warning { return b.Tidy().Warnings() }

// String returns the summary as plain text, or the error.
func (b BinaryResult) String() string { return b.Summary().String() }

// MarshalJSON writes [BinaryResult.Tidy] as [Table.WriteJSON] does.
func (b BinaryResult) MarshalJSON() ([]byte, error) { return b.Tidy().MarshalJSON() }

// Summary returns the measures and the counts. With several tests, each has its name as its term,
// and a difference has that of its measure.
func (b BinaryResult) Summary() Table { return tableOf(b.table.Made()) }

// Tidy returns the same rows as [BinaryResult.Summary].
func (b BinaryResult) Tidy() Table { return b.Summary() }
