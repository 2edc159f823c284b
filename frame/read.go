package frame

import (
	"encoding/csv"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
)

// Option settles something about a file that the reader cannot find out.
type Option func(*struct{})

// Read reads a data file.
func Read(path string, opts ...Option) Frame {
	file, err := os.Open(path)
	if err != nil {
		return Frame{err: err}
	}
	defer func() { _ = file.Close() }()
	return Parse(file, opts...)
}

// Parse is [Read] for data that is not in a file.
func Parse(r io.Reader, _ ...Option) Frame {
	records, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return Frame{err: err}
	}
	if len(records) == 0 {
		return failed("the file is empty")
	}
	cols := make([]Column, len(records[0]))
	for j, name := range records[0] {
		texts := make([]string, len(records)-1)
		for i, record := range records[1:] {
			if record[j] != "NA" {
				texts[i] = record[j]
			}
		}
		cols[j] = typed(name, texts)
	}
	return New(cols...)
}

func typed(name string, texts []string) Column {
	lower, upper := make([]float64, len(texts)), make([]float64, len(texts))
	for i, text := range texts {
		v, err := strconv.ParseFloat(strings.TrimLeft(text, "<>"), 64)
		switch {
		case text == "":
			lower[i], upper[i] = math.NaN(), math.NaN()
		case err != nil:
			return Factor(name, texts)
		case text[0] == '<':
			lower[i], upper[i] = math.Inf(-1), v
		case text[0] == '>':
			lower[i], upper[i] = v, math.Inf(1)
		default:
			lower[i], upper[i] = v, v
		}
	}
	return Intervals(name, lower, upper)
}
