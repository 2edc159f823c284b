// Package atomicfile writes files that appear whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write calls write on a temporary file beside path, and renames that file to
// path once it is complete. After any failure path is as it was. An existing
// file keeps its permissions, unless it is read-only, which is an error. A symbolic
// link is followed. A device or a pipe cannot be replaced, and is written directly.
func Write(path string, write func(io.Writer) error) error {
	if err := replace(path, write); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// WriteBytes is [Write] for contents that are at hand.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func replace(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	exists := err == nil
	switch {
	case exists && old.IsDir():
		return errors.New("it is a directory")
	case exists && !old.Mode().IsRegular():
		return writeDevice(path, write)
	case exists && old.Mode().Perm()&0o222 == 0:
		return errors.New("it is read-only")
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}

	name := filepath.Join(filepath.Dir(path), ".rocbook-"+rand.Text()+".tmp")
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return withoutPath(err)
	}
	defer func() {
		// Both fail harmlessly once the file has been closed and renamed.
		_ = file.Close()
		_ = os.Remove(name)
	}()
	if exists {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := buffered(file, write); err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return withoutPath(err)
	}
	return os.Rename(name, path)
}

func writeDevice(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return withoutPath(err)
	}
	return errors.Join(buffered(file, write), file.Close())
}

func buffered(file *os.File, write func(io.Writer) error) error {
	w := bufio.NewWriter(file)
	if err := write(w); err != nil {
		return err
	}
	return withoutPath(w.Flush())
}

// withoutPath hides the temporary file's name, which means nothing to the user.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
