package lab

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// manifestName is the file, beside the copies, that holds the checksum of each
// as it was copied. It tells an edited notebook from an outdated one.
const manifestName = ".rocbook-copies.json"

// notebooks returns the shipped notebooks, and the files that go with them.
func (s Source) notebooks() (tree, error) {
	files, err := fs.Sub(s.files, "notebooks")
	if err != nil {
		return nil, err
	}
	return readTree(files, ".", func(name string) bool { return path.Ext(name) == ".go" })
}

// Locate returns the session that opens name: a notebook file, served from its
// own folder, or a shipped notebook or nothing, served from the copies in dir.
func (l *Lab) Locate(name, dir string) (s Session, err error) {
	if info, err := os.Stat(name); err == nil && !info.IsDir() && filepath.Ext(name) == ".ipynb" {
		s.Notebook = filepath.Base(name)
		s.Dir, err = filepath.Abs(filepath.Dir(name))
		return s, err
	}
	s.Shipped = true
	if s.Dir, err = filepath.Abs(dir); err != nil || name == "" {
		return s, err
	}
	shipped, err := l.Source.notebooks()
	if err != nil {
		return s, err
	}
	var known, matches []string
	for _, file := range slices.Sorted(maps.Keys(shipped)) {
		if stem, ok := strings.CutSuffix(file, ".ipynb"); ok {
			known = append(known, stem)
			if strings.HasSuffix("/"+stem, "/"+strings.TrimSuffix(name, ".ipynb")) {
				matches = append(matches, file)
			}
		}
	}
	if len(matches) != 1 {
		return s, fmt.Errorf("%q is neither a .ipynb file nor the name of one of these notebooks: %s",
			name, strings.Join(known, ", "))
	}
	s.Notebook = matches[0]
	return s, nil
}

// CopyNotebooks brings the copies of the shipped notebooks in dir up to date.
// It adds missing files and replaces untouched ones, but never one that the
// user has changed.
func (l *Lab) CopyNotebooks(ctx context.Context, dir string) error {
	shipped, err := l.Source.notebooks()
	if err != nil {
		return err
	}
	manifest, copied := filepath.Join(dir, manifestName), map[string]string{}
	if text, err := os.ReadFile(manifest); err == nil && (json.Unmarshal(text, &copied) != nil || copied == nil) {
		copied = map[string]string{} // Every file then counts as edited.
	}
	var fresh []string
	for _, name := range slices.Sorted(maps.Keys(shipped)) {
		file, latest := filepath.Join(dir, name), checksum(shipped[name])
		found, err := os.ReadFile(file)
		switch {
		case err == nil && checksum(found) == latest:
			copied[name] = latest
		case errors.Is(err, fs.ErrNotExist) || err == nil && checksum(found) == copied[name]:
			if err := writeFile(file, shipped[name]); err != nil {
				return failedAt("copying the notebooks", err)
			}
			copied[name], fresh = latest, append(fresh, file)
		case copied[name] != latest:
			fmt.Fprintf(l.Log, "Kept your %s. Rename it to get the new version beside it.\n", file)
		}
	}
	text, err := json.MarshalIndent(copied, "", " ")
	if err != nil {
		return err
	}
	l.trust(ctx, fresh)
	return writeFile(manifest, text)
}

func checksum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// trust signs the notebooks among files, so that Jupyter shows their stored
// styles and explorers. Failing costs little: running a cell shows them too.
func (l *Lab) trust(ctx context.Context, files []string) {
	files = slices.DeleteFunc(files, func(file string) bool { return filepath.Ext(file) != ".ipynb" })
	if len(files) == 0 {
		return
	}
	if program, err := l.findJupyter("jupyter-trust"); err == nil {
		_ = command(ctx, program, files...).Run()
		return
	}
	// Debian has no jupyter-trust, but the server's own Python has the code.
	server, _ := l.findJupyter(servers...)
	script, _ := os.ReadFile(server)
	line, _, _ := strings.Cut(string(script), "\n")
	if python, ok := strings.CutPrefix(line, "#!"); ok && strings.Contains(python, "python") {
		const sign = "from nbformat.sign import TrustNotebookApp as App; App.launch_instance()"
		words := strings.Fields(python)
		_ = command(ctx, words[0], slices.Concat(words[1:], []string{"-I", "-c", sign}, files)...).Run()
	}
}
