package main

import (
	"crypto/sha256"
	"fmt"
	"go/token"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/lab/cell"
	"github.com/rocbook/rocbook/internal/plumbing/lab/complete"
)

// A memory mirrors the declarations that GoNB keeps.
type memory struct {
	decls map[string]cell.Decl
	gone  map[string]string    // what became of names that a user may look for
	files map[string]fileState // the files that declarations name, as the last cell found them
}

func newMemory() *memory {
	return &memory{map[string]cell.Decl{}, map[string]string{}, map[string]fileState{}}
}

// obey follows the commands that make GoNB forget, or look for files elsewhere.
func (m *memory) obey(commands [][]string) {
	for _, words := range commands {
		switch {
		case words[0] == "%reset" && len(words) == 1:
			*m = *newMemory()
		case words[0] == "%rm" || words[0] == "%remove":
			for _, name := range words[1:] {
				delete(m.decls, name)
			}
		case words[0] == "%cd" && len(words) == 2:
			_ = os.Chdir(strings.Trim(words[1], `"`)) // GoNB reports a failure.
		}
	}
}

// lasting returns the declarations of a cell that later cells can name.
func lasting(c cell.Cell) []cell.Decl {
	return slices.DeleteFunc(slices.Clone(c.Decls), func(d cell.Decl) bool { return d.Name == "_" || d.Name == "main" })
}

// keep takes in a cell that compiled.
func (m *memory) keep(c cell.Cell) {
	for _, d := range lasting(c) {
		m.decls[d.Name] = d
	}
	for _, name := range c.Locals() {
		m.gone[name] = "was made below %% in another cell, and ended with it. " +
			"Keep it above %% with: var " + name + " = …"
	}
}

// undo returns a cell that takes back the declarations of c, or "" if it has none.
func (m *memory) undo(c cell.Cell) string {
	var names, earlier []string
	for _, d := range lasting(c) {
		names = append(names, d.Name)
		if old, ok := m.decls[d.Name]; ok {
			earlier = append(earlier, old.Text)
		} else {
			m.gone[d.Name] = "was not kept, since its cell did not finish: run that cell again"
		}
	}
	if names == nil {
		return ""
	}
	return strings.Join(append([]string{"%rm " + strings.Join(names, " ")}, slices.Compact(earlier)...), "\n")
}

// undone says what undo does to the variables.
func (m *memory) undone(c cell.Cell) (text string) {
	for _, d := range lasting(c) {
		_, existed := m.decls[d.Name]
		switch {
		case d.Kind != token.VAR:
		case existed:
			text += " " + d.Name + " keeps its earlier value."
		default:
			text += " " + d.Name + " was not kept."
		}
	}
	if text == "" {
		return " Every cell first works out the earlier vars: %rm NAME forgets one."
	}
	return text
}

func (m *memory) notebook(desk cell.Desk) (nb complete.Notebook) {
	for _, name := range slices.Sorted(maps.Keys(m.decls)) {
		nb.Decls = append(nb.Decls, m.decls[name])
		if text, _ := desk.Get(cell.Columns(name)); text != "" {
			nb.Columns = append(nb.Columns, strings.Split(text, "\n")...)
		}
	}
	return nb
}

type fileState struct {
	size, modified int64
	sum            [sha256.Size]byte // of the contents, so that saving them again is no change
}

// changedFiles returns a note for each file that has changed since the last
// cell, and that a declaration other than those of c names in quotes.
func (m *memory) changedFiles(c cell.Cell) (notes []string) {
	decls := maps.Clone(m.decls)
	for _, d := range lasting(c) {
		decls[d.Name] = d
	}
	found := map[string]fileState{}
	for _, name := range slices.Sorted(maps.Keys(decls)) {
		for _, t := range cell.Scan(decls[name].Text) {
			path, err := strconv.Unquote(t.Text)
			if t.Kind != token.STRING || err != nil {
				continue
			}
			before, known := m.files[path]
			now, ok := stateOf(path, before)
			if !ok {
				continue
			}
			found[path] = now
			if known && now.sum != before.sum && !slices.Contains(c.Decls, decls[name]) {
				notes = append(notes, fmt.Sprintf("Note: %s has changed. From here on, %s and all that is made from it "+
					"use the new contents. Results shown earlier do not: run their cells again.", path, name))
			}
		}
	}
	m.files = found
	return notes
}

// stateOf returns the state of a regular file. It reads the file only if it looks changed.
func stateOf(path string, before fileState) (now fileState, ok bool) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return now, false
	}
	now = fileState{size: info.Size(), modified: info.ModTime().UnixNano()}
	if now.size == before.size && now.modified == before.modified {
		return before, true
	}
	const largest = 64 << 20
	hash := sha256.New()
	file, err := os.Open(path)
	if err == nil {
		_, err = io.Copy(hash, io.LimitReader(file, largest))
		_ = file.Close() // It was only read.
	}
	if err != nil || now.size > largest {
		fmt.Fprint(hash, now.size, now.modified)
	}
	hash.Sum(now.sum[:0])
	return now, true
}
