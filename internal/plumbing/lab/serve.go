package lab

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
)

const loopback = "127.0.0.1"

// A Session says what Jupyter serves, and how.
type Session struct {
	Dir      string // the folder to serve
	Notebook string // the notebook to open, relative to Dir; empty for the list of files
	Shipped  bool   // whether Dir holds the copies of the shipped notebooks
	Port     int    // 0 for the first free port from 8888
	Browser  bool   // whether to open the browser
}

// Serve runs Jupyter on the loopback address, behind a new token, until it
// exits or ctx ends.
func (l *Lab) Serve(ctx context.Context, s Session) error {
	server, err := l.findJupyter(servers...)
	if err != nil {
		return err
	}
	return l.serve(ctx, server, s)
}

func (l *Lab) serve(ctx context.Context, server string, s Session) error {
	first, last := s.Port, s.Port
	if s.Port == 0 {
		first, last = 8888, 8987
	}
	port, release, err := reservePort(first, last)
	if err != nil {
		return err
	}
	defer release()
	s.Port = port
	return inScratch(l.Home, func(private string) error {
		// The token travels in a file, since other users can read a command line.
		config, token := filepath.Join(private, "config.json"), rand.Text()
		if err := writeConfig(config, token); err != nil {
			return err
		}
		cmd := jupyterCommand(ctx, l.DataDir, server, s.args(config)...)
		cmd.Stdout, cmd.Stderr = l.Log, l.Log
		fmt.Fprintf(l.Log, "Starting Jupyter on %s. Ctrl-C stops it. Its address is\n\n    %s\n\n",
			s.Dir, s.address(server, token))
		if err := cmd.Run(); err != nil && ctx.Err() == nil {
			return fmt.Errorf(`%s: %w ("rocbook lab --check" may tell why)`, server, err)
		}
		return nil
	})
}

// writeConfig sets the token under the name that each generation of Jupyter
// reads, and keeps JupyterLab from asking the network for news and updates.
func writeConfig(file, token string) error {
	setting := map[string]any{"token": token}
	offline := map[string]any{
		"news_url": nil, "check_for_updates_class": "jupyterlab.NeverCheckForUpdate", "extension_manager": "readonly",
	}
	text, err := json.Marshal(map[string]map[string]any{
		"NotebookApp": setting, "ServerApp": setting, "IdentityProvider": setting, "LabApp": offline,
	})
	if err != nil {
		return err
	}
	return os.WriteFile(file, text, 0o600)
}

func (s Session) args(config string) []string {
	args := []string{
		"--config=" + config, "--ip=" + loopback, "--port=" + strconv.Itoa(s.Port), "--port-retries=0",
		"--notebook-dir=" + s.Dir, "--log-level=WARN",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--allow-root")
	}
	if !s.Browser {
		args = append(args, "--no-browser")
	} else if s.Notebook != "" { // Naming a notebook always opens the browser.
		args = append(args, filepath.Join(s.Dir, s.Notebook))
	}
	return args
}

func (s Session) address(server, token string) string {
	page := "/tree"
	switch lab := strings.HasSuffix(server, "-lab"); {
	case lab && s.Notebook == "":
		page = "/lab" // Under /lab/tree, JupyterLab would look for a file with no name.
	case lab:
		page = "/lab/tree"
	case s.Notebook != "":
		page = "/notebooks"
	}
	host := net.JoinHostPort(loopback, strconv.Itoa(s.Port))
	return (&url.URL{Scheme: "http", Host: host, Path: path.Join(page, s.Notebook), RawQuery: "token=" + token}).String()
}

// reservePort returns the first port of a range that is free. Jupyter takes seconds to listen there, in which
// another lab could pick the same. So a lab holds the UDP port of that number, as a lock, until it calls release.
func reservePort(first, last int) (int, func(), error) {
	var err error
	for port := first; port <= last; port++ {
		var release func()
		if release, err = reserve(net.JoinHostPort(loopback, strconv.Itoa(port))); err == nil {
			return port, release, nil
		}
	}
	return 0, nil, fmt.Errorf("%w: choose another port with --port", err)
}

func reserve(address string) (release func(), err error) {
	lock, err := net.ListenPacket("udp", address)
	if err != nil {
		return nil, err
	}
	release = func() { _ = lock.Close() } // Nothing was sent.
	listener, err := net.Listen("tcp", address)
	if err == nil {
		err = listener.Close()
	}
	if err != nil {
		release()
		return nil, err
	}
	return release, nil
}
