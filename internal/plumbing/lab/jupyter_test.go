//go:build unix

package lab

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

// mock puts a shell script on the PATH of mockLab. Inside it, $BIN is that folder.
func mock(t *testing.T, name, script string) {
	t.Helper()
	bin := os.Getenv("PATH")
	must(t, os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\nBIN='"+bin+"' PATH=/usr/bin:/bin\n"+script), 0o755))
}

// mockPython makes virtual environments whose pip runs the given script.
func mockPython(t *testing.T, pip string) {
	mock(t, "pip", pip)
	mock(t, "python3", `[ "$1 $2" = "-m venv" ] && mkdir -p "$4/bin" && cp "$BIN/pip" "$4/bin/python"`)
}

func TestJupyterFromVirtualEnvironment(t *testing.T) {
	l, _ := mockLab(t, fstest.MapFS{})
	mockPython(t, `echo "$@" >>"$BIN/calls"; cp "$0" "$(dirname "$0")/jupyter-lab"`)
	for range 2 {
		must(t, l.InstallJupyter(t.Context(), nil))
	}
	calls := read(filepath.Join(os.Getenv("PATH"), "calls"))
	server, err := l.findJupyter(servers...)
	if !regexp.MustCompile(`^-m pip install .* notebook\n$`).MatchString(calls) || err != nil || !strings.HasPrefix(server, l.Home) {
		t.Errorf("pip was called with %q and gave %q, %v", calls, server, err)
	}
}

func TestJupyterFromPackageManager(t *testing.T) {
	l, log := mockLab(t, fstest.MapFS{})
	mockPython(t, `echo "no index" >&2; exit 1`)
	if err := l.InstallJupyter(t.Context(), nil); !errors.Is(err, ErrNoJupyter) || !strings.Contains(err.Error(), "pip install notebook") {
		t.Errorf("without a package manager: %v", err)
	}
	mock(t, "sudo", `name=$1; shift; "$BIN/$name" "$@"`)
	mock(t, "apt-get", `[ "$1" = update ] || cp "$0" "$BIN/jupyter-notebook"`)
	err := l.InstallJupyter(t.Context(), func(string) bool { return false })
	if !errors.Is(err, ErrNoJupyter) || !strings.Contains(err.Error(), "apt-get install -y jupyter-notebook") {
		t.Errorf("declined: %v", err)
	}
	if _, err := l.findJupyter(servers...); err == nil || exists(l.venv()) || !strings.Contains(log.String(), "no index") {
		t.Errorf("something was installed, or pip's reason was lost: %s", log)
	}
	must(t, l.InstallJupyter(t.Context(), func(string) bool { return true }))
	_, err = l.findJupyter(servers...)
	must(t, err)
}

func TestServeOnLoopbackWithToken(t *testing.T) {
	l, log := mockLab(t, fstest.MapFS{})
	mock(t, "jupyter-notebook", `echo "$@" >"$BIN/args"; cp "${1#--config=}" "$BIN/config"`)
	must(t, l.Serve(t.Context(), Session{Dir: "/study", Notebook: "a b.ipynb"}))
	address := regexp.MustCompile(`http://127.0.0.1:\d+/notebooks/a%20b.ipynb\?token=(\w{20,})`).FindStringSubmatch(log.String())
	if address == nil {
		t.Fatalf("no address in %s", log)
	}
	args, config := read(filepath.Join(os.Getenv("PATH"), "args")), read(filepath.Join(os.Getenv("PATH"), "config"))
	if !strings.Contains(args, "--ip=127.0.0.1") || strings.Contains(args, address[1]) || !strings.Contains(config, address[1]) {
		t.Errorf("arguments %s, settings %s", args, config)
	}

	taken, err := net.Listen("tcp", loopback+":0")
	must(t, err)
	if l.Serve(t.Context(), Session{Port: taken.Addr().(*net.TCPAddr).Port}) == nil {
		t.Error("served on a port in use")
	}
	must(t, taken.Close())
}

func TestJupyterFromConda(t *testing.T) {
	l, _ := mockLab(t, fstest.MapFS{})
	mock(t, "conda", `mkdir -p "$4/bin" && cp "$0" "$4/bin/jupyter-lab"`)
	var question string
	must(t, l.InstallJupyter(t.Context(), func(q string) bool { question = q; return true }))
	server, err := l.findJupyter(servers...)
	if !strings.Contains(question, "conda-forge jupyterlab") || err != nil || !strings.HasPrefix(server, l.Home) {
		t.Errorf("asked %q, and found %q, %v", question, server, err)
	}
}

func TestTwoLabsNeverReserveOnePort(t *testing.T) {
	listener, err := net.Listen("tcp", loopback+":0")
	must(t, err)
	port := listener.Addr().(*net.TCPAddr).Port
	must(t, listener.Close())

	_, release, err := reservePort(port, port)
	must(t, err)
	if _, _, err := reservePort(port, port); err == nil {
		t.Error("a second lab gets the port before the first one's Jupyter listens")
	}
	listener, err = net.Listen("tcp", listener.Addr().String()) // as that Jupyter does
	must(t, err)
	must(t, listener.Close())
	release()
	_, release, err = reservePort(port, port)
	must(t, err)
	release()
}
