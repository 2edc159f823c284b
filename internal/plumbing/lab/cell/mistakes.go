package cell

import (
	"fmt"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	arrow      = regexp.MustCompile(`^\s*(?:var\s+)?([\pL_][\pL\d_]*)\s*<-\s*(.*)`)
	assignment = regexp.MustCompile(`^\s*([\pL_][\pL\d_]*)\s*(:?=)\s*([^=].*)`)
	varDefine  = regexp.MustCompile(`^\s*var\s+([\pL_][\pL\d_]*)\s*:=\s*(.*)`)
	loop       = regexp.MustCompile(`^for\W+\w+ in\b`)
	lowerCase  = regexp.MustCompile(`^(undefined: \S+\.\p{Ll}|name \S+ not exported|\S*\.\p{Ll}\w* undefined)`)
	unused     = regexp.MustCompile(`^declared and not used: (\S+)`)
	undefined  = regexp.MustCompile(`^undefined: (\S+)$`)
)

// fromR gives the Go for words of R and Python.
var fromR = map[string]string{
	"TRUE": "true", "True": "true", "T": "true", "FALSE": "false", "False": "false", "F": "false",
	"NULL": "nil", "None": "nil", "NA": "math.NaN()", "Inf": "math.Inf(1)",
	"c": "a list as []float64{1, 2, 3}", "read": `frame.Read("study.csv")`,
	"head": "df.Head(6)", "nrow": "df.Len()", "summary": "df.Summary()", "names": "df.Names()",
	"log": "math.Log(x)", "sqrt": "math.Sqrt(x)", "exp": "math.Exp(x)",
	"library": "nothing, as rocbook's packages are always there",
}

// Mistake returns one line that shows the right form, if the cell is not Go in
// one of the ways that are usual after R. Otherwise it returns "".
func (c Cell) Mistake() string {
	tokens := Scan(c.code)
	for i, t := range tokens {
		advice := c.slip(t, tokens[:i], tokens[i+1:])
		if advice != "" {
			return fmt.Sprintf("line %d: %s", t.Line, advice)
		}
	}
	if open := Unclosed(tokens); len(open) > 0 {
		last := open[len(open)-1]
		return fmt.Sprintf("line %d: a %s is never closed: %s", last.Line, last.Kind, short(c.Lines[last.Line-1]))
	}
	if len(c.Strays) == 0 {
		return ""
	}
	stray := c.Strays[0]
	return fmt.Sprintf("line %d: %s", stray.Line, c.misplaced(stray))
}

// slip judges one token, between those before and after it.
func (c Cell) slip(t Token, before, after []Token) string {
	line := strings.TrimSpace(c.Lines[t.Line-1])
	var previous, next Token
	if len(before) > 0 {
		previous = before[len(before)-1]
	}
	if len(after) > 0 {
		next = after[0]
	}
	switch {
	case t.Kind == token.ILLEGAL && t.Text == "#":
		comment, _, _ := strings.Cut(c.code[t.Offset+1:], "\n")
		return "a comment starts with two slashes: // " + short(strings.TrimLeft(comment, "# "))
	case t.Kind == token.ILLEGAL && t.Text == "?":
		return "for help, put the cursor on a name and press Shift+Tab"
	case t.Kind == token.ASSIGN && inCall(before):
		return `arguments have no names. Each setting is a step of its own: roc.Fit(df).Marker("bmi")`
	case t.Text == "in" && loop.MatchString(line):
		return "a loop is written: for _, x := range []float64{1, 2, 3} { … }"
	case t.Kind == token.ILLEGAL && t.Text == "$":
		return fmt.Sprintf("a column is taken with Col: %s.Col(%q)", previous.Text, next.Text)
	case t.Kind == token.ILLEGAL && strings.Contains("“”‘’", t.Text):
		return `text stands between straight double quotes: "text"`
	case t.Kind == token.CHAR && !validChar(t.Text):
		return "text stands between double quotes: " + strconv.Quote(strings.Trim(t.Text, "'"))
	case t.Kind == token.PERIOD && previous.Kind == token.SEMICOLON:
		above := strings.TrimSpace(c.Lines[previous.Line-1])
		return fmt.Sprintf("a line cannot start with a dot, so move it to the end of line %d: %s.",
			previous.Line, tail(above))
	case (t.Kind == token.REM || t.Kind == token.OR) && next.Kind == token.GTR:
		return `a dot joins the steps, in place of a pipe: roc.Fit(df).Marker("bmi").Empirical()`
	case t.Kind == token.REM && next.Kind == token.REM && line == "%%":
		return "%% must stand at the very start of its line"
	case t.Kind == token.VAR && varDefine.MatchString(line):
		parts := varDefine.FindStringSubmatch(line)
		return fmt.Sprintf("var goes with a plain =: var %s = %s", parts[1], short(parts[2]))
	case t.Kind == token.VAR && arrow.MatchString(line) && !strings.Contains(line, "chan"):
		return c.assign(t.Line, line)
	}
	return ""
}

