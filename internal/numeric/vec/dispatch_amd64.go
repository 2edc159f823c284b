//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// The kernels are called by name, not through function values, so that the
// callers' buffers can stay on the stack.

func detect() instructions {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return pureGo
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return avx512
	}
	return avx2
}

func (f function) blocks(dst, x []float64) {
	switch wide := active == avx512; {
	case f == exp && wide:
		expAVX512(dst, x)
	case f == exp:
		expAVX2(dst, x)
	case f == log && wide:
		logAVX512(dst, x)
	case f == log:
		logAVX2(dst, x)
	case wide:
		normCDFAVX512(dst, x)
	default:
		normCDFAVX2(dst, x)
	}
}

func owenTBlocks(dst, h, a []float64) {
	if active == avx512 {
		owenTAVX512(dst, h, a, owenRule)
		return
	}
	owenTAVX2(dst, h, a, owenRule)
}

func mixtureBlocks(above bool, dst, y []float64, normals []Normal) {
	switch wide := active == avx512; {
	case above && wide:
		aboveAVX512(dst, y, normals)
	case above:
		aboveAVX2(dst, y, normals)
	case wide:
		densityAVX512(dst, y, normals)
	default:
		densityAVX2(dst, y, normals)
	}
}

func gridDensityBlocks(dst, y []float64, normals []Normal, stride float64) {
	if active == avx512 {
		gridDensityAVX512(dst, y, normals, &stride)
		return
	}
	gridDensityAVX2(dst, y, normals, &stride)
}

func winsBlocks(dst, y, variance []float64, normals []Normal) {
	if active == avx512 {
		winsAVX512(dst, y, variance, normals)
		return
	}
	winsAVX2(dst, y, variance, normals)
}

func invertBlocks(s *Series, y, miss, p []float64, bounds [2]float64) {
	if active == avx512 {
		invertAVX512(y, miss, p, s.Above, s.Density, s.Slope, s.Bend, &bounds)
		return
	}
	invertAVX2(y, miss, p, s.Above, s.Density, s.Slope, s.Bend, &bounds)
}

func seriesBlocks(s *Series, y []float64, normals []Normal) {
	if active == avx512 {
		seriesAVX512(s.Above, s.Density, s.Slope, s.Bend, y, normals)
		return
	}
	seriesAVX2(s.Above, s.Density, s.Slope, s.Bend, y, normals)
}

func taylorBlocks(dst, y []float64, normals []Normal, step float64) {
	if active == avx512 {
		taylorAVX512(dst, y, normals, &step)
		return
	}
	taylorAVX2(dst, y, normals, &step)
}

func composeRuns(c *Composer, bounds *[4]float64) {
	composeAVX2(c.tail, c.err, c.t, c.p, c.first, c.second, c.runs, bounds)
}

func assignBlocks(across bool, labels []int64, total, u []float64, r *Rows, g *Regressions) {
	switch wide := active == avx512; {
	case across && wide:
		reassignAVX512(labels, total, u, r.data, g.terms, g.sums, g.width)
	case across:
		reassignAVX2(labels, total, u, r.data, g.terms, g.sums, g.width)
	case wide:
		assignAVX512(labels, total, u, r.data, g.terms, g.sums, g.width)
	default:
		assignAVX2(labels, total, u, r.data, g.terms, g.sums, g.width)
	}
}

func belowBlocks(dst []float64, r *Rows, g *Regressions) {
	if active == avx512 {
		belowAVX512(dst, r.data, g.terms, g.width)
		return
	}
	belowAVX2(dst, r.data, g.terms, g.width)
}

func gramTile(dst *[16]float64, left, right []float64, offsets []int) {
	gramTileAVX2(dst, left, right, offsets)
}
