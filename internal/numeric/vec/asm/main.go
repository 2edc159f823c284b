// Command asm writes the assembly of package vec. Each kernel is described
// once, and emitted for AVX2 with FMA and for AVX-512. The two forms do the
// same operations on each value, so they give the same bits.
//
// It is a module of its own, so that avo is no dependency of the library.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("amd64,!purego")
	for _, set := range []isa{{"AVX2", 4}, {"AVX512", 8}} {
		set.elementwise("exp", set.exp)
		set.elementwise("log", set.log)
		set.elementwise("normCDF", func(z value) value { return set.normCDF(z, set.gauss(z)) })
		set.owenT()
		set.density()
		set.gridDensity()
		set.above()
		set.wins()
		set.series()
		set.invert()
		set.taylor()
		set.assign("assign", false)
		set.assign("reassign", true)
		set.below()
	}
	compose()
	gramTile()
	writeConstants()
	build.Generate()
}
