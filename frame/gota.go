package frame

import (
	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// FromGota returns the columns of a gota data frame, at full precision. Its
// strings are read as the cells of a file are, so "<0.05" is a detection limit;
// but strings that are all whole numbers are taken for codes, and stay text.
func FromGota(df dataframe.DataFrame) Frame {
	if df.Err != nil {
		return failed("the gota data frame has failed: %w", df.Err)
	}
	cols := make([]Column, df.Ncol())
	for j, name := range df.Names() {
		cols[j] = fromSeries(df.Col(name))
	}
	return New(cols...)
}

func fromSeries(s series.Series) Column {
	switch s.Type() {
	case series.Float, series.Int:
		return Column{name: s.Name, values: s.Float()}
	case series.Bool:
		return Column{name: s.Name, kind: Boolean, values: s.Float()}
	}
	texts := s.Records()
	for i, missing := range s.IsNaN() {
		if missing {
			texts[i] = ""
		}
	}
	return fromColumn(grid.Typed(s.Name, texts, table.Options{}))
}

// Gota returns the frame as a gota data frame. Numbers keep their full precision,
// though gota rounds them when it prints. Kinds that gota lacks become strings.
func (f Frame) Gota() dataframe.DataFrame {
	if f.err != nil {
		return dataframe.DataFrame{Err: f.err}
	}
	cols := make([]series.Series, len(f.cols))
	for j, c := range f.cols {
		cols[j] = c.series()
	}
	return dataframe.New(cols...)
}

func (c Column) series() series.Series {
	kind := series.String
	switch c.kind {
	case Numeric:
		kind = series.Float
	case Boolean:
		kind = series.Bool
	}
	texts := make([]string, c.Len())
	for i := range texts {
		if texts[i] = c.Text(i); c.Missing(i) {
			texts[i] = "NaN" // gota's missing value, in every type
		}
	}
	return series.New(texts, kind, c.name)
}
