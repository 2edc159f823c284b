// Package readers compares imaging modalities when several readers rate the same cases, by the analysis of
// variance of Obuchowski and Rockette (1995), with the degrees of freedom of Hillis (2007).
package readers

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// A reading is the empirical curve of one reader under one modality.
type reading struct {
	ranked [2]*curve.Ranked
	auc    float64
	// influence has a term for each case. Its product with another reading's is the covariance of their areas.
	influence []float64
}

// read takes the ratings of two or more cases without the disease (0) and with it (1).
// Leaving out a case with placement V from a class of m moves the area by (area − V)/(m − 1), so the jackknife
// is DeLong's covariance with other factors.
func read(ratings [2][]float64, jackknife bool) reading {
	r := reading{ranked: [2]*curve.Ranked{curve.Rank(ratings[0], nil), curve.Rank(ratings[1], nil)}}
	r.auc = r.curve().AUC()
	design := sampling.Design{Rows: [2]int{len(ratings[0]), len(ratings[1])}}
	n := float64(design.Rows[0] + design.Rows[1])
	for group, size := range design.Rows {
		m := float64(size)
		factor := math.Sqrt(m / (m - 1))
		if jackknife {
			factor = math.Sqrt((n-1)/n) * m / (m - 1)
		}
		u := delong.Influence(r.ranked, group, r.auc, design)
		floats.Scale(factor, u)
		r.influence = append(r.influence, u...)
	}
	return r
}

func (r reading) curve() *curve.Step { return curve.NewStep(&r.ranked[0].Sample, &r.ranked[1].Sample) }

// A population says what the conclusions are to hold for, beyond those in the study.
type population int

const (
	newReadersAndCases population = iota
	newCases
	newReaders
)

// An anova holds the mean squares and the mean covariances of the areas. What too few readers or modalities
// leave undefined is NaN.
type anova struct {
	modalities, readers float64
	means               []float64 // by modality
	// The mean squares of modalities, of readers, and of their interaction.
	msT, msR, msTR float64
	// The covariances: of an area with itself; same reader, other modality; the reverse; both differ.
	variance, cov1, cov2, cov3 float64
}

// analyse takes the readings by modality, then by reader.
func analyse(readings [][]reading) anova {
	t, r := float64(len(readings)), float64(len(readings[0]))
	a := anova{modalities: t, readers: r, means: make([]float64, len(readings))}
	byReader := make([]float64, len(readings[0]))
	for i, row := range readings {
		for j, x := range row {
			a.means[i] += x.auc
			byReader[j] += x.auc
		}
		a.means[i] /= r
	}
	floats.Scale(1/t, byReader)
	grand := stat.Mean(a.means, nil)
	for i, row := range readings {
		for j, x := range row {
			interaction := x.auc - a.means[i] - byReader[j] + grand
			a.msTR += interaction * interaction / ((t - 1) * (r - 1))
		}
	}
	a.msT, a.msR = r*stat.Variance(a.means, nil), t*stat.Variance(byReader, nil)

	// The sum of the covariances within a set of readings is the squared length of their summed influences.
	squared := func(modalities [][]reading, from, to int) float64 {
		sum := make([]float64, len(readings[0][0].influence))
		for _, row := range modalities {
			for _, x := range row[from:to] {
				floats.Add(sum, x.influence)
			}
		}
		return floats.Dot(sum, sum)
	}
	var own, sameReader, sameModality float64
	for i, row := range readings {
		sameModality += squared(readings[i:i+1], 0, len(row))
		for _, x := range row {
			own += floats.Dot(x.influence, x.influence)
		}
	}
	for j := range byReader {
		sameReader += squared(readings, j, j+1)
	}
	a.variance = own / (t * r)
	a.cov1 = (sameReader - own) / (t * r * (t - 1))
	a.cov2 = (sameModality - own) / (t * r * (r - 1))
	a.cov3 = (squared(readings, 0, len(byReader)) - sameReader - sameModality + own) / (t * r * (t - 1) * (r - 1))
	return a
}

// An errorTerm is the denominator of a test, with degrees of freedom that may be infinite.
type errorTerm struct{ value, freedom float64 }

// rounding is the size under which a mean square of areas is rounding error.
const rounding = 1e-24

// term joins a mean square among readers, the covariance that readers share, and the variance of one reading.
func (a anova) term(p population, meanSquare, freedom, shared, own float64) errorTerm {
	if shared = max(shared, 0); a.readers == 1 {
		shared = 0
	}
	switch p {
	case newCases:
		return errorTerm{own + (a.readers-1)*shared, math.Inf(1)}
	case newReaders:
		return errorTerm{meanSquare, freedom}
	}
	e := meanSquare + a.readers*shared
	if meanSquare < rounding {
		return errorTerm{e, math.Inf(1)}
	}
	return errorTerm{e, freedom * e * e / (meanSquare * meanSquare)}
}

// between is the error term of differences between two or more modalities. One has the variance 2·value/readers.
func (a anova) between(p population) errorTerm {
	return a.term(p, a.msTR, (a.modalities-1)*(a.readers-1), a.cov2-a.cov3, a.variance-a.cov1)
}

// within is the error term of the mean area of a single modality, which has the variance value/readers.
func (a anova) within(p population) errorTerm {
	return a.term(p, a.msR, a.readers-1, a.cov2, a.variance)
}

// gain returns how many times the cases would give one reader the variance that the mean of a single modality's
// readers has over cases. Their correlation is drawn towards 1 with the weight of one misranked case, in a smaller
// group of the given size. This step is ours.
func (a anova) gain(size float64) float64 {
	if !(a.variance > 0) || a.readers == 1 {
		return 1
	}
	errors := size * max(0, min(a.means[0], 1-a.means[0]))
	correlation := (errors*num.Clamp(a.cov2/a.variance, 0, 1) + 1) / (errors + 1)
	return a.readers / (1 + (a.readers-1)*correlation)
}

// normalFrom is the degrees of freedom from which t is as good as normal, and F as good as χ².
const normalFrom = 1e7

// critical returns the number of standard errors from an estimate to each of its limits.
func (e errorTerm) critical(level float64) float64 {
	if e.freedom > normalFrom {
		return num.CriticalZ(level)
	}
	return distuv.StudentsT{Sigma: 1, Nu: e.freedom}.Quantile((1 + level) / 2)
}

// tail returns the probability that F, with these degrees of freedom above and the term's below, exceeds f.
func (e errorTerm) tail(f, freedom float64) float64 {
	switch {
	case f == 0:
		return 1
	case e.freedom > normalFrom:
		return distuv.ChiSquared{K: freedom}.Survival(f * freedom)
	}
	return distuv.F{D1: e.freedom, D2: freedom}.CDF(1 / f)
}
