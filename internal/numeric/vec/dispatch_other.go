//go:build !amd64 || purego

package vec

func detect() instructions { return pureGo }

// Nothing below is reached, since the twins do all the work.

const noAssembly = "vec: no assembly in this build"

func (function) blocks(_, _ []float64)                                      { panic(noAssembly) }
func owenTBlocks(_, _, _ []float64)                                         { panic(noAssembly) }
func mixtureBlocks(_ bool, _, _ []float64, _ []Normal)                      { panic(noAssembly) }
func gridDensityBlocks(_, _ []float64, _ []Normal, _ float64)               { panic(noAssembly) }
func winsBlocks(_, _, _ []float64, _ []Normal)                              { panic(noAssembly) }
func invertBlocks(_ *Series, _, _, _ []float64, _ [2]float64)               { panic(noAssembly) }
func seriesBlocks(*Series, []float64, []Normal)                             { panic(noAssembly) }
func taylorBlocks(_, _ []float64, _ []Normal, _ float64)                    { panic(noAssembly) }
func composeRuns(*Composer, *[4]float64)                                    { panic(noAssembly) }
func assignBlocks(bool, []int64, []float64, []float64, *Rows, *Regressions) { panic(noAssembly) }
func belowBlocks([]float64, *Rows, *Regressions)                            { panic(noAssembly) }
func gramTile(_ *[16]float64, _, _ []float64, _ []int)                      { panic(noAssembly) }
