// Package meta pools the ROC curves of studies that each report one or more
// cut-offs, by the non-parametric method of Martínez-Camblor (2017).
package meta

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Row is the two-by-two table of one study at one cut-off.
type Row struct {
	Study          string
	TP, FP, TN, FN float64
	Number         int // how errors name the row
}

// A Point is a reported cut-off, as counts of false and true positives.
type Point struct{ FP, TP float64 }

// A Study is the polygon through one study's cut-offs.
type Study struct {
	Name            string
	Controls, Cases float64
	Points          []Point // by FP, then TP; without the corners
	// Uneven says that its rows differ a little in size. Each point keeps the rates of its own row.
	Uneven bool
}

// most is the largest count whose product with a grid index is still exact.
const most = 1e12

// CheckCounts refuses a cell that is no count.
func (r Row) CheckCounts() error {
	names := [...]string{"tp", "fp", "tn", "fn"}
	for i, v := range [...]float64{r.TP, r.FP, r.TN, r.FN} {
		switch {
		case v < 0:
			return fmt.Errorf("study %q, row %d: %s is negative (%g)", r.Study, r.Number, names[i], v)
		case v != math.Trunc(v) || v > most:
			return fmt.Errorf("study %q, row %d: %s is %g, which is not a count of subjects",
				r.Study, r.Number, names[i], v)
		}
	}
	return nil
}

func (r Row) check() error {
	if err := r.CheckCounts(); err != nil {
		return err
	}
	switch {
	case r.FP+r.TN == 0:
		return fmt.Errorf("study %q, row %d: there are no controls (fp + tn is 0)", r.Study, r.Number)
	case r.TP+r.FN == 0:
		return fmt.Errorf("study %q, row %d: there are no cases (tp + fn is 0)", r.Study, r.Number)
	}
	return nil
}

// Gather groups rows into studies, in order of first appearance.
func Gather(rows []Row) ([]Study, error) {
	if len(rows) == 0 {
		return nil, errors.New("there are no studies")
	}
	var studies []Study
	var firsts []Row
	index := map[string]int{}
	for _, r := range rows {
		if err := r.check(); err != nil {
			return nil, err
		}
		j, seen := index[r.Study]
		if !seen {
			j = len(studies)
			index[r.Study] = j
			studies = append(studies, Study{Name: r.Study, Controls: r.FP + r.TN, Cases: r.TP + r.FN})
			firsts = append(firsts, r)
		}
		s := &studies[j]
		if !r.like(firsts[j]) {
			return nil, fmt.Errorf("study %q disagrees on its size: row %d has %.0f controls and %.0f cases, "+
				"row %d has %.0f and %.0f",
				s.Name, firsts[j].Number, s.Controls, s.Cases, r.Number, r.FP+r.TN, r.TP+r.FN)
		}
		size := r.sizes()
		s.Uneven = s.Uneven || size != firsts[j].sizes()
		s.Points = append(s.Points, Point{r.FP * s.Controls / size[0], r.TP * s.Cases / size[1]})
	}
	for _, s := range studies {
		slices.SortFunc(s.Points, comparePoints)
	}
	return studies, nil
}

func comparePoints(a, b Point) int { return cmp.Or(cmp.Compare(a.FP, b.FP), cmp.Compare(a.TP, b.TP)) }

// Monotone reports whether the cut-offs could come from one marker: more false
// positives never go with fewer true ones.
func (s Study) Monotone() bool {
	return slices.IsSortedFunc(s.Points, func(a, b Point) int { return cmp.Compare(a.TP, b.TP) })
}

func (s Study) vertices() []Point {
	return slices.Concat([]Point{{}}, s.Points, []Point{{s.Controls, s.Cases}})
}

// AUC is the area under the study's polygon.
func (s Study) AUC() float64 {
	var twice float64
	v := s.vertices()
	for i, p := range v[1:] {
		twice += (p.FP - v[i].FP) * (p.TP + v[i].TP)
	}
	return twice / (2 * s.Controls * s.Cases)
}

// onGrid evaluates the polygon at k/Steps, taking the top of a vertical rise.
// Positions are compared as whole numbers, so rounding cannot miss a rise.
func (s Study) onGrid() []float64 {
	v, tpf, i := s.vertices(), make([]float64, Steps+1), 0
	for k := range Steps {
		at := float64(k) * s.Controls
		for v[i+1].FP*Steps <= at {
			i++
		}
		a, b := v[i], v[i+1]
		tpf[k] = (a.TP + (b.TP-a.TP)*(at-a.FP*Steps)/((b.FP-a.FP)*Steps)) / s.Cases
	}
	tpf[Steps] = 1
	return tpf
}
