package grid

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestSpellingsAreGroupedAndOrderedByTheirWholeKeys(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	starts := []string{"", "P", "patient-00", "Patient-00", strings.Repeat("long ", 20), "é\x00\x00\x00\x00\x00\x00\x00"}
	want := map[string]int{}
	var texts []string
	for range 3000 {
		text := starts[r.IntN(len(starts))]
		for range 1 + r.IntN(6) {
			text += []string{"a", "A", "1", ".", " ", "É"}[r.IntN(6)]
		}
		texts = append(texts, text)
		want[levelKey(text)]++
	}
	var keys []string
	for alike := range spellings(texts, merging{absent: func(string) bool { return false }}) {
		key := levelKey(texts[alike[0].code()])
		differs := func(s spelling) bool { return levelKey(texts[s.code()]) != key }
		if len(alike) != want[key] || slices.ContainsFunc(alike, differs) {
			t.Fatalf("%q has %d spellings, and the group of its first has %d or holds others", key, want[key], len(alike))
		}
		keys = append(keys, key)
	}
	if !slices.Equal(keys, slices.Sorted(maps.Keys(want))) {
		t.Error("the keys are out of order")
	}
}
