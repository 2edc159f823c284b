package study

import (
	"fmt"
	"hash/fnv"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/rng"
	"github.com/rocbook/rocbook/internal/plumbing/memo"
)

// ContentKey names everything in the analysis that can change a number or a note.
func (s *Study) ContentKey() memo.Key {
	if memo.IsOff(s.Run.Ctx) {
		return memo.Key{}
	}
	key := memo.NewKey(s.Needs.Name, s.Status, s.CaseValue, string(s.Direction), string(s.Target), s.Weights, s.Cluster, s.By,
		s.FormulaOf(0).String(), s.FormulaOf(1).String(), fmt.Sprint(s.Level, s.Seed, s.Ordinal, s.Tallied, len(s.Markers)))
	key = key.With(fmt.Sprint(s.directions, s.Condition, s.Cautions, s.ScaleChosen))
	return WithColumns(key.With(string(s.MarkerScale)).With(s.Categories...), s.Data, s.columnsInUse())
}

// WithColumns adds the names, kinds and cells of a frame's named columns to a key.
func WithColumns(key memo.Key, data frame.Frame, names []string) memo.Key {
	if !memo.Enabled() {
		return key
	}
	for _, name := range names {
		if name == "" {
			continue
		}
		col := data.Col(name)
		key = key.With(name, col.Kind().String())
		if col.Kind() == frame.Numeric {
			key = key.WithFloats(col.Floats())
			continue
		}
		if col.Labelled() {
			key = key.WithFloats(col.Floats())
		}
		col = col.AsFactor()
		codes := make([]int, col.Len())
		for i := range codes {
			codes[i] = col.Code(i)
		}
		key = key.With(col.Levels()...).WithInts(codes...)
	}
	return key
}

// SeedFor returns the seed of the streams that serve one purpose, such as a group's resamples.
func (a Spec) SeedFor(purpose string) uint64 {
	h := fnv.New64a()
	h.Write([]byte(purpose))
	return rng.Derive(a.Seed, h.Sum64())
}
