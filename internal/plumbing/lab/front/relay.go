package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/rocbook/rocbook/internal/plumbing/lab/cell"
	"github.com/rocbook/rocbook/internal/plumbing/lab/complete"
)

// A relay decides what becomes of each message. It gives GoNB one cell at a
// time, since the desk holds the notes of one.
type relay struct {
	toJupyter, toGoNB func(channel, message)
	library           *complete.Library
	desk              cell.Desk

	mu      sync.Mutex
	memory  *memory
	waiting []message
	current *execution
}

// An execution is a cell that GoNB has been given.
type execution struct {
	request       message
	typed, sent   cell.Cell
	notes         []string // on files that have changed
	added         int      // the line at which %% was added, or 0
	count         int      // the number that GoNB gave the cell
	own           bool     // the front's own cell, of which Jupyter hears nothing
	failed        bool
	replied, idle bool
}

func newRelay(desk cell.Desk, library *complete.Library) *relay {
	return &relay{desk: desk, library: library, memory: newMemory()}
}

func (r *relay) fromJupyter(c channel, m message) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch m.header.Type {
	case "execute_request":
		r.waiting = append(r.waiting, m)
		r.startNext()
	case "complete_request", "inspect_request":
		go r.assist(m, r.memory.notebook(r.desk))
	case "interrupt_request":
		warn(r.desk.Put(cell.Stop, "")) // GoNB itself stops only a cell that is already running.
		r.toGoNB(c, m)
	default:
		r.toGoNB(c, m)
	}
}

// warn logs a fault of the desk. Cells then run as in plain GoNB.
func warn(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "rocbook kernel:", err)
	}
}

func (r *relay) publish(request message, kind string, content fields) {
	m := request.child(kind, content)
	m.route = [][]byte{[]byte(kind)}
	r.toJupyter(iopub, m)
}

// answer replies to a request that GoNB never sees.
func (r *relay) answer(request message, kind string, content fields) {
	state := fields{"execution_state": "busy"}
	r.publish(request, "status", state)
	r.toJupyter(shell, request.child(kind, content))
	r.publish(request, "status", fields{"execution_state": "idle"})
	if r.current != nil && !r.current.own && !r.current.idle {
		r.publish(r.current.request, "status", state)
	}
}

// assist answers Tab or Shift+Tab, even while a cell runs.
func (r *relay) assist(m message, nb complete.Notebook) {
	code := []rune(m.content.Code)
	at := min(max(m.content.Cursor, 0), len(code))
	reply := fields{
		"status": "ok", "metadata": fields{}, "found": false, "data": fields{},
		"matches": []string{}, "cursor_start": at, "cursor_end": at,
	}
	defer func() {
		_ = recover() // Half-written code that trips the type checker gets no answer, and must not end the kernel.
		r.mu.Lock()
		defer r.mu.Unlock()
		r.answer(m, strings.Replace(m.header.Type, "_request", "_reply", 1), reply)
	}()
	if m.header.Type == "complete_request" {
		typed, words := r.library.Complete(nb, string(code[:at]))
		reply["matches"], reply["cursor_start"] = append([]string{}, words...), at-utf8.RuneCountInString(typed)
	} else if text := r.library.Describe(nb, string(code[:at]), string(code[at:])); text != "" {
		reply["found"], reply["data"] = true, fields{"text/plain": text}
	}
}

func (r *relay) startNext() {
	if r.current != nil || len(r.waiting) == 0 {
		return
	}
	e := &execution{request: r.waiting[0], typed: cell.Parse(r.waiting[0].content.Code)}
	var code string
	code, e.added = e.typed.Runnable()
	e.sent = cell.Parse(code)
	r.current, r.waiting = e, r.waiting[1:]
	r.memory.obey(e.sent.Commands)
	e.notes = r.memory.changedFiles(e.sent)
	warn(errors.Join(r.desk.Clear(), r.desk.Put(cell.Hooks, e.sent.Hooks(r.desk))))
	r.toGoNB(shell, e.request.with(fields{"code": code}))
}

func (r *relay) fromGoNB(c channel, m message) {
	r.mu.Lock()
	defer r.mu.Unlock()
	e := r.current
	if e == nil || m.parent.ID != e.request.header.ID {
		r.toJupyter(c, m)
		if e == nil && m.parent.Type == "kernel_info_request" && m.content.State == "idle" {
			// JupyterLab ignores a state that answers this request, and would show "Unknown".
			orphan := message{header: m.header, parts: [][]byte{[]byte("{}")}}
			r.publish(orphan, "status", fields{"execution_state": "idle"})
		}
		return
	}
	switch m.header.Type {
	case "execute_reply":
		e.replied, e.failed = true, m.content.Status != "ok"
	case "status":
		e.idle = m.content.State == "idle"
	}
	if !e.own {
		r.pass(c, m, e)
	}
	if e.replied && e.idle {
		r.finish(e)
	}
}

// pass hands Jupyter a message about the current cell.
func (r *relay) pass(c channel, m message, e *execution) {
	switch kind := m.header.Type; {
	case kind == "execute_input":
		e.count = m.content.Count
		r.toJupyter(c, m.with(fields{"code": e.request.content.Code}))
		for _, note := range e.notes {
			r.publish(e.request, "stream", fields{"name": "stdout", "text": note + "\n"})
		}
	case kind == "stream" && m.content.Stream == "stderr":
		if text := strings.TrimSuffix(withoutFolder(m.content.Text), plainFailure+"\n"); text != "" {
			r.toJupyter(c, m.with(fields{"text": text}))
		}
	case kind == "error":
		r.toJupyter(c, m.with(r.explain(e, m.content)))
	case kind == "execute_reply" && e.failed:
		var dropped []message
		if e.request.content.StopOnError {
			dropped, r.waiting = r.waiting, nil
		}
		e.count = max(e.count, m.content.Count)
		r.toJupyter(c, m.with(r.explain(e, m.content)))
		for _, request := range dropped { // Or the stop button would only start the next cell.
			r.answer(request, "execute_reply", fields{"status": "aborted"})
		}
	default:
		r.toJupyter(c, m)
	}
}

// unfinished reports whether the current cell ended while its vars were worked out.
// GoNB then keeps them, and each later cell would end in the same way.
func (r *relay) unfinished() bool { return r.desk.Has(cell.Built) && !r.desk.Has(cell.Initialised) }

func (r *relay) finish(e *execution) {
	r.current = nil
	switch {
	case e.own:
	case e.failed && r.unfinished():
		if code := r.memory.undo(e.sent); code != "" {
			request := e.request.child("execute_request", fields{"code": code, "silent": true, "store_history": false})
			r.current = &execution{request: request, own: true}
			warn(r.desk.Put(cell.DeclareOnly, ""))
			r.toGoNB(shell, request)
		}
	case !e.failed || r.desk.Has(cell.Built):
		r.memory.keep(e.sent)
	}
	r.startNext()
}
