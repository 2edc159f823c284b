package grid

import (
	"bytes"
	"slices"

	"github.com/rocbook/rocbook/frame/internal/cell"
)

// label says how strongly a row's first cell suggests a summary of other rows.
type label uint8

const (
	ordinary    label = iota
	statistic         // "SD" or "Max", which could as well be data
	totalPhrase       // "Mean age" or "Site A total"
	total             // "Total" or "Mean:"
)

var labels = map[string]label{
	"total": total, "totals": total, "subtotal": total, "grand total": total, "sum": total,
	"mean": total, "average": total, "median": total,
	"summe": total, "gesamt": total, "mittelwert": total, "moyenne": total, "totale": total,
	"totaal": total, "promedio": total,

	"n": statistic, "count": statistic, "all": statistic, "overall": statistic, "avg": statistic,
	"sd": statistic, "std": statistic, "stdev": statistic, "std dev": statistic, "standard deviation": statistic,
	"se": statistic, "sem": statistic, "cv": statistic, "variance": statistic,
	"min": statistic, "max": statistic, "minimum": statistic, "maximum": statistic, "range": statistic, "iqr": statistic,
}

// firstFilled returns the index of the first cell with text, in a row that has one.
func (r Row) firstFilled() int { return slices.IndexFunc(r.Cells, filled) }

// labelOf classifies a row's first text. It runs for every row, so it allocates nothing.
func labelOf(text string) label {
	var buffer [40]byte
	if text[0] < 'A' || len(text) > len(buffer) || len(text) > 1 && '0' <= text[1] && text[1] <= '9' {
		return ordinary
	}
	key := buffer[:0]
	for i := 0; i < len(text) && text[i] != ':' && text[i] != '('; i++ {
		if key = append(key, text[i]); 'A' <= text[i] && text[i] <= 'Z' {
			key[i] += 'a' - 'A'
		}
	}
	key = bytes.TrimRight(key, " .")
	kind, space := labels[string(key)], bytes.IndexByte(key, ' ')
	if kind == ordinary && space >= 0 &&
		(labels[string(key[:space])] == total || labels[string(key[bytes.LastIndexByte(key, ' ')+1:])] == total) {
		return totalPhrase
	}
	return kind
}

// rowLabel is labelOf, but for the usual levels of a column.
func (s *sample) rowLabel(row Row) label {
	j := row.firstFilled()
	kind := labelOf(row.Cells[j])
	if kind == ordinary {
		return ordinary
	}
	if n := s.occurrences(j, row.Cells[j]); n > 1 && (kind == statistic || 5*n > len(s.rows)) {
		return ordinary
	}
	return kind
}

// isSummary reports whether more than its label shows a row to be a summary: the
// label stands among numbers, or a column of codes such as 0 and 1 has another number.
func (s *sample) isSummary(row Row) bool {
	if row.label == ordinary {
		return false
	}
	for j, text := range row.Cells[:min(len(row.Cells), len(s.coded))] {
		if v, _, ok := cell.Plain(text); ok && s.coded[j] && !isCode(v) {
			return true
		}
	}
	return row.label > statistic && s.isValued(row.firstFilled())
}

func isCode(v float64) bool { return v == 0 || v == 1 || v == 2 }
