package transmodel

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/num"
)

// AUC returns the area under the curve with the given shift (Sewak and Hothorn 2022, Table 1).
func (l Link) AUC(shift float64) float64 {
	switch {
	case l == Probit:
		return num.NormCDF(shift / math.Sqrt2)
	case l != Logit:
		return Logit.CDF(shift)
	case math.Abs(shift) < 0.1: // the closed form cancels
		s := shift * shift
		return 0.5 + shift*(1.0/6-s*(1.0/180-s*(1.0/5040-s/151200)))
	case shift > 0:
		return 1 - l.AUC(-shift)
	case math.IsInf(shift, -1):
		return 0
	}
	m := math.Expm1(shift)
	return math.Exp(shift) * (m - shift) / (m * m)
}

// AUCSlope returns the derivative of AUC in the shift.
func (l Link) AUCSlope(shift float64) float64 {
	switch {
	case l == Probit:
		return num.NormPDF(shift/math.Sqrt2) / math.Sqrt2
	case l != Logit:
		return Logit.Density(shift)
	case math.Abs(shift) < 0.1:
		s := shift * shift
		return 1.0/6 - s*(1.0/60-s*(1.0/1008-s/21600))
	}
	d := -math.Abs(shift)
	m := math.Expm1(d)
	return (m + 1) * (d*(m+2) - 2*m) / (m * m * m)
}

// Youden returns the largest sensitivity + specificity − 1. It is 0 for a negative shift,
// where no cut-off beats chance.
func (l Link) Youden(shift float64) float64 {
	switch {
	case shift <= 0:
		return 0
	case math.IsInf(shift, 1):
		return 1
	}
	z := l.tangent(shift, 1)
	return l.CDF(z) - l.CDF(z-shift)
}

// YoudenSlope returns the derivative of Youden in the shift: the density at the best cut-off.
func (l Link) YoudenSlope(shift float64) float64 {
	if shift <= 0 {
		return 0
	}
	return l.Density(l.tangent(shift, 1))
}

// Overlap returns the area that the densities of the two groups share.
func (l Link) Overlap(shift float64) float64 { return 1 - l.Youden(math.Abs(shift)) }

// tangent returns the z that maximises TPF − slope·FPF. For a positive shift that is where
// f(z − shift) = slope·f(z), or an end of the curve if no z solves this.
func (l Link) tangent(shift, slope float64) float64 {
	if shift <= 0 {
		return math.Copysign(math.Inf(1), slope-1)
	}
	logSlope := math.Log(slope)
	switch {
	case l == Probit:
		return shift/2 + logSlope/shift
	case l == CLogLog:
		return math.Log(max(shift+logSlope, 0) / -math.Expm1(-shift))
	case l == LogLog:
		return shift - math.Log(max(shift-logSlope, 0)/-math.Expm1(-shift))
	case math.Abs(logSlope) >= shift:
		return math.Copysign(math.Inf(1), logSlope)
	}
	return (shift+logSlope)/2 + math.Log(math.Expm1(-(shift+logSlope)/2)/math.Expm1((logSlope-shift)/2))
}

// areaToFPF returns the area under the curve from FPF 0 to u.
func (l Link) areaToFPF(shift, u float64) float64 {
	switch {
	case u <= 0 || shift < -700:
		return 0
	case u >= 1:
		return l.AUC(shift)
	case shift > 700:
		return u
	case l == Probit:
		return probitArea(shift, u)
	case l == CLogLog: // TPF = FPF^k
		k := math.Exp(-shift)
		return math.Pow(u, 1+k) / (1 + k)
	case l == LogLog: // 1 − TPF = (1 − FPF)^k
		k := math.Exp(shift)
		return max(u+math.Expm1((1+k)*math.Log1p(-u))/(1+k), 0)
	}
	// TPF = k·FPF/(1 + (k − 1)FPF) integrates to k·u²·(x − log(1 + x))/x² with x = (k − 1)u.
	k, x := math.Exp(shift), math.Expm1(shift)*u
	if math.Abs(x) < 1e-3 {
		return k * u * u * (1.0/2 - x*(1.0/3-x*(1.0/4-x/5)))
	}
	return k * u / x * u * (1 - math.Log1p(x)/x)
}

// probitArea is a bivariate normal probability with correlation −1/√2.
func probitArea(shift, u float64) float64 {
	k := shift / math.Sqrt2
	return max(u*num.NormCDF(k)+probitExcess(num.NormQuantile(u), k), 0)
}

// probitExcess has a smooth integrand, so that 20 nodes reach rounding error.
var probitExcess = num.BivariateExcess(-1/math.Sqrt2, 20)
