package main

import (
	"context"
	"fmt"
	"strconv"
	"strings"
)

const (
	sklearn = "scikit-learn"
	scripts = "internal/cmd/speed/peers/"
)

// A peerTime is the CPU time of a peer's whole workload.
type peerTime struct {
	// label names the peer, and says so if the time was not measured in full.
	label   string
	seconds float64
}

// scaled returns the recorded time, as on a machine where math.Exp takes so many nanoseconds.
func (p peer) scaled(exp float64) peerTime {
	return peerTime{p.pkg + ", not run: recorded time, scaled", p.recorded * exp / recordedExp}
}

// command returns the command line of the peer's script, or nil if the peer is not installed.
func (p peer) command(ctx context.Context) []string {
	if p.pkg != sklearn {
		if _, err := output(ctx, "", "Rscript", "-e", fmt.Sprintf("find.package(%q)", p.pkg)); err != nil {
			return nil
		}
		return []string{"Rscript", scripts + "peers.R", p.pkg, p.job}
	}
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if _, err := output(ctx, "", python, "-c", "import sklearn"); err == nil {
			return []string{python, scripts + p.job + ".py"}
		}
	}
	return nil
}

// timePeer runs a peer's script. Its last line has the seconds, then the version and the share of the draws that it ran.
func (r *runner) timePeer(ctx context.Context, p peer, command []string) (peerTime, error) {
	fmt.Fprintln(r.log, "Measuring", p.pkg, p.job)
	out, err := output(ctx, r.root, command[0], command[1:]...)
	if err != nil {
		return peerTime{}, err
	}
	out = strings.TrimSpace(out)
	number, about, _ := strings.Cut(out[strings.LastIndex(out, "\n")+1:], " ")
	seconds, err := strconv.ParseFloat(number, 64)
	if err != nil || !(seconds > 0) {
		return peerTime{}, fmt.Errorf("%s gave no time for %s:\n%s", p.pkg, p.job, out)
	}
	return peerTime{p.pkg + " " + about, seconds}, nil
}
