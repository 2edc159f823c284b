package notebook

import (
	"cmp"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// progressClass marks the HTML of a progress bar.
const progressClass = "rocbook-progress"

// cellFolder matches the folder, new for each kernel, in which GoNB builds cells.
var cellFolder = regexp.MustCompile(`(/[^\s"'<>:]+)?/gonb_[0-9a-f]{8}/`)

// Clean removes what differs between two runs of the same code: timings,
// versions, progress bars, the points at which streams were cut, and this
// machine's folders. Each key of folders is replaced by its value.
func (nb *Notebook) Clean(folders map[string]string) {
	nb.Metadata = kernelMetadata()
	scrub := scrubber(folders)
	for i := range nb.Cells {
		cell := &nb.Cells[i]
		maps.DeleteFunc(cell.Metadata, func(name string, _ json.RawMessage) bool {
			return name != "tags" && name != "jupyter" && name != "slideshow"
		})
		cell.Outputs = joinStreams(slices.DeleteFunc(cell.Outputs, Output.isProgress))
		if cell.pictures() > 0 && cell.Metadata != nil {
			cell.Metadata["scrolled"] = json.RawMessage("false") // Or Notebook 6 hides tall output in a small box.
		}
		for j := range cell.Outputs {
			cell.Outputs[j].scrub(scrub)
		}
	}
}

// isProgress reports whether o is a progress bar, or the blank that replaced one.
func (o Output) isProgress() bool {
	if o.Type != "display_data" {
		return false
	}
	for mime := range o.Data {
		if !isText(mime) || strings.TrimSpace(o.Data.text(mime)) != "" {
			return strings.Contains(o.Data.text("text/html"), `class="`+progressClass)
		}
	}
	return true
}

func isText(mime string) bool { return strings.HasPrefix(mime, "text/") || mime == "image/svg+xml" }

func joinStreams(outputs []Output) []Output {
	joined := outputs[:0]
	for _, o := range outputs {
		last := len(joined) - 1
		if last >= 0 && o.Text != nil && joined[last].Text != nil && joined[last].Stream == o.Stream {
			*joined[last].Text += *o.Text
		} else {
			joined = append(joined, o)
		}
	}
	return joined
}

// scrubber returns the function that replaces folders, the innermost first.
func scrubber(folders map[string]string) func(string) string {
	names := slices.SortedFunc(maps.Keys(folders), func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	return func(text string) string {
		text = cellFolder.ReplaceAllString(text, "")
		for _, name := range names {
			if len(name) > 1 && strings.Contains(text, name) {
				// The borders keep it from matching inside a longer path or base64.
				whole := regexp.MustCompile(`(^|[^\w+/.])` + regexp.QuoteMeta(name) + `($|[^\w+-])`)
				text = whole.ReplaceAllString(text, "${1}"+strings.ReplaceAll(folders[name], "$", "$$")+"${2}")
			}
		}
		return text
	}
}

func (o *Output) scrub(scrub func(string) string) {
	if o.Text != nil {
		*o.Text = Text(scrub(string(*o.Text)))
	}
	if o.ErrValue != nil {
		*o.ErrValue = scrub(*o.ErrValue)
	}
	for i, line := range o.Traceback {
		o.Traceback[i] = scrub(line)
	}
	for mime := range o.Data {
		if isText(mime) {
			o.Data[mime], _ = Text(scrub(o.Data.text(mime))).MarshalJSON() // Strings always encode.
		}
	}
}
