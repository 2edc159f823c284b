package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// begin opens a kernel. Every kernel takes slices that are not empty, and
// points in whole blocks of 16.
func begin(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func base(name string) reg.Register   { return build.Load(build.Param(name).Base(), build.GP64()) }
func length(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

func copyOf(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

// element addresses p[i].
func element(p, i reg.Register) operand.Mem { return operand.Mem{Base: p, Index: i, Scale: 8} }

// loop emits: for i := 0; i < n; i += step { body(i) }, for n > 0.
func loop(label string, n reg.Register, step int, body func(i reg.Register)) {
	i := build.GP64()
	build.XORQ(i, i)
	build.Label(label)
	body(i)
	build.ADDQ(operand.U32(step), i)
	build.CMPQ(i, n)
	build.JL(operand.LabelRef(label))
}

func (s isa) points(n reg.Register, body func(i reg.Register)) {
	loop("points", n, streams*s.lanes, body)
}

func (s isa) elementwise(name string, f func(value) value) {
	begin(name+s.name, "func(dst, x []float64)")
	dst, x := base("dst"), base("x")
	s.points(length("x"), func(i reg.Register) { s.store(element(dst, i), f(s.load(element(x, i)))) })
	end()
}

// owenT sums a·w·exp(-h²(1+a²x²)/2)/(1+a²x²) over the pairs (x², w) in rule.
func (s isa) owenT() {
	begin("owenT"+s.name, "func(dst, h, a, rule []float64)")
	dst, hs, as, rule, nodes := base("dst"), base("h"), base("a"), base("rule"), length("rule")
	s.points(length("h"), func(i reg.Register) {
		sum := s.fill(0)
		loop("nodes", nodes, 2, func(k reg.Register) {
			h, a := s.load(element(hs, i)), s.load(element(as, i))
			spread := mulAdd(s.mul(a, a), s.broadcast(element(rule, k)), s.constant(1))
			term := s.div(s.decay(s.mul(s.mul(h, h), spread)), spread)
			addProduct(sum, term, s.broadcast(element(rule, k).Offset(8)))
		})
		s.store(element(dst, i), s.mul(sum, s.load(element(as, i))))
	})
	end()
}

// Offsets of the fields of vec.Normal.
const (
	weightField = 8 * iota
	meanField
	invSDField
	normalSize
)

// eachNormal calls body with the fields of each component.
func (s isa) eachNormal(body func(field func(int) value)) {
	normal := base("normals")
	loop("normals", length("normals"), 1, func(reg.Register) {
		body(func(offset int) value { return s.broadcast(operand.Mem{Base: normal, Disp: offset}) })
		build.ADDQ(operand.U32(normalSize), normal)
	})
}

// residual returns (mean - y)/sd.
func (s isa) residual(y operand.Mem, field func(int) value) value {
	return s.mul(s.sub(field(meanField), s.load(y)), field(invSDField))
}

// overNormals calls body for each component and each block of points, with
// their residuals. Points are the inner loop, as its steps are independent.
func (s isa) overNormals(body func(i reg.Register, z value, field func(int) value)) {
	y, n := base("y"), length("y")
	s.eachNormal(func(field func(int) value) {
		s.points(n, func(i reg.Register) { body(i, s.residual(element(y, i), field), field) })
	})
}

// accumulate adds a·b to memory.
func (s isa) accumulate(m operand.Mem, a, b value) { s.store(m, addProduct(s.load(m), a, b)) }

// peak returns a component's weighted density at its mean.
func (s isa) peak(field func(int) value) value {
	return s.mul(s.mul(field(weightField), s.constant(1/math.Sqrt(2*math.Pi))), field(invSDField))
}

func (s isa) density() {
	begin("density"+s.name, "func(dst, y []float64, normals [][3]float64)")
	dst := base("dst")
	s.overNormals(func(i reg.Register, z value, field func(int) value) {
		s.accumulate(element(dst, i), s.gauss(z), s.peak(field))
	})
	end()
}

// gridDensity adds the density at y, which is one block, and at each further
// block of dst, which lies stride beyond the last. From one block to the next a
// normal density changes by a ratio, and that ratio by a constant factor.
func (s isa) gridDensity() {
	begin("gridDensity"+s.name, "func(dst, y []float64, normals [][3]float64, stride *float64)")
	dst, n := base("dst"), length("dst")
	stride := operand.Mem{Base: build.Load(build.Param("stride"), build.GP64())}
	y := operand.Mem{Base: base("y")}
	s.eachNormal(func(field func(int) value) {
		d := s.mul(s.broadcast(stride), field(invSDField))
		factor := s.decay(s.mul(s.add(d, d), d))
		var f, ratio value
		for at := 0; at < 16; at += streams * s.lanes {
			z := s.residual(y.Offset(8*at), field)
			ratio = append(ratio, s.decay(s.mul(s.add(d, d), s.sub(s.mul(d, s.constant(0.5)), z)))...)
			f = append(f, s.mul(s.gauss(z), s.peak(field))...)
		}
		loop("blocks", n, 16, func(k reg.Register) {
			for j := 0; j < len(f); j += streams {
				sums := element(dst, k).Offset(8 * s.lanes * j)
				s.store(sums, s.add(f[j:j+streams], s.load(sums)))
			}
			update(build.VMULPD, f, f, ratio)
			update(build.VMULPD, ratio, ratio, factor)
		})
	})
	end()
}

func (s isa) above() {
	begin("above"+s.name, "func(dst, y []float64, normals [][3]float64)")
	dst := base("dst")
	s.overNormals(func(i reg.Register, z value, field func(int) value) {
		s.accumulate(element(dst, i), s.normCDF(z, s.gauss(z)), field(weightField))
	})
	end()
}

// wins adds the probability of exceeding a normal with mean y and the given variance.
func (s isa) wins() {
	begin("wins"+s.name, "func(dst, y, variance []float64, normals [][3]float64)")
	dst, variance := base("dst"), base("variance")
	s.overNormals(func(i reg.Register, z value, field func(int) value) {
		invSD := field(invSDField)
		spread := mulAdd(s.load(element(variance, i)), s.mul(invSD, invSD), s.constant(1))
		z = s.div(z, s.each(streams, func(k int, root reg.VecVirtual) { build.VSQRTPD(spread[k], root) }))
		s.accumulate(element(dst, i), s.normCDF(z, s.gauss(z)), field(weightField))
	})
	end()
}

// invert is the kernel of vec.Series.Invert, whose twin explains it.
func (s isa) invert() {
	begin("invert"+s.name, "func(y, miss, p, above, f, df, ddf []float64, bounds *[2]float64)")
	bounds := operand.Mem{Base: build.Load(build.Param("bounds"), build.GP64())}
	s.points(length("y"), func(i reg.Register) {
		at := func(name string) value { return s.load(element(base(name), i)) }
		inverse := s.div(s.constant(1), at("f"))
		d := s.mul(s.sub(at("above"), at("p")), inverse)
		a := s.mul(s.mul(at("df"), d), s.mul(inverse, s.constant(0.5)))
		b := s.mul(s.mul(s.mul(at("ddf"), d), d), s.mul(inverse, s.constant(1.0/6)))
		change := s.sub(s.sub(s.mul(s.add(a, a), a), b), a)
		t := s.where(s.add(s.abs(a), s.abs(b)), less, 0.25, s.add(change, s.constant(1)), s.div(s.constant(1), s.add(s.abs(a), s.constant(1))))
		residual := s.mul(d, mulAdd(mulAdd(mulAdd(b, t, a), t, s.constant(1)), t, s.constant(-1)))
		h := s.mul(d, t)
		s.store(element(base("y"), i), s.add(at("y"), h))
		h = s.mul(h, h)
		slack := addProduct(s.mul(at("above"), s.broadcast(bounds.Offset(8))), s.mul(h, h), s.broadcast(bounds))
		s.store(element(base("miss"), i), addProduct(s.abs(residual), slack, s.abs(inverse)))
	})
	end()
}

// series adds P(Y ≥ y), and the density with its first two derivatives.
func (s isa) series() {
	begin("series"+s.name, "func(above, f, df, ddf, y []float64, normals [][3]float64)")
	above, f, df, ddf := base("above"), base("f"), base("df"), base("ddf")
	s.overNormals(func(i reg.Register, z value, field func(int) value) {
		gauss := s.gauss(z)
		s.accumulate(element(above, i), s.normCDF(z, gauss), field(weightField))
		scale := s.peak(field)
		s.accumulate(element(f, i), gauss, scale)
		scale = s.mul(scale, field(invSDField))
		slope := s.mul(z, gauss)
		s.accumulate(element(df, i), slope, scale)
		scale = s.mul(scale, field(invSDField))
		s.accumulate(element(ddf, i), update(build.VFMSUB213PD, slope, z, gauss), scale)
	})
	end()
}
