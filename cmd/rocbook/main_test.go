package main

import (
	"bytes"
	"context"
	"strings"
	"testing"
)

const tinyStudy = "y,d,g\n1,0,a\n2,0,b\n3,0,a\n6,0,b\n3,1,a\n5,1,b\n7,1,a\n8,1,b\n"

func TestExitStatus(t *testing.T) {
	for _, c := range []struct {
		line   string
		status int
		words  string
	}{
		{"fit - --marker y", 0, "Note: d is the only"},
		{"fit - --marker q", exitFault, `"q"`},
		{"fit nowhere.csv --marker y", exitFault, "nowhere.csv"},
		{"fit - --marker y --where g=c", exitFault, `"c"`},
		{"fit - --marker y --status d=2", exitFault, "no cases"},
		{"fit - --marker y --cond g --at g=c", exitFault, "not seen"},
		{"frobnicate", exitUsage, "unknown command"},
		{"fit --marker y", exitUsage, "FILE"},
		{"fit -", exitUsage, "--marker"},
		{"fit - --marker y --colour red", exitUsage, "--colour"},
		{"fit - --marker y --method magic", exitUsage, "bayesboot"},
		{"fit - --marker y --format xml", exitUsage, "json"},
		{"fit - --marker y --draws many", exitUsage, "whole number"},
		{"fit - --marker y --components 3", exitUsage, "cannot honour"},
		{"fit - --marker y --cond g+", exitUsage, "^"},
		{"fit - --marker y --pauc 0.1", exitUsage, "fpf=0.1"},
		{"fit - --marker y --pauc-scale raw", exitUsage, "needs --pauc"},
		{"fit - --marker y --threshold cost=2", exitUsage, "--prevalence"},
		{"power --auc 0.8 --power 0.9 --derive z=1", exitUsage, "need a FILE"},
		{"power --auc 0.8 --power 0.9 --exact-levels", exitUsage, "need a FILE"},
		{"fit - --marker y --cutoffs 1,x", exitUsage, "not a number"},
	} {
		stdout, stderr, status := rocbook(t, tinyStudy, strings.Fields(c.line)...)
		if status != c.status || !strings.Contains(stderr, c.words) || (stdout == "") != (status != 0) {
			t.Errorf("%s: status %d, want %d with %q\nstandard output: %s\nstandard error: %s", c.line, status, c.status, c.words, stdout, stderr)
		}
	}
}

func TestQuestionFlags(t *testing.T) {
	value := func(v number) *number { return &v }
	table := tableOf(t, tinyStudy, strings.Fields("fit - --marker y --pauc fpf=0.1,0.4 --pauc-scale mcclish --cutoffs 3 --curve-at 0.375 --specificity-at 0.75 --means")...)
	for _, want := range []tidyRow{
		{Quantity: "pauc", Estimate: value(0.775), Tol: 1e-12},
		{Quantity: "fpf", At: map[string]any{"cutoff": 3.0}, Estimate: value(0.5)},
		{Quantity: "roc", At: map[string]any{"fpf": 0.375}, Estimate: value(0.875)},
		{Quantity: "specificity", At: map[string]any{"tpf": 0.75}, Estimate: value(0.75)},
		{Quantity: "mean", Group: "cases", Estimate: value(5.75)},
	} {
		table.expect(t, want)
	}
	// Each group's residuals are ±1 and ±2 about 2 and 4 in controls, and ±2 and ±1.5 about 5 and 6.5 in cases.
	table = tableOf(t, tinyStudy, strings.Fields("fit - --marker y --cond g --errors empirical --draws 0 --difference g=a,b")...)
	table.expect(t, tidyRow{Quantity: "difference", Estimate: value((13.5 - 12.5) / 16), Tol: 1e-12})
}

func TestInterrupt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stdout, stderr bytes.Buffer
	if status := run(ctx, strings.Fields("fit endocrine --marker bmi --method bnp"), nil, &stdout, &stderr); status != exitInterrupted || stdout.Len() > 0 {
		t.Errorf("status %d: %s%s", status, &stdout, &stderr)
	}
}
