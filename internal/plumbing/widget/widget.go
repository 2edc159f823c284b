// Package widget writes the HTML of a picture that a script brings to life, with no kernel and no network.
// Where scripts are not allowed, a still picture remains.
package widget

import (
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
)

//go:embed widget.js
var shared string

const stillDPI = 96

// A Widget is one such picture.
type Widget struct {
	// Classes are those of its element. The first names the kind of widget.
	Classes []string
	// Model is all that the script knows. It goes in the attribute data-model, so no script holds a user's text.
	Model string
	// Script defines start(model, live), which fills the element live, and may use the functions of widget.js.
	Script string
	Style  string
	// Heading and Notes are HTML that stands above and below, with or without scripts.
	Heading, Notes string

	// Without scripts a reader sees Still, the HTML of Numbers, and advice that starts with Purpose.
	Still            chart.Chart
	Numbers, Purpose string
}

// HTML returns the widget as a fragment of a web page.
func (w Widget) HTML() (string, error) {
	png, err := w.Still.PNG(stillDPI)
	if err != nil {
		return "", err
	}
	var b strings.Builder
	fmt.Fprintf(&b, `<div class="%s %s" data-model="%s"><style>%s</style>%s<div class="live"></div>`,
		strings.Join(w.Classes, " "), safetext.NoMath, html.EscapeString(w.Model), w.Style, w.Heading)
	fmt.Fprintf(&b, `<div class="still"><img alt="%s" src="data:image/png;base64,%s">`+"\n%s",
		safetext.Markup(w.Still.Describe()), base64.StdEncoding.EncodeToString(png), w.Numbers)
	const advice = "allow this page's scripts: in Jupyter, trust the notebook or run the cell."
	fmt.Fprintf(&b, "<p><small>%s, %s</small></p></div>\n%s", w.Purpose, advice, w.Notes)
	fmt.Fprintf(&b, "<script>(() => {\n\"use strict\";\n%s\n%s\nstartAll(%q);\n})();</script></div>",
		w.Script, shared, "."+w.Classes[0])
	return b.String(), nil
}
