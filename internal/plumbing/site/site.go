// Package site writes notebooks, with their saved outputs, as web pages that
// need no server and no network.
package site

import (
	"bytes"
	"cmp"
	"context"
	_ "embed" // for the page's template
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/atomicfile"
	"github.com/rocbook/rocbook/internal/plumbing/notebook"
)

//go:embed page.html
var pageTemplate string

// mark is the file by which a folder is known as a site, and so may be written again.
const mark = ".rocbook-site"

// A page is one notebook, or the index.
type page struct {
	Title          string
	File           string // the path within the site
	Root           string // the way from the page up to the site's folder
	Body           template.HTML
	Previous, Next *page
	Sections       []section // only the index has them
}

// A section holds the pages of one folder.
type section struct {
	Name  string
	Pages []*page
}

// Write makes a site in dir of the notebooks in source, and of the files there to which they link.
// It returns the number of notebooks. The folder must be new, empty or an earlier site.
func Write(ctx context.Context, dir string, source fs.FS) (notebooks int, err error) {
	if err := checkFolder(dir); err != nil {
		return 0, err
	}
	files := map[string][]byte{}
	pages, err := readPages(ctx, source, files)
	if err != nil {
		return 0, err
	}
	layout, err := template.New("").Parse(pageTemplate)
	if err != nil {
		return 0, err
	}
	for _, p := range append(pages, &page{Title: "ROC analysis with rocbook", File: index, Sections: arrange(pages)}) {
		var text bytes.Buffer
		if err := layout.Execute(&text, p); err != nil {
			return 0, err
		}
		files[p.File] = text.Bytes()
	}
	files[mark] = nil
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := cmp.Or(ctx.Err(), save(filepath.Join(dir, name), files[name])); err != nil {
			return 0, err
		}
	}
	return len(pages), nil
}

func checkFolder(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if len(entries) > 0 && !slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == mark }) {
		return fmt.Errorf("%s holds other files: name a new or an empty folder", dir)
	}
	return nil
}

const index = "index.html"

// pageName returns the file of a notebook's page, which is never the index.
func pageName(notebook string) string {
	name := strings.TrimSuffix(notebook, ".ipynb") + ".html"
	if name == index {
		return notebook + ".html"
	}
	return name
}

// readPages renders each notebook, and adds to linked the other files that it needs.
func readPages(ctx context.Context, source fs.FS, linked map[string][]byte) (pages []*page, err error) {
	err = fs.WalkDir(source, ".", func(name string, d fs.DirEntry, err error) error {
		switch err := cmp.Or(err, ctx.Err()); {
		case err != nil:
			return err
		case d.IsDir() && name != "." && d.Name()[0] == '.':
			return fs.SkipDir
		case d.IsDir() || path.Ext(name) != ".ipynb":
			return nil
		}
		text, err := fs.ReadFile(source, name)
		if err != nil {
			return err
		}
		nb, err := notebook.Parse(text)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		p, err := (&renderer{source: source, name: name, linked: linked}).page(nb)
		pages = append(pages, p)
		return err
	})
	if err == nil && len(pages) == 0 {
		err = errors.New("the folder holds no .ipynb file")
	}
	return pages, err
}

// arrange groups the pages by folder, and links each to its neighbours there.
// The top folder comes first, and then the course.
func arrange(pages []*page) (sections []section) {
	byFolder := map[string][]*page{}
	for _, p := range pages {
		folder := path.Dir(p.File)
		if earlier := byFolder[folder]; earlier != nil {
			p.Previous, earlier[len(earlier)-1].Next = earlier[len(earlier)-1], p
		}
		byFolder[folder] = append(byFolder[folder], p)
	}
	rank := map[string]int{".": -2, "course": -1}
	inOrder := func(a, b string) int { return cmp.Or(rank[a]-rank[b], cmp.Compare(a, b)) }
	for _, folder := range slices.SortedFunc(maps.Keys(byFolder), inOrder) {
		sections = append(sections, section{strings.TrimPrefix(folder, "."), byFolder[folder]})
	}
	return sections
}

func save(file string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
		return err
	}
	return atomicfile.WriteBytes(file, data)
}
