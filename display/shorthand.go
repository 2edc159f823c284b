package display

import (
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	"github.com/rocbook/rocbook/internal/plumbing/words"
)

// Short names for what nearly every figure uses.

func mapped[T, U any](items []T, f func(T) U) []U   { return lists.Map(items, f) }
func addNew(list []string, more ...string) []string { return lists.AddNew(list, more...) }
func join(separator string, parts ...string) string { return words.Join(separator, parts...) }
func capitalise(text string) string                 { return words.Capitalise(text) }
func escape(text string) string                     { return safetext.Markup(text) }
