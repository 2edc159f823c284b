//go:build kernel

package lab

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rocbook/rocbook/internal/plumbing/notebook"
	"github.com/rocbook/rocbook/internal/plumbing/testkit/browser"
	"github.com/rocbook/rocbook/learn"
)

// A frontEnd says where a Jupyter keeps things in its page.
type frontEnd struct {
	program                                string
	list, ready                            string // true once the list of files, or the notebook's kernel, is there
	cell, editor, output, stop, completion string // selectors
}

var (
	jupyterLab = frontEnd{
		program: "jupyter-lab",
		list:    `document.querySelector(".jp-Launcher img.jp-Launcher-kernelIcon[alt=rocbook]")?.naturalWidth`,
		ready:   `document.body.innerText.includes("rocbook | Idle")`,
		cell:    ".jp-CodeCell", editor: ".cm-content", output: ".jp-OutputArea",
		stop: `.jp-NotebookPanel [data-command="notebook:interrupt-kernel"]`, completion: ".jp-Completer",
	}
	notebook6 = frontEnd{
		program: "jupyter-notebook",
		list:    `document.body.innerText.includes("test.ipynb")`,
		ready:   `document.querySelector(".kernel_idle_icon")`,
		cell:    ".code_cell", editor: ".CodeMirror", output: ".output",
		stop: `[data-jupyter-action="jupyter-notebook:interrupt-kernel"]`, completion: ".completions",
	}
)

// serve starts the lab on a folder, as the command does, and returns the address that it prints.
func serve(t *testing.T, program, dir string) (address string) {
	l, err := New(nil, io.Discard)
	must(t, err)
	l.DataDir = t.TempDir()
	must(t, l.Install(t.Context()))
	t.Setenv("JUPYTER_CONFIG_DIR", t.TempDir())
	t.Setenv("JUPYTER_DATA_DIR", l.DataDir)

	// The system chooses a port, which leaves 8888 to whoever runs the test.
	listener, err := net.Listen("tcp", loopback+":0")
	must(t, err)
	session := Session{Dir: dir, Port: listener.Addr().(*net.TCPAddr).Port}
	must(t, listener.Close())

	log, writer := io.Pipe()
	l.Log = writer
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- l.serve(ctx, program, session) }()
	t.Cleanup(func() {
		stop()
		must(t, <-ended)
		must(t, writer.Close())
	})
	for lines := bufio.NewScanner(log); !strings.HasPrefix(address, "http") && lines.Scan(); {
		address = strings.TrimSpace(lines.Text())
	}
	go func() { _, _ = io.Copy(io.Discard, log) }()
	for start := time.Now(); time.Since(start) < 5*time.Minute; time.Sleep(200 * time.Millisecond) {
		if reply, err := http.Head(address); err == nil {
			must(t, reply.Body.Close())
			return address
		}
	}
	t.Fatal("Jupyter does not answer")
	return ""
}

// A student works in a notebook.
type student struct {
	frontEnd
	*browser.Page
}

func (s student) part(cell int, selector string) string {
	return fmt.Sprintf("document.querySelectorAll(%q)[%d]?.querySelector(%q)", s.cell, cell, selector)
}

func (s student) run(cell int) {
	s.Click(s.part(cell, s.editor))
	s.Key("Shift+Enter")
}

func (s student) sees(cell int, text string) {
	s.Await(fmt.Sprintf("%s?.innerText.includes(%q)", s.part(cell, s.output), text))
}

// completes types text and presses Tab, and waits for the rest to be filled in or offered.
func (s student) completes(cell int, text, want string) {
	s.Type(text)
	s.Await(fmt.Sprintf("%s.innerText.includes(%q)", s.part(cell, s.editor), text))
	s.Key("Tab")
	offered := fmt.Sprintf("document.querySelector(%q)?.innerText.includes(%q)", s.completion, want)
	s.Await(fmt.Sprintf("%s || %s.innerText.includes(%q)", offered, s.part(cell, s.editor), want))
	if s.Eval(offered) == "true" {
		s.Key("Enter")
	}
}

func TestJupyterLab(t *testing.T) { work(t, jupyterLab) }
func TestNotebook6(t *testing.T)  { work(t, notebook6) }

// work opens, runs, completes, interrupts and drags. ROCBOOK_JUPYTERLAB may name JupyterLab's program.
func work(t *testing.T, f frontEnd) {
	if path := os.Getenv("ROCBOOK_JUPYTERLAB"); path != "" && f == jupyterLab {
		f.program = path
	}
	program, err := exec.LookPath(f.program)
	if err != nil {
		t.Skip(err)
	}
	dir := t.TempDir()
	nb := notebook.New(
		"var df = datasets.WDBC()\ndf.Len()",
		"",
		"var slow = func() int { fmt.Println(\"begun\"); time.Sleep(time.Hour); return 1 }()",
		"%%\ndisplay.Show(learn.Confounder())",
	)
	saved, err := json.Marshal(learn.Confounder().HTML())
	must(t, err)
	nb.Cells[3].Outputs = []notebook.Output{{
		Type: "display_data", Data: map[string]json.RawMessage{"text/html": saved}, Metadata: map[string]json.RawMessage{},
	}}
	text, err := nb.Marshal()
	must(t, err)
	must(t, writeFile(filepath.Join(dir, "test.ipynb"), text))
	address := serve(t, program, dir)
	s := student{f, browser.New(t)}
	s.Noisy = true

	s.Open(address)
	s.Await(f.list)
	s.Keep(filepath.Base(program) + "-first")
	if s.Eval(`document.querySelector(".jp-Dialog, .modal.in")`) != "null" {
		t.Errorf("the first screen has a dialog:\n%s", s.Eval("document.body.innerText"))
	}
	host, token, _ := strings.Cut(strings.TrimPrefix(address, "http://"), "?token=")
	var port int
	_, err = fmt.Sscanf(host, loopback+":%d", &port)
	must(t, err)
	s.Open(Session{Port: port, Notebook: "test.ipynb"}.address(program, token))
	s.Await(f.ready + " && " + s.part(3, s.editor))

	// Someone else saved this notebook, so it is not trusted.
	s.Await(s.part(3, "img") + "?.naturalWidth > 300")
	s.sees(3, "Pooled AUC: 0.841")

	s.run(0)
	s.sees(0, "569")

	s.Click(s.part(1, s.editor))
	s.completes(1, "var fit = roc.Fit(df).Empiri", "Empirical")
	s.completes(1, `; var r = df.Col("radius_m`, "radius_mean")

	s.run(2)
	s.sees(2, "begun")
	s.Click(fmt.Sprintf("document.querySelector(%q)", f.stop))
	s.sees(2, "Stopped. slow was not kept.")

	s.run(3) // It would wait for an hour if slow had been kept.
	slider, auc := s.part(3, "input"), s.part(3, "dd")+".textContent"
	s.Await(slider)
	s.Drag(slider, 0.75, 0.5)
	s.Await(auc + ` == "0.599"`) // Φ(0.5/2), with no difference in age
	s.Key("ArrowDown")
	s.Await(auc + ` == "0.500"`)
	s.Keep(filepath.Base(program) + "-worked")
}
