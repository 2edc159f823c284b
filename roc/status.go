package roc

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/rocbook/rocbook/frame"
)

// Controls and Cases name the two groups in a [Row].
const (
	Controls = "controls"
	Cases    = "cases"
)

var groupNames = [2]string{Controls, Cases}

// dropped marks a row that belongs to neither group.
const dropped = -1

// maxStatusValues is the most distinct values that a status column may hold.
const maxStatusValues = 10

// readStatus sorts the rows into controls (0), cases (1) and dropped, settling the column
// and the case value where they were left out.
func (s *study) readStatus() error {
	inferred := s.status == ""
	if inferred {
		if err := s.findStatus(); err != nil {
			return err
		}
	}
	col := s.data.Col(s.status)
	values, codes, err := statusCodes(col)
	if err != nil {
		return err
	}
	if s.caseValue == "" {
		if !isBinary(col) {
			return fmt.Errorf("status %q holds %s: say which marks a case, as in Status(%q, %q) or --status %q",
				s.status, listOf(quoted(values), "and"), s.status, values[len(values)-1], s.status+"="+values[len(values)-1])
		}
		if s.caseValue = "1"; col.Kind() == frame.Boolean {
			s.caseValue = "true"
		}
		if inferred {
			s.notef("%s is the only 0/1 or true/false column, so it was taken as the status, with %s marking a case.", s.status, s.caseValue)
		} else {
			s.notef("%s = %s was taken to mark a case.", s.status, s.caseValue)
		}
	}
	caseCode := frame.Factor(s.status, nil, values...).CodeOf(s.caseValue)
	if caseCode < 0 {
		return fmt.Errorf("there are no cases: no row has %s = %q; the column holds %s", s.status, s.caseValue, listOf(quoted(values), "and"))
	}
	s.caseValue = values[caseCode]
	switch others := slices.Delete(values, caseCode, caseCode+1); {
	case len(others) == 0:
		return fmt.Errorf("there are no controls: every row has %s = %q, and a curve needs both classes", s.status, s.caseValue)
	case len(others) > 1:
		if err := checkOthers("status", s.status, s.caseValue, others); err != nil {
			return err
		}
		s.notef("%s has more than two values: rows with %s all count as controls.", s.status, listOf(quoted(others), "or"))
	}
	var groupOf [1 + maxStatusValues]int8
	groupOf[0], groupOf[1+caseCode] = dropped, 1
	for i, code := range codes {
		codes[i] = groupOf[1+code]
	}
	s.membership = codes
	return nil
}

// findStatus takes the only binary column that has no other role.
func (s *study) findStatus() error {
	taken := s.columnsInUse()
	var binary, twoValued []string
	for _, name := range s.data.Names() {
		switch col := s.data.Col(name); {
		case slices.Contains(taken, name):
		case col.Err() != nil:
			// It may be the status, spoilt by a stray word.
			s.notef("Column %s could not be read, and was not considered as the status.", name)
		case isBinary(col):
			binary = append(binary, name)
		case len(col.Levels()) == 2:
			twoValued = append(twoValued, fmt.Sprintf("%s (%s)", name, listOf(quoted(col.Levels()), "or")))
		}
	}
	const how = "name it with Status(column, case) or --status COLUMN=CASE"
	switch {
	case len(binary) == 1:
		s.status = binary[0]
		return nil
	case len(binary) > 1:
		return fmt.Errorf("the status could be %s: %s", listOf(binary, "or"), how)
	case len(twoValued) > 0:
		return fmt.Errorf("no 0/1 or true/false column gives the status: %s; candidates are %s", how, listOf(twoValued, "and"))
	}
	return fmt.Errorf("no 0/1 or true/false column gives the status: %s; the columns are %s", how, listOf(s.data.Names(), "and"))
}

// isBinary reports whether a column holds true and false, or only 0 and 1.
func isBinary(col frame.Column) bool {
	if col.Kind() == frame.Boolean {
		return true
	}
	if col.Kind() != frame.Numeric {
		levels := col.Levels()
		return len(levels) == 2 && col.CodeOf("0") >= 0 && col.CodeOf("1") >= 0
	}
	seen := false
	for i := range col.Len() {
		v := col.Float(i)
		if v*(1-v) != 0 && !math.IsNaN(v) {
			return false
		}
		seen = seen || !math.IsNaN(v)
	}
	return seen
}

// statusCodes returns the values that occur in a column, and each row's index in them, or −1 if it is missing.
func statusCodes(col frame.Column) (values []string, codes []int8, err error) {
	numeric := col.Kind() == frame.Numeric
	if !numeric {
		col = col.AsFactor()
	}
	var seen []float64
	codes = make([]int8, col.Len())
	for i := range codes {
		v, code := math.NaN(), -1
		if numeric {
			v = col.Float(i)
		} else if !col.Missing(i) {
			v = float64(col.Code(i))
		}
		for k, known := range seen {
			if v == known {
				code = k
			}
		}
		if code < 0 && !math.IsNaN(v) {
			if len(seen) == maxStatusValues {
				return nil, nil, fmt.Errorf("status %q has more than %d different values: it should tell cases from controls", col.Name(), maxStatusValues)
			}
			code, seen, values = len(seen), append(seen, v), append(values, col.Text(i))
		}
		codes[i] = int8(code)
	}
	if len(values) == 0 {
		return nil, nil, fmt.Errorf("status %q has no values", col.Name())
	}
	return values, codes, nil
}

func quoted(values []string) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = strconv.Quote(v)
	}
	return texts
}