// inCall reports whether the innermost bracket that tokens leave open holds the arguments of a call.
func inCall(tokens []Token) bool {
	open := Unclosed(tokens)
	if len(open) == 0 || open[len(open)-1].Kind != token.LPAREN {
		return false
	}
	i := slices.Index(tokens, open[len(open)-1])
	return i > 0 && tokens[i-1].Kind == token.IDENT && slices.IndexFunc(tokens[i:], endsStatement) < 0
}

func endsStatement(t Token) bool { return t.Kind == token.SEMICOLON }

// Hiding returns a line of advice if a declaration hides one of rocbook's packages, or else "".
func (c Cell) Hiding() string {
	for _, d := range c.Decls {
		if d.Kind != token.IMPORT && slices.Contains([]string{"datasets", "display", "frame", "learn", "roc"}, d.Name) {
			return d.Name + " is the name of a package: give yours another, such as " + d.Name + "1"
		}
	}
	return ""
}

// Letter returns a line of advice if a call is given one letter in single quotes, which compiles, or else "".
func (c Cell) Letter() string {
	tokens := Scan(c.code)
	for i, t := range tokens {
		if t.Kind == token.CHAR && inCall(tokens[:i]) {
			return fmt.Sprintf("%s is a number in Go. Text stands between double quotes: %q",
				t.Text, strings.Trim(t.Text, "'"))
		}
	}
	return ""
}

func validChar(literal string) bool {
	_, err := strconv.Unquote(literal)
	return err == nil
}

// misplaced advises on a statement that stands among the declarations.
func (c Cell) misplaced(stray Piece) string {
	line, _, _ := strings.Cut(stray.Text, "\n")
	if arrow.MatchString(line) {
		return c.assign(stray.Line, line)
	}
	if parts := assignment.FindStringSubmatch(line); parts != nil {
		return fmt.Sprintf("to keep a value for later cells, write: var %s = %s", parts[1], short(parts[3]))
	}
	if c.Divider > 0 {
		return "only declarations stand above %%, so move this below it: " + short(line)
	}
	return "put a line with only %% above this statement, and the declarations above that: " + short(line)
}

// assign rewrites an assignment with R's arrow.
func (c Cell) assign(number int, line string) string {
	parts := arrow.FindStringSubmatch(line)
	if c.Divider > 0 && number > c.Divider {
		return fmt.Sprintf("Go has no <- for this. Write: %s := %s", parts[1], short(parts[2]))
	}
	return fmt.Sprintf("Go has no <- for this. Write: var %s = %s", parts[1], short(parts[2]))
}

// Reword returns a message of the compiler about a line of the cell, in a form
// that shows what to write. gone says what became of names that no longer exist.
func (c Cell) Reword(number int, message string, gone map[string]string) string {
	if number < 1 || number > len(c.Lines) {
		return message
	}
	line := c.Lines[number-1]
	name := ""
	if parts := undefined.FindStringSubmatch(message); parts != nil {
		name = parts[1]
	}
	sent, assigned := arrow.FindStringSubmatch(line), assignment.FindStringSubmatch(line)
	switch {
	case sent != nil && (name == sent[1] || strings.Contains(message, "cannot send")):
		return c.assign(number, line)
	case assigned != nil && name == assigned[1] && assigned[2] == "=":
		return fmt.Sprintf("a new variable needs a colon: %s := %s", name, short(assigned[3]))
	case gone[name] != "":
		return name + " " + gone[name]
	case fromR[name] != "":
		return fmt.Sprintf("%s is not defined. For R's %[1]s, write %s", name, fromR[name])
	case lowerCase.MatchString(message):
		return message + ": after a dot a name starts with a capital, as in fit.AUC(). Tab lists them"
	case name != "":
		return name + " is not defined: check its spelling, or run the cell that declares it"
	case unused.MatchString(message):
		return fmt.Sprintf("%s is never used. Show it with display.Show(%[1]s), or keep it above %%%% with var %[1]s = …",
			unused.FindStringSubmatch(message)[1])
	case strings.Contains(message, "untyped rune constant") && strings.Contains(message, "string"):
		return "text stands between double quotes: " + short(strings.ReplaceAll(line, "'", `"`))
	case strings.Contains(message, "missing ',' before newline"):
		return "this line needs a closing bracket or, if the list goes on, a comma: " + tail(line) + ","
	}
	return message
}

const shortLength = 60

func short(text string) string {
	runes := []rune(strings.TrimSpace(text))
	if len(runes) > shortLength {
		return string(runes[:shortLength]) + "…"
	}
	return string(runes)
}

func tail(text string) string {
	runes := []rune(strings.TrimSpace(text))
	if len(runes) > shortLength {
		return "…" + string(runes[len(runes)-shortLength:])
	}
	return string(runes)
}
