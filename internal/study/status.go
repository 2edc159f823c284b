package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/fault"
	"github.com/rocbook/rocbook/internal/plumbing/words"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Dropped marks a row that belongs to neither group.
const Dropped = -1

// maxStatusValues is the most distinct values that a status column may hold.
const maxStatusValues = 10

// readStatus sorts the rows into controls (0), cases (1) and dropped, settling the column
// and the case value where they were left out.
func (s *Study) readStatus() error {
	inferred := s.Status == ""
	if inferred {
		if err := s.findStatus(); err != nil {
			return err
		}
	}
	col := s.Data.Col(s.Status)
	values, codes, err := StatusCodes(col)
	if err != nil {
		return err
	}
	assumed := s.CaseValue == ""
	if assumed && !IsBinary(col) {
		return s.askForCase(values, values[len(values)-1])
	}
	caseCode := StatusIndex(col, values, cmp.Or(s.CaseValue, "1"))
	switch {
	case caseCode < 0 && s.Condition:
		return fmt.Errorf("there are no cases: no row meets the condition %s", s.Status)
	case caseCode < 0:
		return fmt.Errorf("there are no cases: no row has %s = %q; the column holds %s",
			s.Status, cmp.Or(s.CaseValue, one(col)), words.List(words.Quoted(values), "and"))
	}
	s.CaseValue = values[caseCode]
	others := slices.Delete(slices.Clone(values), caseCode, caseCode+1)
	switch {
	case len(others) == 0 && s.Condition:
		return fmt.Errorf("there are no controls: every row meets the condition %s", s.Status)
	case len(others) == 0:
		return fmt.Errorf("there are no controls: every row has %s = %q, and a curve needs both classes",
			s.Status, s.CaseValue)
	case assumed && col.Labelled() && slices.Contains(healthy, strings.ToLower(s.CaseValue)):
		return s.askForCase(values, others[0])
	case assumed && inferred:
		s.Notef("%s is the only 0/1 or true/false column, so it was taken as the status, with %s marking a case.",
			s.Status, s.CaseValue)
	case assumed:
		s.Notef("%s = %s was taken to mark a case.", s.Status, s.CaseValue)
	case len(others) > 1:
		doubted := append(codesOfUnknown(col, s.CaseValue), others...)
		if err := CheckOthers("status", s.Status, s.CaseValue, doubted); err != nil {
			return err
		}
		s.Notef("%s has more than two values: rows with %s all count as controls.",
			s.Status, words.List(words.Quoted(others), "or"))
	}
	var groupOf [1 + maxStatusValues]int8
	groupOf[0], groupOf[1+caseCode] = Dropped, 1
	for i, code := range codes {
		codes[i] = groupOf[1+code]
	}
	s.Membership = codes
	return nil
}

// one spells the value that marks a case by default.
func one(col frame.Column) string {
	if col.Kind() == frame.Boolean {
		return "true"
	}
	return "1"
}

func (s *Study) askForCase(values []string, example string) error {
	return fault.Errorf("status %q holds %s: say which marks a case, as in {Status(%[1]q, %[3]q)|--status %[4]q}",
		s.Status, words.List(words.Quoted(values), "and"), example, s.Status+"="+example)
}

// WithCaseIf makes cases of the rows that meet a condition, and controls of those that do not.
func (a Spec) WithCaseIf(condition string) Spec {
	name := strings.TrimSpace(condition)
	if a.Data.Has(name) {
		return a.WithStatus(name)
	}
	data := a.Data.Compute(cmp.Or(name, "status"), condition)
	switch col := data.Col(name); {
	case data.Err() != nil:
		return a.Fail(fmt.Errorf("status: %w", data.Err()))
	case !IsBinary(col):
		return a.Fail(fault.Usagef("the status %q is not a condition, such as grade >= 2", name))
	case col.Kind() != frame.Boolean: // as from if(grade > 2, 1, 0)
		a.Data = data
		return a.WithStatus(name, 1)
	}
	a.Data, a.Status, a.CaseValue, a.Condition = data, name, "true", true
	return a
}

