package simlog

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rocbook/rocbook/internal/plumbing/atomicfile"
)

const designFile = "study.json"

// MaxReplicates limits cells × data sets in one study.
const MaxReplicates = 100_000_000

// A Shard is part Index, from 1, of Count parts of a study.
type Shard struct{ Index, Count int }

// Holds reports whether the shard runs a replicate, given as cell × reps + rep.
func (s Shard) Holds(task int) bool { return task%s.Count == s.Index-1 }

const shardPattern = "shard-%d-of-%d.log"

func (s Shard) file() string { return fmt.Sprintf(shardPattern, s.Index, s.Count) }

// Shards lists the shards that have a log in dir.
func Shards(dir string) ([]Shard, error) {
	entries, err := os.ReadDir(dir)
	var shards []Shard
	for _, entry := range entries {
		var s Shard
		_, err := fmt.Sscanf(entry.Name(), shardPattern, &s.Index, &s.Count)
		if err == nil && s.file() == entry.Name() && s.Index >= 1 && s.Index <= s.Count {
			shards = append(shards, s)
		}
	}
	return shards, err
}

// ReadDesign returns the design of the study saved in dir.
func ReadDesign(dir string) (Design, error) {
	var d Design
	path := filepath.Join(dir, designFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return d, fmt.Errorf("%s holds no study: %w", dir, err)
	}
	err = json.Unmarshal(text, &d)
	switch {
	case d.Version != Version && d.Version != 0:
		return d, fmt.Errorf("%s is in format %d, and this rocbook reads format %d", dir, d.Version, Version)
	case err != nil:
		return d, fmt.Errorf("%s is damaged: %w", path, err)
	case d.Version == 0 || d.Reps < 1 || len(d.Cells) == 0 || d.Reps > MaxReplicates/len(d.Cells):
		return d, fmt.Errorf("%s does not describe a study of rocbook", path)
	}
	return d, nil
}

// Claim makes dir the folder of a study in so many shards. It changes nothing in a folder that holds anything else.
func Claim(dir string, d Design, shards int) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	// Listed first: another shard writes the design before any other file.
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	saved, err := ReadDesign(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }) {
			return fmt.Errorf("%s holds other files and no study: give an empty or new folder", dir)
		}
		return writeDesign(dir, d)
	case err != nil:
		return err
	case saved.Digest() != d.Digest():
		return fmt.Errorf("%s holds another study, and was left as it is: %s", dir, saved.Difference(d))
	}
	present, err := Shards(dir)
	for _, s := range present {
		if s.Count != shards {
			return fmt.Errorf("%s holds this study divided by %d, not by %d: "+
				"go on with the shards I/%[2]d, and merge them", dir, s.Count, shards)
		}
	}
	return err
}

func writeDesign(dir string, d Design) error {
	return atomicfile.Write(filepath.Join(dir, designFile), func(w io.Writer) error {
		out := json.NewEncoder(w)
		out.SetIndent("", " ")
		return out.Encode(d)
	})
}

// Difference says in words how d departs from another design.
func (d Design) Difference(other Design) string {
	switch {
	case d.Study != other.Study:
		return fmt.Sprintf("it is named %q, not %q", d.Study, other.Study)
	case d.Seed != other.Seed:
		return fmt.Sprintf("its seed is %d, not %d", d.Seed, other.Seed)
	case d.Reps != other.Reps:
		return fmt.Sprintf("it has %d data sets a cell, not %d", d.Reps, other.Reps)
	case d.Level != other.Level:
		return fmt.Sprintf("its level is %v, not %v", d.Level, other.Level)
	}
	return "it has other scenarios, sizes or estimators"
}
