package main

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }

// compile builds the module. It returns an importer of what was built, and the paths of the public packages.
func compile() (compiled types.Importer, public []string, err error) {
	list := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.DepOnly}} {{.Export}}", "./...")
	list.Stderr = os.Stderr
	out, err := list.Output()
	if err != nil {
		return nil, nil, fmt.Errorf("go list: %w", err)
	}
	exports := map[string]string{}
	for line := range strings.Lines(string(out)) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 4)
		path, name, ours := fields[0], fields[1], fields[2] == "false"
		exports[path] = fields[3]
		if ours && name != "main" && !isInternal(path) && exports[path] != "" {
			public = append(public, path)
		}
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	return importer.ForCompiler(token.NewFileSet(), "gc", open), public, nil
}

// check type-checks a record. Packages outside it come from compiled.
func (r record) check(compiled types.Importer) (*apidiff.Module, error) {
	c := &checker{r, compiled, token.NewFileSet(), map[string]*types.Package{}}
	m := &apidiff.Module{Path: module}
	for _, path := range slices.Sorted(maps.Keys(r)) {
		pkg, err := c.Import(path)
		if err != nil {
			return nil, err
		}
		m.Packages = append(m.Packages, pkg)
	}
	return m, nil
}

type checker struct {
	record   record
	compiled types.Importer
	files    *token.FileSet
	done     map[string]*types.Package
}

// Import makes a checker a [types.Importer].
func (c *checker) Import(path string) (*types.Package, error) {
	text, ok := c.record[path]
	if !ok {
		return c.compiled.Import(path)
	}
	if pkg := c.done[path]; pkg != nil {
		return pkg, nil
	}
	file, err := parser.ParseFile(c.files, path+suffix, text, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: c, IgnoreFuncBodies: true}
	c.done[path], err = config.Check(path, c.files, []*ast.File{file}, nil)
	return c.done[path], err
}
