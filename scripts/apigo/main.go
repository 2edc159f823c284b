// Apigo compares the exported Go API with its record under api/go, by the rules of apidiff.
// With -update it rewrites the record. It is a module of its own, so that apidiff stays out of
// rocbook's requirements. scripts/api runs it.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/exp/apidiff"
)

const (
	owner  = "github.com/rocbook/"
	module = owner + "rocbook"
	folder = "api/go"
	suffix = ".txt"
)

// A record holds the declarations of each public package, by import path.
type record map[string][]byte

func main() {
	root := flag.String("root", ".", "the `folder` of the module")
	update := flag.Bool("update", false, "rewrite the record")
	flag.Parse()
	log.SetFlags(0)
	if err := os.Chdir(*root); err != nil {
		log.Fatal(err)
	}
	if err := run(*update); err != nil {
		log.Fatal(err)
	}
}

func run(update bool) error {
	compiled, public, err := compile()
	if err != nil {
		return err
	}
	present := record{}
	for _, path := range public {
		pkg, err := compiled.Import(path)
		if err != nil {
			return err
		}
		if present[path], err = declarations(pkg); err != nil {
			return err
		}
	}
	after, err := present.check(compiled)
	if err != nil {
		return fmt.Errorf("the API cannot be recorded; does it mention an unexported type? %w", err)
	}
	recorded, err := readRecord()
	if err != nil {
		return err
	}
	before, err := recorded.check(compiled)
	if err == nil {
		err = report(apidiff.ModuleChanges(before, after))
	}
	if update {
		return present.write()
	}
	return err
}

// report prints the changes, and returns an error if there are any.
func report(diff apidiff.Report) error {
	for _, change := range diff.Changes {
		verdict := "incompatible"
		if change.Compatible {
			verdict = "not recorded"
		}
		fmt.Printf("%s: %s\n", verdict, change.Message)
	}
	if len(diff.Changes) > 0 {
		return errors.New("the Go API differs from " + folder)
	}
	return nil
}

// readRecord reads api/go/rocbook/roc.txt as the package github.com/rocbook/rocbook/roc.
func readRecord() (record, error) {
	r, files := record{}, os.DirFS(folder)
	err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		if stem, ok := strings.CutSuffix(name, suffix); ok && err == nil {
			r[owner+stem], err = fs.ReadFile(files, name)
		}
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return r, nil
	}
	return r, err
}

func (r record) write() error {
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	for path, text := range r {
		file := filepath.Join(folder, strings.TrimPrefix(path, owner)+suffix)
		if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(file, text, 0o644); err != nil {
			return err
		}
	}
	return nil
}
