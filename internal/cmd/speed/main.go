// Speed measures every speed target beside the R and Python peers that are
// installed, and prints Markdown tables. It installs nothing. See docs/performance.md.
//
//	go run ./internal/cmd/speed [-converged | -portable | -growth] [-run REGEXP] [-peers=false] [-time 1s]
//		[-rounds 5] [-write]
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"syscall"
	"time"

	"github.com/rocbook/rocbook/internal/plumbing/atomicfile"
	"github.com/rocbook/rocbook/internal/plumbing/testkit"
)

type settings struct {
	converged, portable, growth bool
	peers, write                bool
	only                        string
	least                       time.Duration
	rounds                      int
}

func main() {
	var s settings
	flag.BoolVar(&s.converged, "converged", false, "instead, run the default Bayesian fits on ten seeds")
	flag.BoolVar(&s.portable, "portable", false, "instead, measure with and without the vector kernels")
	flag.BoolVar(&s.growth, "growth", false, "instead, measure every method at two sizes, a factor of ten apart")
	flag.StringVar(&s.only, "run", "", "measure only the rows whose name matches this `regexp`")
	flag.BoolVar(&s.peers, "peers", true, "run the peers that are installed; if false, scale their recorded times")
	flag.DurationVar(&s.least, "time", time.Second, "repeat each of our workloads for at least this long")
	flag.IntVar(&s.rounds, "rounds", 5, "measure what is compared in so many alternating rounds, and keep the least times")
	flag.BoolVar(&s.write, "write", false, "also put the tables in "+page)
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, s, flag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "speed:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, s settings, args []string) (err error) {
	only, err := regexp.Compile(s.only)
	switch {
	case err != nil:
		return fmt.Errorf("-run: %w", err)
	case len(args) > 0:
		return fmt.Errorf("unexpected argument %q: choose rows with -run", args[0])
	case s.converged && s.portable || s.growth && (s.converged || s.portable):
		return errors.New("give one of -converged, -portable and -growth")
	case s.rounds < 1:
		return errors.New("-rounds must be at least 1")
	case s.write && s.only != "":
		return errors.New("-write needs every row: leave out -run")
	}
	scratch, err := os.MkdirTemp("", "rocbook-speed-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	r := &runner{root: testkit.Root(), scratch: scratch, least: s.least, rounds: s.rounds, log: os.Stderr}
	section, measure := "targets", func() (string, error) { return r.targets(ctx, only, s.peers) }
	switch {
	case s.converged:
		section, measure = "converged", func() (string, error) { return r.converged(ctx, only, s.peers) }
	case s.portable:
		section, measure = "portable", func() (string, error) { return r.portable(ctx, only) }
	case s.growth:
		section, measure = "growth", func() (string, error) { return r.growth(ctx, only) }
	}
	tables, err := measure()
	if err != nil {
		return err
	}
	tables = r.machine() + "\n\n" + tables
	fmt.Print(tables)
	if !s.write {
		return nil
	}
	return rewrite(filepath.Join(r.root, page), section, tables)
}

const page = "docs/performance.md"

// rewrite replaces what stands between the comments that open and close a section of a Markdown file.
func rewrite(path, section, text string) error {
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	start, end := "<!-- "+section+" -->\n", "<!-- /"+section+" -->"
	before, rest, _ := bytes.Cut(old, []byte(start))
	_, after, found := bytes.Cut(rest, []byte(end))
	if !found {
		return fmt.Errorf("%s has no section that ends in %s", path, end)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%s%s%s%s%s", before, start, text, end, after)
		return err
	})
}
