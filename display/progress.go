package display

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/rocbook/rocbook/internal/plumbing/chart"
	"github.com/rocbook/rocbook/internal/plumbing/safetext"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

func init() {
	if gonbui.IsNotebook {
		work.SetReporter(notebookBar(func(id, html string) {
			gonbui.UpdateHTML(id, html)
			if html == "" {
				gonbui.Sync()
			}
		}))
	} else if isTerminal(os.Stderr) {
		work.SetReporter(terminalBar(os.Stderr))
	}
}

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && os.Getenv("TERM") != "dumb"
}

// oldestTask returns a reporter that follows one task at a time, so that work
// running side by side shares one bar.
func oldestTask(draw func(work.Event)) func(work.Event) {
	var shown int64
	var busy bool
	return func(e work.Event) {
		if busy && e.Task != shown || !busy && e.Finished {
			return
		}
		shown, busy = e.Task, !e.Finished
		draw(e)
	}
}

// notebookBar updates one output in place, and empties it when the work is done.
func notebookBar(update func(id, html string)) func(work.Event) {
	var id string
	return oldestTask(func(e work.Event) {
		if id == "" {
			id = "rocbook-progress-" + gonbui.UniqueId()
		}
		if e.Finished {
			update(id, "")
			return
		}
		const bar = `<div class="rocbook-progress %s"><progress max="1" value="%.3f"></progress> %s %s</div>`
		update(id, fmt.Sprintf(bar, safetext.NoMath, fraction(e), escape(e.Label), status(e)))
	})
}

// terminalBar rewrites one line, and wipes it when the work is done.
func terminalBar(w io.Writer) func(work.Event) {
	const cells, labelWidth = 20, 32
	var width int
	return oldestTask(func(e work.Event) {
		if e.Finished {
			fmt.Fprintf(w, "\r%*s\r", width, "")
			return
		}
		full := int(cells * fraction(e))
		bar := strings.Repeat("#", full) + strings.Repeat(".", cells-full)
		line := fmt.Sprintf("%.*s [%s] %s", labelWidth, chart.Plain(e.Label), bar, status(e))
		width = max(width, len(line))
		fmt.Fprintf(w, "\r%-*s", width, line)
	})
}

func fraction(e work.Event) float64 { return min(max(float64(e.Done)/float64(max(e.Total, 1)), 0), 1) }

func status(e work.Event) string {
	done := fraction(e)
	s := fmt.Sprintf("%d%%", int(100*done))
	if left := time.Duration(float64(e.Elapsed) * (1 - done) / max(done, 0.02)); done >= 0.02 && left >= time.Second {
		s += fmt.Sprintf(", %s left", left.Round(time.Second))
	}
	return s
}
