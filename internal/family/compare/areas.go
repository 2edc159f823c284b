package compare

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
	"github.com/rocbook/rocbook/internal/stats/delong"
	"github.com/rocbook/rocbook/internal/stats/sampling"
)

// rounding is the relative size below which a difference or a variance is rounding error.
const rounding = 1e-12

// areas are the curves' areas with their covariance.
type areas struct {
	each       []Estimate
	covariance *mat.SymDense
	// units counts each independent group's subjects or clusters; nil for paired curves.
	units []int
	// shared counts all the clusters, if some belong to several groups.
	shared  int
	skipped int
}

func estimateAreas(d Data, o Options) (areas, error) {
	ranked := d.rank()
	if o.Test == Bootstrap {
		return bootstrapAreas(d, ranked, o)
	}
	var a areas
	var values []float64
	if d.Paired {
		values, a.covariance = delong.Covariance(ranked, d.Curves[0].Design)
	} else {
		values = a.setGroups(d, ranked)
	}
	z := num.CriticalZ(o.Level)
	for i, v := range values {
		se := math.Sqrt(max(a.covariance.At(i, i), 0))
		a.each = append(a.each, Estimate{v, se, max(v-z*se, 0), min(v+z*se, 1)})
	}
	return a, o.Run.Err()
}

// Covariance returns the AUCs of paired curves and DeLong's estimate of their covariance.
func Covariance(d Data) ([]float64, *mat.SymDense) {
	return delong.Covariance(d.rank(), d.Curves[0].Design)
}

func (d Data) rank() [][2]*curve.Ranked {
	ranked := make([][2]*curve.Ranked, len(d.Curves))
	for i, c := range d.Curves {
		ranked[i] = c.rank()
	}
	return ranked
}

// setGroups sets the covariance of unpaired curves, and returns their areas. Groups that share
// clusters are correlated as are the clusters' total influences on their areas.
func (a *areas) setGroups(d Data, ranked [][2]*curve.Ranked) []float64 {
	k := len(d.Curves)
	values := make([]float64, k)
	a.covariance = mat.NewSymDense(k, nil)
	for i, c := range d.Curves {
		own := ownClusters(c.Design)
		area, variance := delong.Covariance(ranked[i:i+1], own)
		values[i] = area[0]
		a.covariance.SetSym(i, i, max(variance.At(0, 0), 0))
		if own.Cluster[0] == nil {
			own.Clusters = own.Subjects()[0] + own.Subjects()[1]
		}
		a.units = append(a.units, own.Clusters)
	}
	if !d.SharesClusters() {
		return values
	}
	a.shared = d.Curves[0].Design.Clusters
	influence := make([][]float64, k)
	for i, c := range d.Curves {
		influence[i] = delong.Influence(ranked[i], 0, values[i], c.Design)
		floats.Add(influence[i], delong.Influence(ranked[i], 1, values[i], c.Design))
		if norm := floats.Norm(influence[i], 2); norm > 0 {
			floats.Scale(math.Sqrt(a.covariance.At(i, i))/norm, influence[i])
		}
		for j := range i {
			a.covariance.SetSym(i, j, floats.Dot(influence[i], influence[j]))
		}
	}
	return values
}

// ownClusters renumbers the clusters of d so that none is empty.
func ownClusters(d sampling.Design) sampling.Design {
	if d.Cluster[0] == nil {
		return d
	}
	numbers := map[int32]int32{}
	for status, clusters := range d.Cluster {
		d.Cluster[status] = make([]int32, len(clusters))
		for row, c := range clusters {
			if _, seen := numbers[c]; !seen {
				numbers[c] = int32(len(numbers))
			}
			d.Cluster[status][row] = numbers[c]
		}
	}
	d.Clusters = len(numbers)
	return d
}

// SharesClusters reports whether some cluster has rows in two unpaired curves.
func (d Data) SharesClusters() bool {
	owner := make([]int, d.Curves[0].Design.Clusters)
	for i, c := range d.Curves {
		for _, clusters := range c.Design.Cluster {
			for _, cluster := range clusters {
				if owner[cluster] != 0 && owner[cluster] != i+1 {
					return !d.Paired
				}
				owner[cluster] = i + 1
			}
		}
	}
	return false
}

// degrees returns the degrees of freedom of a difference, Welch's for independent groups, or 0 for the normal.
func (a areas) degrees(i, j int) float64 {
	vi, vj := a.covariance.At(i, i), a.covariance.At(j, j)
	switch {
	case a.units == nil || vi+vj == 0:
		return 0
	case a.shared > 0:
		return float64(a.shared - 1)
	}
	return (vi + vj) * (vi + vj) / (vi*vi/float64(a.units[i]-1) + vj*vj/float64(a.units[j]-1))
}

func (a areas) difference(i, j int, df float64, o Options) Estimate {
	first, second := a.each[i].Value, a.each[j].Value
	value, size := first-second, max(math.Abs(first), math.Abs(second))
	if math.Abs(value) <= rounding*size {
		value = 0
	}
	spread := a.covariance.At(i, i) + a.covariance.At(j, j)
	variance := spread - 2*a.covariance.At(i, j)
	if variance <= max(rounding*spread, rounding*size*rounding*size) {
		variance = 0
	}
	reach, se := critical(o.Level, df), math.Sqrt(variance)
	e := Estimate{value, se, value - reach*se, value + reach*se}
	if o.Area == nil {
		e.Lower, e.Upper = max(e.Lower, -1), min(e.Upper, 1)
	}
	return e
}

// ratioTest refers a difference over its standard error to Student's t, or for df 0 to the normal.
func ratioTest(d Estimate, df float64, alt Alternative) (Outcome, error) {
	var t float64 // 0/0 counts as 0
	if d.Value != 0 {
		if d.SE == 0 {
			return Outcome{}, ErrNoVariance
		}
		t = d.Value / d.SE
	}
	below := num.NormCDF
	if df > 0 {
		below = distuv.StudentsT{Sigma: 1, Nu: df}.CDF
	}
	if alt == TwoSided {
		return Outcome{t, df, 2 * below(-math.Abs(t))}, nil
	}
	return Outcome{t, df, below(-alt.sign() * t)}, nil
}

// wald returns (LA)′(LSL′)⁻(LA), with L the successive differences: χ² with rank(LSL′) degrees of freedom.
func (a areas) wald() (Outcome, error) {
	n, s := len(a.each)-1, a.covariance
	gaps, spread := make([]float64, n), mat.NewSymDense(n, nil)
	for i := range n {
		gaps[i] = a.each[i].Value - a.each[i+1].Value
		for j := range i + 1 {
			spread.SetSym(i, j, s.At(i, j)-s.At(i, j+1)-s.At(i+1, j)+s.At(i+1, j+1))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(spread, true) {
		return Outcome{}, errors.New("the covariance of the areas could not be factorised")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	out, floor := Outcome{P: 1}, max(rounding*mat.Trace(s), rounding*rounding*a.each[0].Value*a.each[0].Value)
	for i, variance := range eigen.Values(nil) {
		if variance > floor {
			along := floats.Dot(gaps, mat.Col(nil, i, &vectors))
			out.Statistic += along * along / variance
			out.DF++
		}
	}
	if out.DF > 0 {
		out.P = distuv.ChiSquared{K: out.DF}.Survival(out.Statistic)
	}
	return out, nil
}
