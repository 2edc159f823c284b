package parquet

import (
	"encoding/hex"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
	"github.com/rocbook/rocbook/internal/numeric/num"
)

const day = 86400 // seconds

type toNumber = func(parquet.Value) float64

// column converts a column by its logical type if it has one, and else by the way it is stored.
func (r *reader) column(source *parquet.Column, field arrowField) (table.Column, error) {
	if !source.Leaf() || source.Repeated() {
		return table.Column{}, errUnsupported
	}
	var logical format.LogicalTypeValue
	if source.Type().LogicalType() != nil {
		logical = source.Type().LogicalType().Value
	}
	switch t := logical.(type) {
	case nil, *format.NullType, *format.StringType, *format.EnumType, *format.JsonType:
		return r.plain(source, field)
	case *format.IntType:
		return r.integers(source, t.IsSigned)
	case *format.DecimalType:
		return r.numbers(source, table.Numeric, func(v parquet.Value) float64 { return decimal(v, t.Scale) })
	case *format.DateType:
		return r.dates(source, time.UTC, func(v parquet.Value) float64 { return float64(v.Int32()) * day })
	case *format.TimestampType:
		if source.Type().Kind() == parquet.Int64 {
			return r.dates(source, field.location(), func(v parquet.Value) float64 { return seconds(v, t.Unit) })
		}
	case *format.TimeType:
		return r.numbers(source, table.Numeric, func(v parquet.Value) float64 { return seconds(v, t.Unit) })
	case *format.UUIDType:
		texts, _, err := cells(r, source, "", func(v parquet.Value) string { return hex.EncodeToString(v.ByteArray()) })
		return grid.Factor(source.Name(), texts, nil, r.opts), err
	}
	return table.Column{}, errUnsupported
}

func (r *reader) plain(source *parquet.Column, field arrowField) (table.Column, error) {
	switch source.Type().Kind() {
	case parquet.Boolean:
		truth := func(v parquet.Value) float64 { return float64(num.Indicator(v.Boolean())) }
		return r.numbers(source, table.Boolean, truth)
	case parquet.Int32, parquet.Int64:
		return r.integers(source, true)
	case parquet.Float:
		return r.numbers(source, table.Numeric, func(v parquet.Value) float64 { return table.Widen(v.Float()) })
	case parquet.Double:
		return r.numbers(source, table.Numeric, parquet.Value.Double)
	case parquet.Int96: // the timestamps of Spark and Impala: nanoseconds, then the Julian day
		return r.dates(source, time.UTC, func(v parquet.Value) float64 {
			const unixDay = 2440588
			parts := v.Int96()
			return (float64(parts[2])-unixDay)*day + float64(uint64(parts[1])<<32|uint64(parts[0]))/1e9
		})
	}
	return r.texts(source, field)
}

func (r *reader) numbers(source *parquet.Column, kind table.Kind, convert toNumber) (table.Column, error) {
	values, _, err := cells(r, source, math.NaN(), convert)
	return table.Column{Kind: kind, Values: values}, err
}

func (r *reader) dates(source *parquet.Column, zone *time.Location, unix toNumber) (table.Column, error) {
	return r.numbers(source, table.Date, func(v parquet.Value) float64 { return table.OnClock(unix(v), zone) })
}

// integer returns a cell of 32 or 64 bits.
func integer(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

// integers become text if a float64 would round any, as they are then identifiers.
func (r *reader) integers(source *parquet.Column, signed bool) (table.Column, error) {
	exact := true
	c, err := r.numbers(source, table.Numeric, func(v parquet.Value) float64 {
		n := integer(v)
		if !signed && v.Kind() == parquet.Int32 {
			n = int64(v.Uint32())
		}
		exact = exact && -1<<53 <= n && n <= 1<<53 && (signed || n >= 0)
		return float64(n)
	})
	if exact || err != nil {
		return c, err
	}
	texts, _, err := cells(r, source, "", func(v parquet.Value) string {
		if signed {
			return strconv.FormatInt(v.Int64(), 10)
		}
		return strconv.FormatUint(v.Uint64(), 10)
	})
	return grid.Factor(source.Name(), texts, nil, r.opts), err
}

func seconds(v parquet.Value, unit format.TimeUnit) float64 {
	perSecond := int64(1e3)
	switch unit.Value.(type) {
	case *format.MicroSeconds:
		perSecond = 1e6
	case *format.NanoSeconds:
		perSecond = 1e9
	}
	n := integer(v)
	return float64(n/perSecond) + float64(n%perSecond)/float64(perSecond)
}

// decimal returns the float64 nearest to a scaled integer, whose bytes are big-endian two's complement.
func decimal(v parquet.Value, scale int32) float64 {
	const longest = 64 // bytes; twice those of Arrow's widest decimal
	n := big.NewInt(integer(v))
	if v.Kind() == parquet.ByteArray || v.Kind() == parquet.FixedLenByteArray {
		bytes := v.ByteArray()
		if len(bytes) > longest {
			return math.NaN()
		}
		n.SetBytes(bytes)
		if len(bytes) > 0 && bytes[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(bytes))))
		}
	}
	x, _ := strconv.ParseFloat(n.String()+"e"+strconv.Itoa(-int(scale)), 64)
	return x
}

func (r *reader) texts(source *parquet.Column, field arrowField) (table.Column, error) {
	const mostShared = 10_000 // distinct texts that are held only once
	shared := map[string]string{}
	texts, entries, err := cells(r, source, "", func(v parquet.Value) string {
		r.budget -= int64(len(v.ByteArray()))
		if r.budget < 0 {
			return ""
		}
		text, seen := shared[string(v.ByteArray())]
		if !seen {
			text = string(v.ByteArray())
		}
		if !seen && len(shared) < mostShared {
			shared[text] = text
		}
		return text
	})
	isBinary := func(text string) bool { return !utf8.ValidString(text) || strings.Contains(text, "\x00") }
	switch {
	case err != nil:
		return table.Column{}, err
	case slices.ContainsFunc(texts, isBinary):
		return table.Column{}, errUnsupported
	case !field.factor:
		return grid.Typed(source.Name(), texts, r.opts), nil
	}
	c := grid.Factor(source.Name(), texts, entries, r.opts)
	if field.ordered {
		c.Kind = table.Ordinal
	}
	return c, nil
}
