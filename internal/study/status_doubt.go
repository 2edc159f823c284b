package study

import (
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
)

var (
	// notKnown lists the ways to write that a status is not known.
	notKnown = []string{
		"unknown", "unk", "not known", "n/k", "nk", "pending", "not done", "not measured", "not tested",
		"indeterminate", "inconclusive", "equivocal", "uncertain", "unclear",
		"missing", "refused", "don't know", "no answer", "not applicable",
		"9", "99", "999", "9999", "-1", "-9", "-99", "-999",
	}
	// healthy lists value labels that do not mark a case, though their code is 1.
	healthy = []string{"healthy", "control", "controls", "no", "negative", "normal", "benign", "absent", "alive", "false"}
	// synonyms lists groups of words for one status.
	synonyms = [][]string{
		{"1", "y", "yes", "true", "pos", "positive", "+", "case"},
		{"dead", "died", "death", "deceased"},
	}
)

// CheckOthers refuses a column of more than two values if one of the others may be a
// spelling of the case value, or mean "not known". role is "status" or "event".
func CheckOthers(role, column, caseValue string, others []string) error {
	i := slices.IndexFunc(others, func(v string) bool { return doubtful(strings.ToLower(v), strings.ToLower(caseValue)) })
	if i < 0 {
		return nil
	}
	return fault.Errorf("%s %q holds %q beside %q, and it may be another spelling or mean \"not known\": "+
		"spell each class one way, or call it missing with {frame.Missing(%[3]q)|--missing %[3]q}",
		role, column, others[i], caseValue)
}

// codesOfUnknown returns the codes of a labelled column, but for that of the cases, that usually
// mean "not known". Their labels may be in any language.
func codesOfUnknown(col frame.Column, caseValue string) (codes []string) {
	if !col.Labelled() {
		return nil
	}
	for _, code := range frame.Numbers("", col.Floats()).AsFactor().Levels() {
		if slices.Contains(notKnown, code) && col.CodeOf(code) != col.CodeOf(caseValue) {
			codes = append(codes, code)
		}
	}
	return codes
}

func doubtful(value, caseValue string) bool {
	both := func(words []string) bool { return slices.Contains(words, value) && slices.Contains(words, caseValue) }
	dash := (value == "-" || value == "--") && !strings.HasPrefix(caseValue, "+")
	if dash || slices.Contains(notKnown, value) || slices.ContainsFunc(synonyms, both) {
		return true
	}
	short, long := value, caseValue
	if len(short) > len(long) {
		short, long = long, short
	}
	// A plural or an abbreviation, but not stage I beside II, nor 1 beside 10.
	isNumeral := strings.Trim(short, "0123456789iv+") == ""
	abbreviates := !isNumeral && len(short) <= 3 && len(long) > len(short)+1 && strings.HasPrefix(long, short)
	return long == short+"s" || abbreviates || misspelt(short, long)
}

// misspelt reports whether two long words differ only by one inner letter, or by a swap of two.
// Their ends must agree: those tell micro from macro, and type A from type B.
func misspelt(short, long string) bool {
	const shortest, sameStart = 7, 2
	if len(long) < shortest || len(long) > len(short)+1 || strings.Trim(long, "abcdefghijklmnopqrstuvwxyz") != "" {
		return false
	}
	start, end := 0, 0
	for start < len(short) && short[start] == long[start] {
		start++
	}
	for start+end < len(short) && short[len(short)-1-end] == long[len(long)-1-end] {
		end++
	}
	a, b := short[start:len(short)-end], long[start:len(long)-end]
	return start >= sameStart && end > 0 && (len(b) == 1 || len(a) == 2 && b == string([]byte{a[1], a[0]}))
}
