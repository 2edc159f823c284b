package surface

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A tally lays three weighted samples on their distinct values.
type tally struct {
	values []float64
	// below[class][k] is the share of a class under values[k]. Its last element is 1.
	below [3][]float64
}

// set merges three samples, reusing the storage of t. Values without weight are left out.
func (t *tally) set(samples [3]*curve.Sample) {
	var next [3]int
	var head [3]float64
	slack := 0.0
	t.values = t.values[:0]
	for class, s := range samples {
		t.below[class] = append(t.below[class][:0], 0)
		head[class], slack = s.Marker(0), max(slack, s.Slack*s.Scale)
	}
	for left := len(samples); left > 0; {
		value, weight := math.Inf(1), 0.0
		for _, y := range head {
			if y < value { // never for NaN, which marks a class that is used up
				value = y
			}
		}
		for class, s := range samples {
			if k := next[class]; head[class] <= value+slack {
				weight += s.Below[k+1] - s.Below[k]
				if next[class]++; k+1 < len(s.Values) {
					head[class] = s.Marker(k + 1)
				} else {
					head[class], left = math.NaN(), left-1
				}
			}
		}
		if weight == 0 {
			continue
		}
		t.values = append(t.values, value)
		for class, s := range samples {
			t.below[class] = append(t.below[class], s.Below[next[class]]/s.Total())
		}
	}
}

// around returns a class's shares under, at and over the k-th value.
func (t *tally) around(class, k int) (under, at, over float64) {
	below := t.below[class]
	return below[k], below[k+1] - below[k], 1 - below[k+1]
}

// middle returns the mean score of the triples whose second member has the k-th value. A triple scores 1 if it is
// in order, ½ if one tie spoils that, and ⅙ if all three are tied: its chance once ties are broken at random.
func (t *tally) middle(k int) float64 {
	under, tiedFirst, _ := t.around(0, k)
	_, tiedThird, over := t.around(2, k)
	return under*over + (tiedFirst*over+under*tiedThird)/2 + tiedFirst*tiedThird/6
}

func (t *tally) volume() float64 {
	sum := 0.0
	for k := range t.values {
		_, share, _ := t.around(1, k)
		sum += share * t.middle(k)
	}
	return min(sum, 1)
}

// placements returns, for each class and value, the mean score of the triples that hold such a subject.
func (t *tally) placements() (p [3][]float64) {
	for class := range p {
		p[class] = make([]float64, len(t.values))
	}
	passed := 0.0 // of the pairs from the other two classes, those in order that lie wholly beyond k
	for k := range slices.Backward(t.values) {
		_, share, _ := t.around(1, k)
		_, tied, over := t.around(2, k)
		p[0][k] = passed + share*(over/2+tied/6)
		passed += share * (over + tied/2)
	}
	passed = 0
	for k := range t.values {
		_, share, _ := t.around(1, k)
		under, tied, _ := t.around(0, k)
		p[1][k], p[2][k] = t.middle(k), passed+share*(under/2+tied/6)
		passed += share * (under + tied/2)
	}
	return p
}

// A Measure is an empirical volume, or a mean of areas, with what each subject adds to its error.
type Measure struct {
	Value float64
	// Placements holds a number for each subject of each class. The variance of Value is the sum
	// over classes of their variance divided by their count.
	Placements [][]float64
	// counts holds the number of subjects behind each placement, unless each is one.
	counts [][]float64
	// effective, if set, is the size of each of two groups whose AUC would be about as precise.
	effective float64
}

// Volume returns the empirical volume under the surface of three classes, none of them empty, in n log n time.
func Volume(classes [3][]float64) Measure { return talliedVolume(classes, [3][]float64{}) }

// talliedVolume is Volume for results that stand for so many subjects each.
func talliedVolume(classes, counts [3][]float64) Measure {
	var ranked [3]*curve.Ranked
	var samples [3]*curve.Sample
	for class, y := range classes {
		ranked[class] = curve.Rank(y, counts[class])
		samples[class] = &ranked[class].Sample
	}
	var t tally
	t.set(samples)
	m := Measure{Value: t.volume(), counts: counts[:]}
	for class, byValue := range t.placements() {
		own := byValue[:0] // of the values that the class has
		for k, p := range byValue {
			if _, share, _ := t.around(class, k); share > 0 {
				own = append(own, p)
			}
		}
		bySubject := make([]float64, len(classes[class]))
		for row, k := range ranked[class].Index {
			bySubject[row] = own[k]
		}
		m.Placements = append(m.Placements, bySubject)
	}
	return m
}

func (m Measure) countsOf(class int) []float64 {
	if m.counts == nil {
		return nil
	}
	return m.counts[class]
}

// SE returns the standard error. Each class needs two subjects.
func (m Measure) SE() float64 {
	variance := 0.0
	for class, p := range m.Placements {
		_, sd := curve.TalliedMeanSD(p, m.countsOf(class))
		variance += sd * sd / curve.Subjects(p, m.countsOf(class))
	}
	return math.Sqrt(variance)
}

// Minus returns the difference from another marker's measure on the same subjects.
func (m Measure) Minus(other Measure) Measure {
	difference := Measure{Value: m.Value - other.Value, counts: m.counts}
	for class, p := range m.Placements {
		difference.Placements = append(difference.Placements, floats.SubTo(make([]float64, len(p)), p, other.Placements[class]))
	}
	return difference
}
