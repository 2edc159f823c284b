package frame

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/table"
	"github.com/rocbook/rocbook/internal/plumbing/words"
)

// matchName returns the index of the one name that is equal to want, or failing
// that differs only in case and spacing; -1 if there is none, or several.
func matchName(names []string, want string) int {
	if slices.Contains(names, want) {
		return onlyIndex(names, func(name string) bool { return name == want })
	}
	key := cell.Fold(want)
	return onlyIndex(names, func(name string) bool { return cell.Fold(name) == key })
}

// onlyIndex returns the index of the only text that matches, or -1.
func onlyIndex(texts []string, matches func(string) bool) int {
	i := slices.IndexFunc(texts, matches)
	if i >= 0 && slices.ContainsFunc(texts[i+1:], matches) {
		return -1
	}
	return i
}

// noColumn explains why matchName found no column.
func noColumn(names []string, want string) error {
	alike := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return cell.Fold(name) != cell.Fold(want) })
	if len(alike) > 1 {
		return fmt.Errorf("%q is ambiguous: the data has the columns %s; give the exact name, or rename one",
			want, table.List(alike))
	}
	if near, ok := nearest(names, want); ok {
		return fmt.Errorf("%w %q: did you mean %q? The columns are %s", ErrNoColumn, want, near, table.List(names))
	}
	return fmt.Errorf("%w %q: the columns are %s", ErrNoColumn, want, table.List(names))
}

// nearest returns the name that want most plausibly misspells or abbreviates.
func nearest(names []string, want string) (near string, ok bool) {
	const longest = 100 // the distance costs the product of the lengths
	want = cell.Fold(want)
	best := len(want)/3 + 2
	for _, name := range names {
		key := cell.Fold(name)
		if len(key) > longest || len(want) > longest {
			continue
		}
		d := words.EditDistance([]rune(key), []rune(want))
		if len(want) >= 3 && strings.HasPrefix(key, want) {
			d = min(d, 2)
		}
		if d < best && d < len(want) {
			best, near, ok = d, name, true
		}
	}
	return near, ok
}
