package main

import (
	"os"
	"strings"
	"testing"
)

func TestLabRefusesBeforeInstalling(t *testing.T) {
	home := t.TempDir()
	for _, name := range []string{"HOME", "PATH", "ROCBOOK_HOME", "JUPYTER_DATA_DIR"} {
		t.Setenv(name, home)
	}
	t.Chdir(home)
	for _, c := range []struct {
		line   string
		status int
		says   string
	}{
		{"lab --check", exitFault, "not ready"},
		{"lab --check --install", exitUsage, "check"},
		{"lab --install --port 9000", exitUsage, "port"},
		{"lab --install quickstart", exitUsage, "open no notebook"},
		{"lab --port 70000", exitUsage, "port"},
		{"lab quikstart", exitUsage, "quickstart"},
	} {
		var out strings.Builder
		if status := run(t.Context(), strings.Fields(c.line), nil, &out, &out); status != c.status || !strings.Contains(out.String(), c.says) {
			t.Errorf("%s: status %d, want %d and %q in\n%s", c.line, status, c.status, c.says, &out)
		}
	}
	if made, _ := os.ReadDir(home); len(made) > 0 {
		t.Errorf("made %v", made)
	}
}
