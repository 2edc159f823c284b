package simlog

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// syncPeriod bounds what a power cut can lose. A killed process loses nothing that it has written.
const syncPeriod = 10 * time.Second

// A Log appends the replicates of one shard to its file. It is safe for concurrent use.
type Log struct {
	mu      sync.Mutex
	file    *os.File
	layouts map[string]*Layout
	// pending goes before the next replicate: the end of a torn line, and the heading of a new log.
	pending []byte
	synced  time.Time
}

// Open claims dir, locks the shard's log, and passes each replicate that it already holds to found.
func Open(dir string, d Design, s Shard, found func(Replicate) error) (*Log, error) {
	if err := Claim(dir, d, s.Count); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(dir, s.file()), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, err
	}
	if lockedByOther(file) {
		return nil, errors.Join(fmt.Errorf("another process is writing %s", file.Name()), file.Close())
	}
	r := reader{design: d, shard: s, path: file.Name()}
	if err := r.read(file, found); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	l := &Log{file: file, layouts: r.layouts, synced: time.Now()}
	if r.torn {
		l.pending = []byte("\n")
	}
	if !r.headed {
		l.pending = record{Design: d.Digest()}.appendTo(l.pending)
	}
	return l, nil
}

// Append saves a replicate, after any layouts that are new.
func (l *Log) Append(r Replicate) error {
	line := record{Replicate: &r}.appendTo(nil)
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, o := range r.Outcomes {
		if o.Layout != nil && l.layouts[o.LayoutID] == nil {
			l.layouts[o.LayoutID] = o.Layout
			l.pending = record{Layout: o.Layout}.appendTo(l.pending)
		}
	}
	_, err := l.file.Write(append(l.pending, line...))
	l.pending = l.pending[:0]
	if err == nil && time.Since(l.synced) > syncPeriod {
		l.synced, err = time.Now(), l.file.Sync()
	}
	return err
}

// Close ends the log and frees its lock.
func (l *Log) Close() error { return errors.Join(l.file.Sync(), l.file.Close()) }

// Read passes each replicate in a shard's log to found.
func Read(dir string, d Design, s Shard, found func(Replicate) error) error {
	file, err := os.Open(filepath.Join(dir, s.file()))
	if err != nil {
		return err
	}
	r := reader{design: d, shard: s, path: file.Name()}
	return errors.Join(r.read(file, found), file.Close())
}

// A reader skips damaged lines, so that their replicates count as not yet run.
type reader struct {
	design       Design
	shard        Shard
	path         string
	layouts      map[string]*Layout
	headed, torn bool
}

func (r *reader) read(file io.Reader, found func(Replicate) error) error {
	r.layouts = map[string]*Layout{}
	seen := map[int]bool{}
	in := bufio.NewReaderSize(file, 1<<16)
	for {
		line, err := in.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if len(line) == 0 {
			return nil
		}
		r.torn = err != nil
		replicate, err := r.parse(line)
		if err != nil {
			return err
		}
		if replicate == nil || seen[r.task(replicate)] {
			continue
		}
		seen[r.task(replicate)] = true
		if err := found(*replicate); err != nil {
			return err
		}
	}
}

func (r *reader) task(replicate *Replicate) int { return replicate.Cell*r.design.Reps + replicate.Rep }

// parse returns a line's replicate, if it has a usable one.
func (r *reader) parse(line []byte) (*Replicate, error) {
	switch rec, ok := parseRecord(line); {
	case !ok:
	case !r.headed && rec.Design != r.design.Digest(), r.headed && rec.Design != "" && rec.Design != r.design.Digest():
		return nil, fmt.Errorf("%s does not belong to the study that %s describes", r.path, designFile)
	case rec.Design != "":
		r.headed = true
	case rec.Layout != nil && len(rec.Layout.Keys) == len(rec.Layout.Truth):
		r.layouts[rec.Layout.ID] = rec.Layout
	case rec.Replicate != nil && !r.belongs(rec.Replicate):
		return nil, fmt.Errorf("%s holds a replicate that is not part of shard %d/%d",
			r.path, r.shard.Index, r.shard.Count)
	case rec.Replicate != nil && r.resolve(rec.Replicate.Outcomes):
		return rec.Replicate, nil
	}
	return nil, nil
}

func (r *reader) belongs(replicate *Replicate) bool {
	cells := r.design.Cells
	return replicate.Cell >= 0 && replicate.Cell < len(cells) && replicate.Rep >= 0 && replicate.Rep < r.design.Reps &&
		len(replicate.Outcomes) == len(cells[replicate.Cell].Estimators) && r.shard.Holds(r.task(replicate))
}

// resolve gives each outcome its layout, and reports whether all fit theirs.
func (r *reader) resolve(outcomes []Outcome) bool {
	for i := range outcomes {
		o := &outcomes[i]
		if o.LayoutID == "" {
			continue
		}
		o.Layout = r.layouts[o.LayoutID]
		if o.Layout == nil || len(o.Estimate) != len(o.Layout.Keys) || len(o.Lower) != len(o.Upper) ||
			len(o.Lower) != 0 && len(o.Lower) != len(o.Estimate) {
			return false
		}
		o.LayoutID = o.Layout.ID // One copy serves all.
	}
	return true
}
