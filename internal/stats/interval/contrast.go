package interval

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// A Contrast is a difference between two shares or two areas. One score statistic gives its limits, its test, and
// its test against a margin, which therefore agree.
type Contrast struct {
	Value, SE float64
	// Variance is that of the estimate if the true difference is delta.
	Variance func(delta float64) float64
}

// NormalContrast returns the contrast whose standard error is the same whatever the true difference.
func NormalContrast(value, se float64) Contrast {
	return Contrast{value, se, func(float64) float64 { return se * se }}
}

// Z is the score statistic for a true difference of delta. It is 0 if the data show just that.
func (c Contrast) Z(delta float64) float64 {
	if c.Value == delta {
		return 0
	}
	return (c.Value - delta) / math.Sqrt(max(0, c.Variance(delta)))
}

// Within returns the differences at which the statistic is ±critical.
func (c Contrast) Within(critical float64) Limits {
	excess := func(delta float64) float64 {
		return math.Abs(c.Value-delta) - critical*math.Sqrt(max(0, c.Variance(delta)))
	}
	towards := func(end float64) float64 {
		near, far := c.Value+1e-14*end, end*(1-1e-14) // The variance can vanish at either.
		if (far-near)*end <= 0 || excess(far) <= 0 {
			return end
		}
		return num.Root(excess, near, far, min(0, excess(near)), excess(far), 1e-13)
	}
	return Limits{towards(-1), towards(1)}
}

// normalContrastFrom is the least value of [Area.errors] at which a difference has one variance, whatever its truth.
const normalContrastFrom = 30

// Minus returns the contrast of two areas whose difference has the standard error se. In a large study it is the
// normal one.
//
// In a small one the variance is least just when the poorer area is most overrated, so that a normal test
// of non-inferiority rejects up to 0.19 of the time at the level 0.025. As Farrington and Manning (1990) do for shares,
// each variance is therefore taken at the areas that differ by delta and lie nearest the estimates. The
// correlation is shrunk by half a misranked subject. These steps are ours, and rest on simulation.
func (a Area) Minus(b Area, se float64) Contrast {
	errors, observed := min(a.errors(), b.errors()), se*se
	c := NormalContrast(a.Estimate-b.Estimate, se)
	if errors >= normalContrastFrom {
		return c
	}
	var correlation float64
	if product := a.Variance * b.Variance; product > 0 {
		correlation = num.Clamp((a.Variance+b.Variance-observed)/(2*math.Sqrt(product)), -1, 1)
		correlation *= errors / (errors + 0.5)
	}
	c.Variance = func(delta float64) float64 {
		first, second := Restricted(a.share(), b.share(), delta)
		u, v := a.varianceAt(first), b.varianceAt(second)
		return max(observed, u+v-2*correlation*math.Sqrt(u*v))
	}
	return c
}

func (a Area) share() Share { return Share{a.Estimate, min(a.Controls, a.Cases)} }

// errors is about how many subjects of the smaller group are misranked.
func (a Area) errors() float64 {
	return a.share().N * max(0, min(a.Estimate, 1-a.Estimate))
}

// varianceAt carries the variance to another true area, in proportion to V(θ). A ratio to V that is under 1
// is drawn towards 1 with the weight of one misranked subject.
func (a Area) varianceAt(theta float64) float64 {
	scale := 1.0
	if model := a.modelVariance(a.Estimate); model > 1e-14 {
		ratio := a.Variance / model
		scale = max(ratio, (a.errors()*ratio+1)/(a.errors()+1))
	}
	return scale * a.modelVariance(num.Clamp(theta, 0, 1))
}

// Restricted returns the likeliest rates of two independent shares that differ by delta: the middle root of
// a cubic (Miettinen and Nurminen 1985).
func Restricted(a, b Share, delta float64) (p, q float64) {
	n, x := a.N+b.N, a.P*a.N+b.P*b.N
	square := ((a.N+2*b.N)*delta - n - x) / n
	linear := ((b.N*delta-n-2*b.P*b.N)*delta + x) / n
	constant := b.P * b.N * delta * (1 - delta) / n
	radius := math.Sqrt(max(0, square*square/9-linear/3))
	q = -square / 3
	if radius > 0 {
		cosine := (square*square*square/27 - square*linear/6 + constant/2) / (radius * radius * radius)
		q += 2 * radius * math.Cos((math.Pi+math.Acos(num.Clamp(cosine, -1, 1)))/3)
	}
	q = num.Clamp(q, max(0, -delta), min(1, 1-delta))
	return q + delta, q
}
