package frame

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// fold maps texts that differ only in letter case and spacing to one key.
func fold(s string) string {
	return strings.ToLower(strings.Join(strings.Fields(s), " "))
}

// matchName returns the index of the one name that is equal to want, or failing
// that differs only in case and spacing; -1 if there is none, or several.
func matchName(names []string, want string) int {
	if slices.Contains(names, want) {
		return onlyIndex(names, func(name string) bool { return name == want })
	}
	key := fold(want)
	return onlyIndex(names, func(name string) bool { return fold(name) == key })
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
	alike := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return fold(name) != fold(want) })
	if len(alike) > 1 {
		return fmt.Errorf("%q is ambiguous: the data has the columns %s; give the exact name, or rename one", want, list(alike))
	}
	if near, ok := nearest(names, want); ok {
		return fmt.Errorf("%w %q: did you mean %q? The columns are %s", ErrNoColumn, want, near, list(names))
	}
	return fmt.Errorf("%w %q: the columns are %s", ErrNoColumn, want, list(names))
}

// nearest returns the name that want most plausibly misspells or abbreviates.
func nearest(names []string, want string) (near string, ok bool) {
	const longest = 100 // the distance costs the product of the lengths
	want = fold(want)
	best := len(want)/3 + 2
	for _, name := range names {
		key := fold(name)
		if len(key) > longest || len(want) > longest {
			continue
		}
		d := editDistance([]rune(key), []rune(want))
		if len(want) >= 3 && strings.HasPrefix(key, want) {
			d = min(d, 2)
		}
		if d < best && d < len(want) {
			best, near, ok = d, name, true
		}
	}
	return near, ok
}

// editDistance is the Levenshtein distance.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			replace := diagonal
			if a[i] != b[j] {
				replace++
			}
			diagonal = row[j+1]
			row[j+1] = min(replace, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// list quotes the first few texts for a message.
func list(texts []string) string {
	const most = 12
	if len(texts) == 0 {
		return "(none)"
	}
	quoted := make([]string, min(len(texts), most))
	for i := range quoted {
		quoted[i] = strconv.Quote(texts[i])
	}
	if len(texts) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(texts)-most)
	}
	return strings.Join(quoted, ", ")
}
