package cell_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame/internal/cell"
)

// The quick path and the general one must both give strconv's bits, and agree on the style.
func TestNumbersAgreeWithStrconv(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		text := strconv.FormatFloat(r.NormFloat64()*math.Pow10(r.IntN(20)-8), "feE"[r.IntN(3)], r.IntN(22)-1, 64)
		want, _ := strconv.ParseFloat(text, 64)
		mark := ".,"[r.IntN(2)]
		text = strings.Replace(text, ".", string(mark), 1)
		quick, style, ok := cell.Plain(text)
		n, _ := cell.ParseNumber(text)
		if n.With(mark) != want || ok && (quick != want || style != n.Style() && want != 0) || !ok && math.Abs(want) <= 1<<53 {
			t.Fatalf("%s: quick %v (style %d, %t), general %v", text, quick, style, ok, n)
		}
	}
}

func TestWordsAreNotValues(t *testing.T) {
	for _, text := range []string{
		"", "-", "+", ".", ",", "e5", "1e", "1e+", "1.2.3", "1,23,4", "0,123.5", "12 34", "1234,567.8", "--1", "0x1p2", "1_000", "1e1_0",
		"nan", "5 mg", "<", "<<1", "<inf", "%", "[2, 1]", "[1,2,3]", "1-2", "2024-13-01", "30/02/2024", "1.2.10", "May", "2024-01-01 25:00",
	} {
		if _, _, ok := cell.Plain(text); ok || cell.IsValue(text) {
			t.Errorf("%q is taken for a value", text)
		}
	}
}
