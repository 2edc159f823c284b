package frame

import (
	"math"
	"reflect"
	"strconv"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/rocbook/rocbook/frame/internal/table"
)

// Ints returns a numeric column of whole numbers.
func Ints(name string, values []int) Column {
	c := Column{name: name, values: make([]float64, len(values))}
	for i, v := range values {
		c.values[i] = float64(v)
	}
	return c
}

// FromMatrix returns the columns of a gonum matrix under the given names, or as
// V1, V2 and so on if there are none. NaN is missing.
func FromMatrix(m mat.Matrix, names ...string) Frame {
	if v := reflect.ValueOf(m); m == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return failed("the matrix is nil")
	}
	_, width := m.Dims()
	if len(names) > 0 && len(names) != width {
		return failed("the matrix has %s, but %s", table.Counted(width, "column"), table.Counted(len(names), "name"))
	}
	cols := make([]Column, width)
	for j := range cols {
		cols[j] = Column{name: "V" + strconv.Itoa(j+1), values: mat.Col(nil, j, m)}
		if len(names) > 0 {
			cols[j].name = names[j]
		}
	}
	return New(cols...)
}

// FromStructs returns a column for each exported field of T, a struct or a
// pointer to one. A field is a number, string, bool, [time.Time] or [Interval],
// or a pointer to one, which is missing if nil. The tag `frame:"name"` names the
// column, and `frame:"-"` leaves the field out.
func FromStructs[T any](rows []T) Frame {
	t := pointee(reflect.TypeFor[T]())
	if t.Kind() != reflect.Struct {
		return failed("FromStructs needs a slice of structs, not of %s", t)
	}
	slice := reflect.ValueOf(rows)
	var cols []Column
	for _, field := range reflect.VisibleFields(t) {
		name := field.Tag.Get("frame")
		if !field.IsExported() || name == "-" || field.Anonymous && pointee(field.Type).Kind() == reflect.Struct {
			continue
		}
		if name == "" {
			name = field.Name
		}
		cells := make([]reflect.Value, len(rows))
		for i := range cells {
			if row := reflect.Indirect(slice.Index(i)); row.IsValid() {
				v, _ := row.FieldByIndexErr(field.Index) // a nil embedded pointer leaves it missing
				cells[i] = reflect.Indirect(v)
			}
		}
		cols = append(cols, fromField(name, pointee(field.Type), cells))
	}
	if len(cols) == 0 {
		return failed("%s has no exported fields; start their names with a capital", t)
	}
	return New(cols...)
}

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

func fromField(name string, t reflect.Type, cells []reflect.Value) Column {
	nan := math.NaN()
	switch zero := reflect.Zero(t); {
	case t == reflect.TypeFor[time.Time]():
		return Dates(name, gather(cells, time.Time{}, func(v reflect.Value) time.Time { return v.Interface().(time.Time) }))
	case t == reflect.TypeFor[Interval]():
		limit := func(i int) []float64 {
			return gather(cells, nan, func(v reflect.Value) float64 { return v.Field(i).Float() })
		}
		return Intervals(name, limit(0), limit(1))
	case t.Kind() == reflect.String:
		return Factor(name, gather(cells, "", reflect.Value.String))
	case t.Kind() == reflect.Bool:
		return Column{name: name, kind: Boolean, values: gather(cells, nan, func(v reflect.Value) float64 {
			if v.Bool() {
				return 1
			}
			return 0
		})}
	case zero.CanFloat() || zero.CanInt() || zero.CanUint():
		return Column{name: name, values: gather(cells, nan, func(v reflect.Value) float64 {
			return v.Convert(reflect.TypeFor[float64]()).Float()
		})}
	}
	return failedColumn(name, "a field of type %s cannot be a column; leave it out with the tag `frame:\"-\"`", t)
}

func gather[T any](cells []reflect.Value, missing T, value func(reflect.Value) T) []T {
	values := make([]T, len(cells))
	for i, v := range cells {
		if values[i] = missing; v.IsValid() {
			values[i] = value(v)
		}
	}
	return values
}
