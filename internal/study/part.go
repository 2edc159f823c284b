package study

import (
	"slices"
	"strconv"
)

// Part returns a study of one marker in two groups of rows, which have the results y.
// A fit of several markers or classes has one for each of its curves. It has no notes, weights or clusters.
func (s *Study) Part(mk *Marker, rows [2][]int, y [2][]float64) *Study {
	part := Begin(s.Spec, s.Needs)
	part.Notes, part.Weights, part.Cluster, part.Chosen = nil, "", "", s.Chosen
	part.Key = s.Key.With("part", mk.Name(), strconv.Itoa(rows[0][0]))
	part.Membership = slices.Repeat([]int8{Dropped}, len(s.Membership))
	for group := range rows {
		for _, row := range rows[group] {
			part.Membership[row] = int8(group)
		}
		part.Size[group], part.Design.Weights[group] = len(rows[group]), s.CountsAt(rows[group])
		if s.hasCovariates(group) {
			part.Covariates[group] = s.covariatesAt(group, rows[group])
		}
	}
	own := *mk
	own.Y, part.Design.Rows, part.Design.Tallied = y, part.Size, s.Tallied
	part.Results = []*Marker{&own}
	return part
}

// PartOf returns the [Study.Part] of one marker in all the controls and cases. Of a cluster it takes
// the first row in each group, so that the rows are independent.
func (s *Study) PartOf(mk *Marker) *Study {
	rows, y := s.bothRows(), mk.Y
	for group, clusters := range s.Design.Cluster {
		if clusters == nil {
			continue
		}
		all, seen := rows[group], make([]bool, s.Design.Clusters)
		rows[group], y[group] = nil, nil
		for k, cluster := range clusters {
			if !seen[cluster] {
				seen[cluster], rows[group], y[group] = true, append(rows[group], all[k]), append(y[group], mk.Y[group][k])
			}
		}
	}
	single := *s
	single.Tallied = s.Tallied && s.Cluster == ""
	return single.Part(mk, rows, y)
}
