package display

import (
	"bufio"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

type object = map[string]any

// browser drives headless Chromium through the DevTools protocol, over a pipe.
type browser struct {
	t       *testing.T
	out     *os.File
	in      *bufio.Reader
	id      int
	session string
	loaded  bool
}

func newBrowser(t *testing.T) *browser {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not on PATH")
	}
	profile, dirErr := os.MkdirTemp("", "rocbook-chromium")
	theirIn, out, inErr := os.Pipe()
	in, theirOut, outErr := os.Pipe()
	if err := errors.Join(dirErr, inErr, outErr); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe", "--window-size=900,900", "--user-data-dir=" + profile,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	cmd := exec.CommandContext(ctx, path, append(args, "about:blank")...)
	cmd.ExtraFiles = []*os.File{theirIn, theirOut}
	if err := errors.Join(cmd.Start(), theirIn.Close(), theirOut.Close()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = out.Close() // which ends the browser
		_ = cmd.Wait()
		cancel()
		_ = in.Close()
		_ = os.RemoveAll(profile) // its helper processes may still be writing there
	})
	b := &browser{t: t, out: out, in: bufio.NewReader(in)}
	var target struct{ TargetID, SessionID string }
	b.call("Target.createTarget", object{"url": "about:blank"}, &target)
	b.call("Target.attachToTarget", object{"targetId": target.TargetID, "flatten": true}, &target)
	b.session = target.SessionID
	for _, domain := range []string{"Page", "Runtime", "Log"} {
		b.call(domain+".enable", object{}, nil)
	}
	return b
}

type message struct {
	ID            int
	Method        string
	Result, Error json.RawMessage
}

// next reads a message. Anything on the console, and any dialog, fails the test.
func (b *browser) next() (m message) {
	data, err := b.in.ReadBytes(0)
	if err != nil {
		b.t.Fatal("the browser has gone: ", err)
	}
	if err := json.Unmarshal(data[:len(data)-1], &m); err != nil {
		b.t.Fatal(err)
	}
	switch m.Method {
	case "Page.loadEventFired":
		b.loaded = true
	case "Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded", "Page.javascriptDialogOpening":
		b.t.Fatalf("in the browser: %.1000s", data)
	}
	return m
}

func (b *browser) call(method string, params object, result any) {
	b.t.Helper()
	b.id++
	request := object{"id": b.id, "method": method, "params": params}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	data, err := json.Marshal(request)
	if err == nil {
		_, err = b.out.Write(append(data, 0))
	}
	if err != nil {
		b.t.Fatal(err)
	}
	m := b.next()
	for m.ID != b.id {
		m = b.next()
	}
	if m.Error != nil || result != nil && json.Unmarshal(m.Result, result) != nil {
		b.t.Fatalf("%s: %s%s", method, m.Error, m.Result)
	}
}

func (b *browser) open(d Document) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "report.html")
	if err := d.Save(path); err != nil {
		b.t.Fatal(err)
	}
	b.loaded = false
	b.call("Page.navigate", object{"url": (&url.URL{Scheme: "file", Path: path}).String()}, nil)
	for !b.loaded {
		b.next()
	}
}

// eval returns the value of a JavaScript expression, as text.
func (b *browser) eval(expression string) string {
	b.t.Helper()
	var reply struct {
		Result           struct{ Value string }
		ExceptionDetails json.RawMessage
	}
	b.call("Runtime.evaluate", object{"expression": "String(" + expression + ")"}, &reply)
	if reply.ExceptionDetails != nil {
		b.t.Fatalf("%s: %s", expression, reply.ExceptionDetails)
	}
	return reply.Result.Value
}

// press focuses an element and presses a key n times.
func (b *browser) press(element, key string, n int) {
	b.eval(element + ".focus()")
	code := map[string]int{"End": 35, "Home": 36, "ArrowLeft": 37, "ArrowRight": 39, "ArrowDown": 40}[key]
	for range n {
		for _, kind := range []string{"rawKeyDown", "keyUp"} {
			b.call("Input.dispatchKeyEvent", object{"type": kind, "key": key, "windowsVirtualKeyCode": code}, nil)
		}
	}
}

// drag pulls the mouse across an element, between two shares of its width.
func (b *browser) drag(element string, from, to float64) {
	b.eval(element + ".scrollIntoView()")
	var box struct{ X, Y, Width, Height float64 }
	if err := json.Unmarshal([]byte(b.eval("JSON.stringify("+element+".getBoundingClientRect())")), &box); err != nil {
		b.t.Fatal(err)
	}
	for i, kind := range []string{"mousePressed", "mouseMoved", "mouseReleased"} {
		x := box.X + box.Width*[]float64{from, to, to}[i]
		b.call("Input.dispatchMouseEvent", object{"type": kind, "x": x, "y": box.Y + box.Height/2, "button": "left", "buttons": 1 - i/2, "clickCount": 1}, nil)
	}
}

// keep saves a screenshot if ROCBOOK_GALLERY names a folder.
func (b *browser) keep(name string) {
	dir := os.Getenv("ROCBOOK_GALLERY")
	if dir == "" {
		return
	}
	var shot struct{ Data string }
	b.call("Page.captureScreenshot", object{"captureBeyondViewport": true}, &shot)
	png, err := base64.StdEncoding.DecodeString(shot.Data)
	if err = errors.Join(err, os.WriteFile(filepath.Join(dir, name+".png"), png, 0o600)); err != nil {
		b.t.Fatal(err)
	}
}
