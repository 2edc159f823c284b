// Package sampling describes how a study's rows were sampled, and resamples them the same way.
package sampling

import "gonum.org/v1/gonum/floats"

// A Design holds the sampling weights and clusters of the controls (0) and the cases (1).
type Design struct {
	Rows [2]int
	// Weights are positive, or nil if all are equal.
	Weights [2][]float64
	// Tallied says that the weights are whole numbers of independent subjects, too many to have a row each.
	Tallied bool
	// Counts is set in its place if such rows have sampling weights or clusters too. A row's weight is then that of
	// all its subjects together.
	Counts [2][]float64
	// Cluster numbers each row's subject from 0 to Clusters − 1, or is nil if rows are independent.
	// A cluster may hold both controls and cases.
	Cluster  [2][]int32
	Clusters int
}

// Simple reports whether the rows are independent and equally weighted.
func (d Design) Simple() bool { return d.Weights[0] == nil && d.Cluster[0] == nil }

// Independent reports whether the subjects are independent and equally weighted, though a row may tally several.
func (d Design) Independent() bool { return d.Simple() || d.Tallied }

// Membership returns, for each cluster, 1 if it holds only controls, 2 if only cases and 3 if both.
func (d Design) Membership() []uint8 {
	kinds := make([]uint8, d.Clusters)
	for group, clusters := range d.Cluster {
		for _, c := range clusters {
			kinds[c] |= 1 << group
		}
	}
	return kinds
}

// Tallies returns the numbers of subjects that a group's rows stand for, or nil if each is one.
func (d Design) Tallies(group int) []float64 {
	if d.Tallied {
		return d.Weights[group]
	}
	return d.Counts[group]
}

// DrawsTallies reports whether a row stands for several independent units.
func (d Design) DrawsTallies() bool { return d.Tallies(0) != nil && d.Cluster[0] == nil }

// Subjects returns the numbers of controls and of cases.
func (d Design) Subjects() [2]int {
	if d.Tallies(0) == nil && d.Tallies(1) == nil {
		return d.Rows
	}
	return [2]int{int(floats.Sum(d.Tallies(0))), int(floats.Sum(d.Tallies(1)))}
}

// Units returns the number of independent units that hold controls, and that hold cases.
func (d Design) Units() [2]int {
	if d.Cluster[0] == nil {
		return d.Subjects()
	}
	var units [2]int
	for _, kind := range d.Membership() {
		units[0] += int(kind & 1)
		units[1] += int(kind >> 1)
	}
	return units
}
