package frame

import (
	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
)

// FromGota returns the columns of a gota data frame, at full precision.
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
	return Factor(s.Name, texts)
}
