package cell

import (
	_ "embed" // for the hooks
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// DeskVariable names the environment variable that holds the kernel's Desk.
const DeskVariable = "ROCBOOK_DESK"

// A Desk is the folder through which the kernel's front, the go wrapper and the
// running cell tell each other how the cell stands.
type Desk string

// A Note is a file on the desk.
type Note string

// The notes about the current cell.
const (
	Hooks       Note = "hooks"        // from the front: a file to build into the cell
	DeclareOnly Note = "declare-only" // from the front: neither build nor run
	Stop        Note = "stop"         // from the front: the stop button was pressed
	Built       Note = "built"        // from the wrapper: the cell compiled, so GoNB keeps its declarations
	Initialised Note = "initialised"  // from the cell: every var has its value
)

// Folder is the wrapper's note of the folder in which GoNB builds cells.
const Folder Note = "folder"

// Columns is the cell's note of the column names of a variable, one on each line.
func Columns(variable string) Note { return Note("columns-" + variable) }

func (d Desk) path(n Note) string { return filepath.Join(string(d), string(n)) }

// Put leaves a note.
func (d Desk) Put(n Note, text string) error { return os.WriteFile(d.path(n), []byte(text), 0o600) }

// Get reads a note, if it is there.
func (d Desk) Get(n Note) (text string, found bool) {
	data, err := os.ReadFile(d.path(n))
	return string(data), d != "" && err == nil
}

// Has reports whether a note is there.
func (d Desk) Has(n Note) bool {
	_, found := d.Get(n)
	return found
}

// Clear removes the notes about the last cell.
func (d Desk) Clear() (err error) {
	for _, n := range []Note{Hooks, DeclareOnly, Stop, Built, Initialised} {
		err = errors.Join(err, os.RemoveAll(d.path(n)))
	}
	return err
}

//go:embed hooks.go.txt
var hooks string

// Hooks returns the Go file that is built into the cell. It links display, so
// that a fit shows its progress; shows the last value; reports a new var that
// has failed, unless a statement deals with it; and leaves its notes on the desk.
func (c Cell) Hooks(d Desk) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\nfunc init() {\n\trocbookNote(%q, nil)\n", hooks, d.path(Initialised))
	for _, decl := range c.Decls {
		if decl.Kind == token.VAR && decl.Name != "_" {
			fmt.Fprintf(&b, "\trocbookDeclared(%q, %[1]s, %q, %t)\n",
				decl.Name, d.path(Columns(decl.Name)), !c.Uses(decl.Name))
		}
	}
	return b.String() + "}\n"
}

// LastHook is the function of the hooks that shows a cell's last value.
const LastHook = "rocbookLast"

// printers match the calls whose results nobody wants to see.
var printers = regexp.MustCompile(`^(display\.Show|fmt\.F?[pP]rint.*|flag\.Parse|print(ln)?|panic|copy)$`)

// ShowLast returns the program with the last statement of main passed to
// LastHook, if that is an expression. Lines keep their numbers.
func ShowLast(program string) string {
	file, err := parser.ParseFile(token.NewFileSet(), "", program, parser.SkipObjectResolution)
	if err != nil {
		return program
	}
	for _, decl := range file.Decls {
		f, ok := decl.(*ast.FuncDecl)
		if !ok || f.Name.Name != "main" || f.Recv != nil || f.Body == nil || len(f.Body.List) == 0 {
			continue
		}
		last, ok := f.Body.List[len(f.Body.List)-1].(*ast.ExprStmt)
		if !ok {
			break
		}
		if call, ok := last.X.(*ast.CallExpr); ok && printers.MatchString(types.ExprString(call.Fun)) {
			break
		}
		from, to := last.Pos()-file.FileStart, last.End()-file.FileStart
		return program[:from] + LastHook + "(" + program[from:to] + ")" + program[to:]
	}
	return program
}
