package sampling

import "github.com/rocbook/rocbook/internal/rng"

// A Source names one group's side of a design's resamples. The two groups' sources with one seed
// draw the same clusters.
type Source struct {
	Design Design
	Group  int
	Seed   uint64
}

// Open returns a function that gives the counts of the group's rows in any resample,
// valid until its next call. It serves one goroutine.
func (s Source) Open() func(draw int) []int32 {
	resampler, stream := s.Design.Resampler(), rng.New(0)
	return func(draw int) []int32 {
		stream.Reset(s.Seed, uint64(draw))
		return resampler.Draw(stream)[s.Group]
	}
}
