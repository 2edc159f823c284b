package power

import (
	"errors"
	"fmt"
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// OneCurve is the test of one area against the area null, with ratio controls
// to each case. The true area, null + δ, must lie strictly between 0 and 1.
func OneCurve(null, ratio float64) (Design, error) {
	if !proper(null) {
		return Design{}, fmt.Errorf("the null AUC must lie strictly between 0 and 1, not %g", null)
	}
	if err := checkRatio(ratio); err != nil {
		return Design{}, err
	}
	variances := func(delta float64) (float64, float64) {
		return areaVariance(null, ratio), areaVariance(null+delta, ratio)
	}
	return Design{variances, 1 - null}, nil
}

// areaVariance is the approximation of Obuchowski et al. (2004), with their rounded constants.
func areaVariance(auc, ratio float64) float64 {
	if !proper(auc) {
		return 0
	}
	a := 1.414 * num.NormQuantile(auc)
	return 0.0099 * math.Exp(-a*a/2) * (5*a*a + 8 + (a*a+8)/ratio)
}

var errNoVariance = errors.New("the difference between the two areas has no variance, " +
	"so no study can be planned from it")

// Paired is the test of two areas on the same subjects. The arguments are the number
// of cases times the areas' variances and covariance. Under the null hypothesis both
// areas have the variance of the first.
func Paired(w11, w22, w12 float64) (Design, error) {
	v0, v1 := 2*(w11-w12), w11+w22-2*w12
	if !positive(v1) || v1 < 1e-12*(w11+w22) {
		return Design{}, errNoVariance
	}
	if v0 <= 1e-12*w11 {
		return Design{}, errors.New("the variance of the first area does not exceed its covariance with the second, " +
			"which leaves no null variance; put the other marker first")
	}
	return Design{func(float64) (float64, float64) { return v0, v1 }, 1}, nil
}

// Binormal is the curve Φ(A + BΦ⁻¹(t)).
type Binormal struct{ A, B float64 }

// AUC returns the area under the curve.
func (c Binormal) AUC() float64 { return num.NormCDF(c.A / math.Hypot(1, c.B)) }

// gradient returns the derivatives of the area in A and B.
func (c Binormal) gradient() (f, g float64) {
	s := math.Hypot(1, c.B)
	f = num.NormPDF(c.A/s) / s
	return f, -f * c.A * c.B / (s * s)
}

// Correlation holds the correlation of two markers within each status.
type Correlation struct{ Controls, Cases float64 }

// PairedBinormal is Paired with the variances that two binormal curves imply
// (Obuchowski and McClish 1997).
func PairedBinormal(first, second Binormal, r Correlation, ratio float64) (Design, error) {
	if err := checkPair(first, second, r, ratio); err != nil {
		return Design{}, err
	}
	f1, g1 := first.gradient()
	f2, g2 := second.gradient()
	cross := r.Cases * r.Cases * (f1*g2*first.A*second.B + f2*g1*second.A*first.B) / 2
	self := Correlation{1, 1}
	return Paired(covariance(first, first, self, ratio), covariance(second, second, self, ratio),
		covariance(first, second, r, ratio)+cross)
}

// covariance sums the terms that come from cov(A, A′) and cov(B, B′).
func covariance(c, d Binormal, r Correlation, ratio float64) float64 {
	fc, gc := c.gradient()
	fd, gd := d.gradient()
	rho2 := r.Cases * r.Cases
	return fc*fd*(r.Cases+r.Controls*c.B*d.B/ratio+rho2*c.A*d.A/2) +
		gc*gd*c.B*d.B*(r.Controls*r.Controls+ratio*rho2)/(2*ratio)
}

func checkPair(first, second Binormal, r Correlation, ratio float64) error {
	for _, c := range []Binormal{first, second} {
		if math.IsNaN(c.A) || math.IsInf(c.A, 0) || !positive(c.B) {
			return fmt.Errorf("a binormal curve needs a finite a and a positive b, not a = %g and b = %g", c.A, c.B)
		}
	}
	for _, x := range []float64{r.Controls, r.Cases} {
		if math.IsNaN(x) || math.Abs(x) > 1 {
			return fmt.Errorf("a correlation must lie between -1 and 1, not %g", x)
		}
	}
	return checkRatio(ratio)
}

func checkRatio(ratio float64) error {
	if !positive(ratio) || !positive(8/ratio) {
		return fmt.Errorf("the ratio of controls to cases must be positive and finite, not %g", ratio)
	}
	return nil
}
