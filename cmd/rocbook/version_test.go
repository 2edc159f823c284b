package main

import (
	"regexp"
	"runtime/debug"
	"testing"
)

func TestVersion(t *testing.T) {
	built := func(version string) *debug.BuildInfo { return &debug.BuildInfo{Main: debug.Module{Version: version}} }
	for _, c := range []struct {
		release string
		info    *debug.BuildInfo
		want    string
	}{
		{"v1.2.0", built("v1.1.0"), "v1.2.0"},
		{"", built("v1.1.0"), "v1.1.0"},
		{"", built("(devel)"), "devel"},
		{"", nil, "devel"},
	} {
		if got := versionOf(c.release, c.info); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
	stdout, stderr, status := rocbook(t, "", "--version")
	if status != 0 || !regexp.MustCompile(`^rocbook \S+ \(.*go1.* \w+/\w+\)\n$`).MatchString(stdout) {
		t.Errorf("status %d: %s%s", status, stdout, stderr)
	}
}