func (s *Study) caseRule() string {
	return tidy.Info{Status: s.Status, Case: s.CaseValue, Condition: s.Condition}.CaseRule()
}

// StatusIndex returns the index of the user's value among the values that [StatusCodes] gave for a column, or −1.
// A labelled column answers to its labels and its codes.
func StatusIndex(col frame.Column, values []string, value string) int {
	if col.Kind() == frame.Numeric {
		i := frame.Factor("", nil, values...).CodeOf(value)
		if i >= 0 {
			return i
		}
	}
	factor := col.AsFactor()
	code := factor.CodeOf(value)
	for row := 0; code >= 0 && row < col.Len(); row++ {
		if factor.Code(row) == code {
			return slices.Index(values, col.Text(row))
		}
	}
	return -1
}

// findStatus takes the only binary column that has no other role.
func (s *Study) findStatus() error {
	taken := s.columnsInUse()
	var binary, twoValued []string
	for _, name := range s.Data.Names() {
		switch col := s.Data.Col(name); {
		case slices.Contains(taken, name):
		case col.Err() != nil:
			// It may be the status, spoilt by a stray word.
			s.Notef("Column %s could not be read, and was not considered as the status.", name)
		case IsBinary(col):
			binary = append(binary, name)
		case len(col.Levels()) == 2:
			twoValued = append(twoValued, fmt.Sprintf("%s (%s)", name, words.List(words.Quoted(col.Levels()), "or")))
		}
	}
	const how = "name it with {Status(column, case)|--status COLUMN=CASE}"
	switch {
	case len(binary) == 1:
		s.Status = binary[0]
		return nil
	case len(binary) > 1:
		return fault.Errorf("the status could be %s: "+how, words.List(binary, "or"))
	case len(twoValued) > 0:
		return fault.Errorf("no 0/1 or true/false column "+
			"gives the status: "+how+"; candidates are %s", words.List(twoValued, "and"))
	}
	return fault.Errorf("no 0/1 or true/false column "+
		"gives the status: "+how+"; the columns are %s", words.List(s.Data.Names(), "and"))
}

// IsBinary reports whether a column holds true and false, or only 0 and 1.
func IsBinary(col frame.Column) bool {
	if col.Kind() == frame.Boolean {
		return true
	}
	if col.Kind() != frame.Numeric {
		zero, one := col.CodeOf("0"), col.CodeOf("1")
		return len(col.Levels()) == 2 && zero >= 0 && one >= 0 && zero != one
	}
	seen := false
	for _, v := range col.FloatsSeq() {
		if v*(1-v) != 0 && !math.IsNaN(v) {
			return false
		}
		seen = seen || !math.IsNaN(v)
	}
	return seen
}

// levelNumbers returns a factor's codes as a numeric column.
func levelNumbers(col frame.Column) frame.Column {
	codes := make([]float64, col.Len())
	for i := range codes {
		codes[i] = float64(col.Code(i))
		if codes[i] < 0 {
			codes[i] = math.NaN()
		}
	}
	return frame.Numbers(col.Name(), codes)
}

// StatusCodes returns the values that occur in a column, and each row's index in them, or −1 if it is missing.
func StatusCodes(col frame.Column) (values []string, codes []int8, err error) {
	numbers := col
	if col.Kind() != frame.Numeric {
		col = col.AsFactor()
		numbers = levelNumbers(col)
	}
	var seen []float64
	codes = make([]int8, col.Len())
	for i, v := range numbers.FloatsSeq() {
		code := -1
		for k, known := range seen {
			if v == known {
				code = k
			}
		}
		if code < 0 && !math.IsNaN(v) {
			if len(seen) == maxStatusValues {
				return nil, nil, fmt.Errorf("status %q has more than %d different values: "+
					"it should tell cases from controls", col.Name(), maxStatusValues)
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
