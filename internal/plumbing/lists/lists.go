// Package lists has the few operations on slices that the standard library lacks.
package lists

import "slices"

// Map returns f of every item.
func Map[T, U any](items []T, f func(T) U) []U {
	values := make([]U, len(items))
	for i, item := range items {
		values[i] = f(item)
	}
	return values
}

// AddNew returns list followed by those of more that it lacks. It never writes into list.
func AddNew[T comparable](list []T, more ...T) []T {
	list = slices.Clip(list)
	for _, item := range more {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// Indices returns 0 to n − 1.
func Indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
