package study

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/stats/curve"
)

const fewClusters = 20

// readDesign reads the weights, scaled so that each group's largest is 1, and numbers the clusters in use.
func (s *Study) readDesign() error {
	s.Design.Rows = s.Size
	if s.Weights == "" && s.Cluster == "" && !s.Tallied {
		return nil
	}
	rows := [2][]int{s.Rows(0), s.Rows(1)}
	counts := [2][]float64{s.CountsAt(rows[0]), s.CountsAt(rows[1])}
	s.Design.Weights, s.Design.Tallied = counts, s.Weights == "" && s.Cluster == ""
	if !s.Design.Tallied {
		s.Design.Counts = counts
	}
	if s.Weights != "" {
		for group := range 2 {
			w := s.Data.Select(s.Weights).Take(rows[group]).Col(s.Weights).Floats()
			largest := slices.Max(w)
			for i := range w {
				w[i] /= largest
			}
			if s.Tallied {
				floats.Mul(w, counts[group])
			}
			s.Design.Weights[group] = w
		}
	}
	if s.Cluster != "" {
		ids := s.Data.Col(s.Cluster).AsFactor()
		if err := ids.Err(); err != nil {
			return err
		}
		var codes []int
		for _, i := range slices.Concat(rows[0], rows[1]) {
			codes = append(codes, ids.Code(i))
		}
		used := slices.Compact(slices.Sorted(slices.Values(codes)))
		numbers := make([]int32, len(codes))
		for i, code := range codes {
			k, _ := slices.BinarySearch(used, code)
			numbers[i] = int32(k)
		}
		s.Design.Cluster, s.Design.Clusters = [2][]int32{numbers[:s.Size[0]], numbers[s.Size[0]:]}, len(used)
		if len(used) < fewClusters {
			s.Notef("%s marks only %s. Intervals and tests rest on the differences between clusters, "+
				"and with under %d they can be far too sure.",
				s.Cluster, words.Counted(len(used), "cluster"), fewClusters)
		}
	}
	return nil
}

// Ranked returns a marker's controls and cases with their weights, and the place of each row among them.
func (s *Study) Ranked(mk *Marker) [2]*curve.Ranked {
	return [2]*curve.Ranked{curve.Rank(mk.Y[0], s.Design.Weights[0]), curve.Rank(mk.Y[1], s.Design.Weights[1])}
}

// SortedSamples returns the samples of the controls and the cases, without their sampling weights.
func (s *Study) SortedSamples() (samples [2]*curve.Sample) {
	for group, y := range s.Marker().Y {
		samples[group] = curve.Tally(y, s.Tallies(group))
		samples[group].Tallied = s.Tallied
	}
	return samples
}
