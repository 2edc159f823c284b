package smooth

import (
	"math"

	"github.com/rocbook/rocbook/internal/numeric/gauss"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

// A smoother is a local constant or local linear regression on a layout. It serves one goroutine.
type smoother struct {
	*layout
	linear bool
	h      float64
	step   float64 // of the scan for a bandwidth
	// The response at each node: its sum, its mean, and its sum of squares about that mean.
	sum, mean, within []float64

	grid gauss.Grid
	// Fields of the rows and of the response. A local linear fit also has the mean covariate at
	// each grid point, and sums of products about that mean, which lose no digits at any bandwidth.
	mass, total, middle, xx, xy []float64
	// others holds the forecast at each node from all other nodes.
	others          []forecast
	massAt, totalAt []float64
}

func newSmoother(l *layout, linear bool, step float64) *smoother {
	n := len(l.x)
	return &smoother{
		layout: l, linear: linear, step: step,
		sum: make([]float64, n), mean: make([]float64, n), within: make([]float64, n), others: make([]forecast, n),
	}
}

// setResponse must be followed by setBandwidth.
func (s *smoother) setResponse(y []float64, at rows) {
	clear(s.sum)
	clear(s.within)
	for row, i := range at.node {
		s.sum[i] += curve.CountAt(at.counts, row) * y[row]
	}
	for i, sum := range s.sum {
		s.mean[i] = sum / s.count[i]
	}
	for row, i := range at.node {
		s.within[i] += curve.CountAt(at.counts, row) * (y[row] - s.mean[i]) * (y[row] - s.mean[i])
	}
}

func (s *smoother) setBandwidth(h float64) {
	s.h = h
	s.grid.Set(s.x, h)
	s.mass, s.total = s.grid.Spread(s.mass, s.count), s.grid.Spread(s.total, s.sum)
	if s.linear {
		s.spreadProducts()
		s.forecastLines()
	} else {
		s.forecastMeans()
	}
}

func (s *smoother) spreadProducts() {
	s.xx = num.Resize(s.xx, len(s.x))
	for i, x := range s.x {
		s.xx[i] = s.count[i] * x
	}
	s.middle = s.grid.Spread(s.middle, s.xx)
	s.xx, s.xy = s.grid.Field(s.xx), s.grid.Field(s.xy)
	for g, mass := range s.mass {
		if mass > 0 {
			s.middle[g] /= mass
		}
	}
	for i, start := range s.grid.Starts {
		middle, xx, xy := (*gauss.Stencil)(s.middle[start:]), (*gauss.Stencil)(s.xx[start:]), (*gauss.Stencil)(s.xy[start:])
		x, count, sum := s.x[i], s.count[i], s.sum[i]
		for m, w := range &s.grid.Stencils[i] {
			d := x - middle[m]
			xx[m] += w * d * d * count
			xy[m] += w * d * sum
		}
	}
}

// A forecast is the fit at a point from rows elsewhere. In the fit that adds rows at the point
// itself, the forecast counts as much as worth such rows.
type forecast struct{ value, worth float64 }

// moments are kernel-weighted sums of 1, d, d², y and d·y, for d the distance from some origin.
type moments struct{ w, d, dd, y, dy float64 }

// at returns the weighted least squares fit at the distance d from the origin.
func (m moments) at(d float64, linear bool) forecast {
	mean := m.y / m.w
	if !linear {
		return forecast{mean, m.w}
	}
	middle := m.d / m.w
	spread, lever := m.dd-middle*m.d, d-middle
	return forecast{mean + lever*(m.dy-middle*m.y)/spread, 1 / (1/m.w + lever*lever/spread)}
}

// gather returns the moments about x from the fields.
func (s *smoother) gather(x float64, w *gauss.Stencil, start int) moments {
	if !s.linear {
		return moments{w: gauss.Gather(s.mass, w, start), y: gauss.Gather(s.total, w, start)}
	}
	var sumW, sumD, sumDD, sumY, sumDY float64 // A struct of five would not stay in registers.
	mass, total, middle := (*gauss.Stencil)(s.mass[start:]), (*gauss.Stencil)(s.total[start:]), (*gauss.Stencil)(s.middle[start:])
	xx, xy := (*gauss.Stencil)(s.xx[start:]), (*gauss.Stencil)(s.xy[start:])
	for k, weight := range w {
		d, rows, y := middle[k]-x, weight*mass[k], weight*total[k]
		sumW, sumD, sumDD = sumW+rows, sumD+rows*d, sumDD+(rows*d*d+weight*xx[k])
		sumY, sumDY = sumY+y, sumDY+(y*d+weight*xy[k])
	}
	return moments{sumW, sumD, sumDD, sumY, sumDY}
}

// What gathered sums must exceed: in all, and for each row that adds to the grid's absolute error.
const leastWeight, weightPerRow, spreadPerRow = 0.05, 5e-5, 1e-3

// accurate reports whether the moments gathered at x stand 1e9 times clear of the grid's absolute
// error, which comes from the rows some 3 to 9 bandwidths away, and of the cancellation in a line
// through values that lie close together on one side.
func (s *smoother) accurate(x float64, m moments) bool {
	bearable := m.w / weightPerRow // the number of such rows
	if s.linear {
		spread, h := m.dd-m.d*m.d/m.w, min(s.h, 1)
		if !(spread > 0.01*m.dd && spread > 1e-12*h*h) {
			return false
		}
		bearable = min(bearable, spread/(spreadPerRow*h*h))
	}
	return m.w > leastWeight && (bearable > s.n || bearable > s.rowsBetween(x, 3*s.h, 9*s.h))
}

func (s *smoother) forecastLines() {
	for i, x := range s.x {
		m := s.gather(x, &s.grid.Stencils[i], s.grid.Starts[i])
		if m.w, m.y = m.w-s.count[i], m.y-s.sum[i]; s.accurate(x, m) {
			s.others[i] = m.at(0, true)
		} else {
			s.others[i] = s.direct(x, i-1, i+1)
		}
	}
}

func (s *smoother) forecastMeans() {
	s.massAt, s.totalAt = s.grid.GatherAll(s.massAt, s.mass), s.grid.GatherAll(s.totalAt, s.total)
	ample := leastWeight + weightPerRow*s.n
	for i, x := range s.x {
		if w := s.massAt[i] - s.count[i]; w > ample || s.accurate(x, moments{w: w}) {
			s.others[i] = forecast{(s.totalAt[i] - s.sum[i]) / w, w}
		} else {
			s.others[i] = s.direct(x, i-1, i+1)
		}
	}
}

// offset returns the mean response at node i less the fit there, and one minus each row's leverage.
func (s *smoother) offset(i int) (offset, free float64) {
	f := s.others[i]
	share := 1 / (f.worth + s.count[i])
	return (s.mean[i] - f.value) * f.worth * share, (f.worth + (s.count[i] - 1)) * share
}

// leverage returns the mean of the rows' leverages.
func (s *smoother) leverage() float64 {
	var trace float64
	for i, count := range s.count {
		_, free := s.offset(i)
		trace += count * (1 - free)
	}
	return trace / s.n
}

// predict returns the fit at any covariate value.
func (s *smoother) predict(t target) float64 {
	i := t.nearest
	if math.Abs(t.x-s.x[i]) <= sameValue {
		offset, _ := s.offset(i)
		return s.mean[i] - offset
	}
	var w gauss.Stencil
	if start, ok := s.grid.Locate(&w, t.x, i); ok {
		if m := s.gather(t.x, &w, start); s.accurate(t.x, m) {
			return m.at(0, s.linear).value
		}
	}
	if t.x < s.x[i] {
		i--
	}
	return s.direct(t.x, i, i+1).value
}

// direct returns the forecast at x from the nodes up to left and from right on, term by term.
// Weights are relative to the farthest node that the fit cannot do without, so none underflows.
func (s *smoother) direct(x float64, left, right int) forecast {
	const negligible, overwhelming = -40, 200 // logarithms of relative weights
	nearest, l, r := s.nearer(x, left, right)
	needed := nearest
	if s.linear {
		needed, _, _ = s.nearer(x, l, r)
	}
	reach, rate := math.Abs(s.x[needed]-x), 0.5/(s.h*s.h)
	var m moments
	add := func(i int) bool {
		distance := math.Abs(s.x[i] - x)
		exponent := (reach - distance) * (reach + distance) * rate
		if exponent < negligible {
			return false
		}
		w, d, y := s.count[i]*math.Exp(min(exponent, overwhelming)), s.x[i]-s.x[nearest], s.mean[i]-s.mean[nearest]
		m = moments{m.w + w, m.d + w*d, m.dd + w*d*d, m.y + w*y, m.dy + w*d*y}
		return true
	}
	for left >= 0 && add(left) {
		left--
	}
	for right < len(s.x) && add(right) {
		right++
	}
	f := m.at(x-s.x[nearest], s.linear)
	return forecast{f.value + s.mean[nearest], f.worth * math.Exp(-reach*reach*rate)}
}

// nearer returns whichever of the nodes left and right is nearer to x, and the pair that remains.
func (s *smoother) nearer(x float64, left, right int) (node, nextLeft, nextRight int) {
	if right == len(s.x) || left >= 0 && x-s.x[left] < s.x[right]-x {
		return left, left - 1, right
	}
	return right, left, right + 1
}
