package datasets

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/rocbook/rocbook/frame"
)

// The sizes of the study of Rodríguez-Álvarez and Inácio (2021).
const (
	subjects = 2840
	men      = 1317
	cases    = 691
)

// Endocrine returns a simulated study of body mass index as a marker of
// cardiovascular risk: 2840 rows of gender (Men, Women), age, bmi and cvd_idf
// (1 for two or more risk factors). No row is a real person.
//
// The model is shaped like the summaries and linear fits printed by
// Rodríguez-Álvarez and Inácio (2021): accuracy falls with age in women, and
// changes little in men. The numbers are the same on every processor.
func Endocrine() frame.Frame { return endocrine() }

// The simulation uses only arithmetic that IEEE 754 rounds one way: no exp or
// log, and each product converted to float64, which forbids a fused multiply-add.
var endocrine = sync.OnceValue(func() frame.Frame {
	random := source{rand.NewPCG(1, 1)}
	gender := slices.Repeat([]string{"Women"}, subjects)
	age, risk := make([]float64, subjects), make([]float64, subjects)
	for i := range subjects {
		age[i] = hundredths(ageQuantile(random.uniform()))
		risk[i] = line(age[i], 25, random.normal())
	}
	for left, i := men, 0; i < subjects; i++ {
		if float64(random.uniform()*float64(subjects-i)) < float64(left) {
			gender[i] = "Men"
			risk[i] += 9 // as if nine years older
			left--
		}
	}

	lowestCase := slices.Sorted(slices.Values(risk))[subjects-cases]
	bmi, status := make([]float64, subjects), make([]float64, subjects)
	for i := range subjects {
		group := controlBMI
		if risk[i] >= lowestCase {
			group, status[i] = caseBMI, 1
		}
		bmi[i] = hundredths(line(group.mean(gender[i] == "Women", age[i]), group.sd, random.skewed()))
	}
	return frame.New(
		frame.Factor("gender", gender), frame.Numbers("age", age),
		frame.Numbers("bmi", bmi), frame.Numbers("cvd_idf", status),
	).WithLabel("simulated endocrine study")
})

// bmiModel is the regression of bmi on gender * age in one group.
type bmiModel struct {
	intercept, women, age, womenAge float64
	bend                            float64 // levels the trend off in old age
	sd                              float64
}

var (
	controlBMI = bmiModel{intercept: 22.77, women: -4.29, age: 0.0885, womenAge: 0.0885, bend: -0.0015, sd: 4.1}
	caseBMI    = bmiModel{intercept: 26.92, women: 4.74, age: 0.044, womenAge: -0.0515, sd: 4.37}
)

func (m bmiModel) mean(woman bool, age float64) float64 {
	mean := line(m.intercept, m.age, age)
	if woman {
		mean += line(m.women, m.womenAge, age)
	}
	// Among the controls this parabola is nearly orthogonal to 1 and age, so it
	// leaves the linear fit alone.
	return line(mean, m.bend, float64((age-29)*(age-58)))
}

// ageQuantile joins the printed quartiles and extremes, and two points that
// thin the upper tail, with straight lines.
func ageQuantile(p float64) float64 {
	ps := []float64{0, 0.25, 0.5, 0.75, 0.9, 0.97, 1}
	ages := []float64{18.25, 29.57, 39.28, 50.84, 62.5, 73, 84.66}
	k := slices.IndexFunc(ps, func(knot float64) bool { return knot > p })
	return line(ages[k-1], (ages[k]-ages[k-1])/(ps[k]-ps[k-1]), p-ps[k-1])
}

func line(intercept, slope, x float64) float64 { return intercept + float64(slope*x) }

func hundredths(x float64) float64 { return math.Round(float64(100*x)) / 100 }

type source struct{ *rand.PCG }

func (s source) uniform() float64 { return float64(float64(s.Uint64()>>11) / (1 << 53)) }

// normal is the Irwin-Hall approximation: a sum of twelve uniforms, less six.
func (s source) normal() float64 {
	sum := -6.0
	for range 12 {
		sum += s.uniform()
	}
	return sum
}

// skewed draws from a normal mixture with mean 0, variance 1 and a long right tail.
func (s source) skewed() float64 {
	if s.uniform() < 0.75 {
		return line(-0.3, 0.76, s.normal())
	}
	return line(0.9, 1.09, s.normal())
}
