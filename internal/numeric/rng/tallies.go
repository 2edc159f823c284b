package rng

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The draws here are exact, and take about log log n steps for n trials. Counts are whole numbers up to 2^53.

// Binomial returns the successes in n trials with the chance p: the number of n uniform values that are under p.
// It draws the order statistic next to p, and goes on with the values on that side of it (Devroye 1986).
func (s *Stream) Binomial(n, p float64) float64 {
	switch {
	case n == 0 || !(p > 0):
		return 0
	case p > 0.5:
		return n - s.Binomial(n, 1-p)
	}
	rank := math.Floor(n*p) + 1
	below := s.Gamma(rank)
	x := below / (below + s.Gamma(n+1-rank))
	if x > p {
		return s.Binomial(rank-1, p/x)
	}
	return rank + s.Binomial(n-rank, (p-x)/(1-x))
}

// Multinomial draws size times, with replacement, from rows whose odds are whole numbers.
// It sets dst to the number drawn of each row.
func (s *Stream) Multinomial(dst, odds []float64, size float64) {
	rest := floats.Sum(odds)
	for i, own := range odds {
		dst[i] = s.Binomial(size, own/rest)
		size, rest = size-dst[i], rest-own
	}
}

// Hypergeometric returns how many of the marked are among size items, drawn without replacement from them and
// the others. Each item is picked with one chance, and the surplus or the shortfall is then drawn in the same way.
func (s *Stream) Hypergeometric(marked, others, size float64) float64 {
	switch {
	case marked == 0 || size == 0:
		return 0
	case others == 0:
		return size
	}
	p := size / (marked + others)
	first, second := s.Binomial(marked, p), s.Binomial(others, p)
	if first+second >= size {
		return first - s.Hypergeometric(first, second, first+second-size)
	}
	return first + s.Hypergeometric(marked-first, others-second, size-first-second)
}

// Deal draws size subjects without replacement from a deck, whose rows each hold some. It sets hand to the number
// drawn of each row, and takes them out of the deck.
func (s *Stream) Deal(hand, deck []float64, size float64) {
	rest := floats.Sum(deck)
	for i, count := range deck {
		rest -= count
		hand[i] = s.Hypergeometric(count, rest, size)
		deck[i], size = count-hand[i], size-hand[i]
	}
}
