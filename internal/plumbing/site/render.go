package site

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"go/scanner"
	"go/token"
	"html"
	"html/template"
	"io/fs"
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/notebook"
)

// A renderer turns one notebook into its page.
type renderer struct {
	source fs.FS
	name   string            // of the notebook in source
	linked map[string][]byte // the files that go into the site beside the pages
	title  string            // the first heading
	body   strings.Builder
}

// Address returns the page's path within the site, as a link needs it.
func (p *page) Address() string { return (&url.URL{Path: p.File}).String() }

func (r *renderer) page(nb *notebook.Notebook) (*page, error) {
	for _, cell := range nb.Cells {
		var err error
		switch {
		case cell.Type == "markdown":
			err = r.prose(string(cell.Source), cell)
		case cell.Type == "code" && strings.TrimSpace(string(cell.Source)) != "":
			r.body.WriteString(highlight(string(cell.Source)))
		}
		for _, output := range cell.Outputs {
			err = cmp.Or(err, r.output(output))
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.name, err)
		}
	}
	return &page{
		Title: cmp.Or(r.title, strings.TrimSuffix(path.Base(r.name), ".ipynb")),
		File:  pageName(r.name),
		Root:  strings.Repeat("../", strings.Count(r.name, "/")),
		Body:  template.HTML(r.body.String()), // A notebook's own HTML and scripts are published as they are.
	}, nil
}

var (
	svgLabel = regexp.MustCompile(`aria-label="([^"]*)"`)
	svgWidth = regexp.MustCompile(`^<svg [^>]*width="([\d.]+)pt"`)
	colour   = regexp.MustCompile("\x1b\\[[0-9;]*m")
)

// output writes the richest form of an output that a page can show.
func (r *renderer) output(o notebook.Output) error {
	var form string
	switch svg := o.Form("image/svg+xml"); {
	case o.Form("text/html") != "":
		form = o.Form("text/html")
	case svg != "":
		form = figure(svg)
	case o.Form("image/png") != "":
		form = `<img alt="Figure" src="` + html.EscapeString(dataAddress("image/png", o.Form("image/png"))) + `">`
	case o.Form("text/markdown") != "":
		return r.prose(o.Form("text/markdown"), notebook.Cell{})
	default:
		form = "<pre>" + html.EscapeString(colour.ReplaceAllString(o.Printed(), "")) + "</pre>"
	}
	r.body.WriteString(`<div class="output">` + form + "</div>\n")
	return nil
}

// figure returns an SVG as an image. On a narrow screen it shrinks while its text stays legible, and then scrolls.
func figure(svg string) string {
	label, width := "Figure", "0"
	if found := svgLabel.FindStringSubmatch(svg); found != nil {
		label = html.UnescapeString(found[1])
	}
	if found := svgWidth.FindStringSubmatch(svg); found != nil {
		width = found[1]
	}
	return fmt.Sprintf(`<img alt="%s" style="min-width:calc(0.68 * %spt)" src="%s">`,
		html.EscapeString(label), width, dataAddress("image/svg+xml", base64.StdEncoding.EncodeToString([]byte(svg))))
}

func dataAddress(mime, base64 string) string {
	return "data:" + mime + ";base64," + strings.Join(strings.Fields(base64), "")
}

// highlight returns Go code as HTML.
func highlight(code string) string {
	code = strings.ReplaceAll(strings.TrimRight(code, "\n"), "\r", "") // The scanner would drop some of them.
	file := token.NewFileSet().AddFile("", -1, len(code))
	var s scanner.Scanner
	s.Init(file, []byte(code), nil, scanner.ScanComments)
	var b strings.Builder
	done := 0
	for pos, kind, text := s.Scan(); kind != token.EOF; pos, kind, text = s.Scan() {
		var class string
		switch {
		case kind.IsKeyword():
			class = "keyword"
		case kind == token.COMMENT:
			class = "comment"
		case kind.IsLiteral() && kind != token.IDENT:
			class = "literal"
		default:
			continue
		}
		start := file.Offset(pos)
		fmt.Fprintf(&b, `%s<span class="%s">%s</span>`,
			html.EscapeString(code[done:start]), class, html.EscapeString(text))
		done = start + len(text)
	}
	return `<pre class="code">` + b.String() + html.EscapeString(code[done:]) + "</pre>\n"
}

// resolve returns where a link of the notebook leads in the site, or "" if what it names is not there.
func (r *renderer) resolve(link string) string {
	address, err := url.Parse(link)
	if err != nil {
		return ""
	}
	if address.Scheme != "" || address.Host != "" || address.Path == "" {
		return link
	}
	name := path.Join(path.Dir(r.name), address.Path)
	data, err := fs.ReadFile(r.source, name) // It refuses a path that leads out of the folder.
	switch {
	case err != nil:
		return ""
	case path.Ext(name) == ".ipynb":
		address.Path = path.Join(path.Dir(address.Path), path.Base(pageName(name)))
	default:
		r.linked[name] = data
	}
	return address.String()
}
