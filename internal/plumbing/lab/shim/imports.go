package main

import (
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/lab/cell"
)

// prepareCell imports our packages and their companions into the cell's file;
// goimports then drops those that are not used.
func prepareCell(file, source string) error {
	paths, err := cell.Packages(source)
	if err != nil {
		return err
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	return os.WriteFile(file, []byte(cell.AddImports(string(text), paths)), 0o600)
}

// missingPackages lists the imports of the cell in dir that must be downloaded.
func missingPackages(goCommand, dir string) ([]string, error) {
	var foreign []string
	for _, name := range []string{"main.go", "main_test.go"} {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, name), nil, parser.ImportsOnly)
		if err != nil {
			continue // Only one of the two exists.
		}
		for _, spec := range file.Imports {
			p, _ := strconv.Unquote(spec.Path.Value) // The parser has accepted it.
			host, _, _ := strings.Cut(p, "/")
			if strings.Contains(host, ".") && !strings.HasPrefix(p, cell.Module+"/") {
				foreign = append(foreign, p)
			}
		}
	}
	if len(foreign) == 0 {
		return nil, nil
	}
	args := []string{"list", "-e", "-f", "{{if .Incomplete}}{{.ImportPath}}{{end}}", "--"}
	list := exec.Command(goCommand, append(args, foreign...)...)
	list.Dir, list.Stderr = dir, os.Stderr
	out, err := list.Output()
	return strings.Fields(string(out)), err
}
