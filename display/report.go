package display

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/roc"
)

const defaultTitle = "ROC analysis"

// Document is a report, made by [Report]. It is immutable.
type Document struct {
	title  string
	blocks []block
	err    error
}

// Report gathers values in one document: a web page that needs no other file and no network, a Word file
// or a workbook. Each appears as [Show] would show it, and on a web page a fit brings its explorer. The
// report ends with a paragraph on the methods behind each result, and their references.
func Report(values ...any) Document {
	d := Document{title: defaultTitle}
	for _, v := range sideBySide(values) {
		blocks, err := blocksOf(v)
		if err != nil {
			return Document{err: err}
		}
		d.blocks = append(d.blocks, blocks...)
		if fit, ok := v.(roc.Result); ok {
			d.blocks = append(d.blocks, onlyOnline{explorerOf(fit)})
		}
	}
	d.blocks = leadWithAnswers(d.blocks)
	return d
}

// onlyOnline is a block that a web page has, and paper does not.
type onlyOnline struct{ block }

// explorerOf leaves a rate's interval to the report's tables, since that of a threshold chosen from the
// data differs from that of the same cut-off fixed beforehand.
func explorerOf(fit roc.Result) block {
	e := Explore(fit)
	if e.err != nil {
		return paragraph("There is no explorer for this fit: " + e.err.Error() + ".")
	}
	return e.WithoutIntervals()
}

// Title returns the document with a heading.
func (d Document) Title(title string) Document { d.title = title; return d }

// Err returns the first error among the document's values, or nil.
func (d Document) Err() error {
	if d.err == nil && len(d.blocks) == 0 {
		return errors.New("the report has nothing in it")
	}
	return d.err
}

// Write writes the web page, or nothing if it cannot be made.
func (d Document) Write(w io.Writer) error {
	page, err := d.page()
	if err == nil {
		_, err = io.WriteString(w, page)
	}
	return err
}

// pageTemplate forbids the browser every request, so the page is sure to be self-contained.
const pageTemplate = `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,"><title>%[1]s</title>
<style>
body{font:15px/1.5 Arial,Helvetica,"Liberation Sans",sans-serif;color:#222;background:#fff;
max-width:52em;margin:2em auto;padding:0 1em;overflow-wrap:break-word}
h1{font-size:1.6em;line-height:1.25}h2{font-size:1.2em;margin-top:1.8em;border-bottom:1px solid #ccc}
figure,div.rocbook{margin:1.5em 0;break-inside:avoid}figure svg{max-width:100%%;height:auto}
li{margin:.3em 0}pre{overflow-x:auto}
@media screen and (max-width:560px){figure .wide{display:none}figure .narrow{display:block}}
footer{margin-top:2em;color:#555;font-size:13px}
</style></head>
<body><main><h1>%[1]s</h1>
%[2]s</main><footer>Made with rocbook.</footer></body></html>
`

func (d Document) page() (string, error) {
	body, err := d.fragment()
	return fmt.Sprintf(pageTemplate, escape(cmp.Or(d.title, defaultTitle)), body), err
}

// methods are the closing part of a report.
type methods struct{ paragraphs, references []string }

// methods gathers a paragraph for each analysis, and the works that they cite.
func (d Document) methods() (m methods) {
	for _, b := range d.blocks {
		t, _ := b.(Table)
		for _, p := range t.source.Paragraphs() {
			m.paragraphs = addNew(m.paragraphs, p.Text)
			for _, work := range p.Works {
				m.references = addNew(m.references, string(work))
			}
		}
	}
	slices.Sort(m.references)
	return m
}

func (d Document) fragment() (string, error) {
	if err := d.Err(); err != nil {
		return "", err
	}
	var b strings.Builder
	for _, part := range d.blocks {
		fragment, err := part.fragment()
		if err != nil {
			return "", err
		}
		b.WriteString(fragment + "\n")
	}
	m := d.methods()
	if len(m.paragraphs) > 0 {
		fmt.Fprintf(&b, "<h2>Methods</h2>\n<p>%s</p>\n", strings.Join(mapped(m.paragraphs, escape), "</p>\n<p>"))
	}
	if list := m.references; len(list) > 0 {
		items := strings.Join(mapped(list, escape), "</li>\n<li>")
		fmt.Fprintf(&b, "<h2>References</h2>\n<ul><li>%s</li></ul>\n", items)
	}
	return b.String(), nil
}

// parts returns the document for Show: its blocks, then the methods and references.
func (d Document) parts() []block {
	m := d.methods()
	blocks := append([]block{paragraph(d.title)}, d.blocks...)
	for _, text := range append(m.paragraphs, m.references...) {
		blocks = append(blocks, paragraph(text))
	}
	return blocks
}
