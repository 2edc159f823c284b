package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A table of vec.Composer has so many terms, each a row of so many bytes.
const (
	terms    = 16
	termSize = 8 * 16
)

// taylor adds up a table for one block of nodes. The twin, vec.expandTwin, explains the recurrence.
func (s isa) taylor() {
	begin("taylor"+s.name, "func(dst, y []float64, normals [][3]float64, step *float64)")
	dst := base("dst")
	step := operand.Mem{Base: build.Load(build.Param("step"), build.GP64())}
	s.overNormals(func(i reg.Register, z value, field func(int) value) {
		gauss := s.gauss(z)
		s.accumulate(element(dst, i), s.normCDF(z, gauss), field(weightField))
		d := s.mul(s.broadcast(step), s.mul(field(invSDField), s.constant(-1)))
		a, square := s.mul(z, d), s.mul(d, d)
		now := s.mul(gauss, s.mul(s.peak(field), s.broadcast(step)))
		var before, b value
		for n := 1; n < terms; n++ {
			switch n {
			case 1:
			case 2:
				before, now, b = now, s.mul(a, now), square
			default:
				before, now = now, update(build.VFMSUB231PD, s.mul(before, b), a, now)
				b = s.add(b, square)
			}
			row := element(dst, i).Offset(n * termSize)
			s.store(row, s.add(now, s.load(row)))
		}
	})
	loop("scale", length("y"), streams*s.lanes, func(i reg.Register) {
		factor := 1.0
		for n := 2; n < terms; n++ {
			factor /= float64(n)
			row := element(dst, i).Offset(n * termSize)
			s.store(row, s.mul(s.load(row), s.constant(factor)))
		}
	})
	end()
}

// compose is the kernel of vec.Composer.solve. Each step goes through all runs, so that the processor can
// overlap them, and leaves their points in t. Runs are short, so it has no wider form.
func compose() {
	s := isa{"AVX2", 4}
	begin("compose"+s.name, "func(tail, err, t, p, first, second []float64, runs [][2]int, bounds *[4]float64)")
	bounds := operand.Mem{Base: build.Load(build.Param("bounds"), build.GP64())}
	tail, err, p := base("tail"), base("err"), base("p")
	// eachRun gives body a run's polynomial, the index of its rates, and its points.
	eachRun := func(label, tables string, body func(poly operand.Mem, from reg.Register, t operand.Mem)) {
		run, table, t := base("runs"), base(tables), base("t")
		loop(label, length("runs"), 1, func(reg.Register) {
			at, from := build.GP64(), build.GP64()
			build.MOVQ(operand.Mem{Base: run}, at)
			build.MOVQ(operand.Mem{Base: run, Disp: 8}, from)
			body(element(table, at), from, operand.Mem{Base: t})
			build.ADDQ(operand.U8(16), run)
			build.ADDQ(operand.U8(8*streams*4), t)
		})
	}
	term := func(poly operand.Mem, n int) value { return s.broadcast(poly.Offset(n * termSize)) }
	// newton takes a step on the first terms of a polynomial.
	newton := func(length int, poly operand.Mem, from reg.Register, points operand.Mem) (t, step, inverse value) {
		t = s.load(points)
		slope := s.clone(term(poly, length-1), streams)
		height := mulAdd(s.clone(slope, streams), t, term(poly, length-2))
		for n := length - 3; n >= 0; n-- {
			mulAdd(slope, t, height)
			mulAdd(height, t, term(poly, n))
		}
		inverse = s.div(s.constant(1), slope)
		step = s.mul(s.sub(s.load(element(p, from)), height), inverse)
		t = s.add(t, step)
		s.store(points, t)
		return t, step, inverse
	}

	eachRun("start", "first", func(poly operand.Mem, from reg.Register, t operand.Mem) {
		rise, slope := s.sub(s.load(element(p, from)), term(poly, 0)), term(poly, 1)
		s.store(t, s.div(s.mul(rise, slope), mulAdd(s.clone(rise, streams), term(poly, 2), s.mul(slope, slope))))
	})
	eachRun("rough", "first", func(poly operand.Mem, from reg.Register, t operand.Mem) { newton(4, poly, from, t) })
	eachRun("fine", "first", func(poly operand.Mem, from reg.Register, t operand.Mem) { newton(8, poly, from, t) })
	eachRun("last", "first", func(poly operand.Mem, from reg.Register, points operand.Mem) {
		power, step, inverse := newton(terms, poly, from, points)
		for range 4 {
			power = s.mul(power, power)
		}
		miss := mulAdd(s.mul(step, step), s.broadcast(bounds.Offset(8)), s.broadcast(bounds.Offset(16)))
		miss = s.mul(addProduct(miss, power, s.broadcast(bounds)), s.abs(inverse))
		s.store(element(err, from), addProduct(miss, power, s.broadcast(bounds.Offset(24))))
	})
	eachRun("other", "second", func(poly operand.Mem, from reg.Register, points operand.Mem) {
		t := s.load(points)
		square := s.mul(t, t)
		odd, even := s.clone(term(poly, terms-1), streams), s.clone(term(poly, terms-2), streams)
		for n := terms - 4; n >= 0; n -= 2 {
			mulAdd(odd, square, term(poly, n+1))
			mulAdd(even, square, term(poly, n))
		}
		s.store(element(tail, from), mulAdd(odd, t, even))
	})
	end()
}
