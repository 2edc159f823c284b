package notebook

import (
	"encoding/base64"
	"errors"
	"fmt"
	"image/png"
	"slices"
	"strings"
)

// failsTag is Jupyter's tag for a cell that is meant to fail.
const failsTag = "raises-exception"

// Faults returns what is wrong with an executed notebook: a cell that was not
// run, failed or wrote to standard error (where GoNB reports an unknown magic),
// or a picture without a sound PNG. It stops at the first cell that failed,
// whose error would echo through the rest.
func (nb *Notebook) Faults() error {
	var faults []error
	for i, cell := range nb.Cells {
		if cell.Type != "code" || strings.TrimSpace(string(cell.Source)) == "" {
			continue
		}
		if err := cell.fault(); err != nil {
			faults = append(faults, cell.locate(i, err))
			if cell.failed() {
				break
			}
		}
	}
	return errors.Join(faults...)
}

func (c Cell) locate(index int, err error) error {
	for line := range strings.Lines(string(c.Source)) {
		if line = strings.TrimSpace(line); line != "" && line != "%%" {
			return fmt.Errorf("cell %d (%.50s) %w", index+1, line, err)
		}
	}
	return fmt.Errorf("cell %d %w", index+1, err)
}

func (c Cell) failed() bool {
	return slices.ContainsFunc(c.Outputs, func(o Output) bool { return o.Type == "error" })
}

func (c Cell) fault() error {
	switch {
	case len(c.Count) == 0 || string(c.Count) == "null":
		return errors.New("has not been run")
	case c.tagged(failsTag) && !c.failed():
		return errors.New("is tagged " + failsTag + ", but did not fail")
	case c.tagged(failsTag):
		return nil
	case c.failed():
		return errors.New("failed:\n" + strings.TrimSpace(c.Printed()))
	}
	for _, o := range c.Outputs {
		if o.Stream == "stderr" {
			return errors.New("wrote to standard error:\n" + strings.TrimSpace(o.Printed()))
		}
		if o.isPicture() {
			file := base64.NewDecoder(base64.StdEncoding, strings.NewReader(o.Data.text("image/png")))
			if _, err := png.Decode(file); err != nil {
				return fmt.Errorf("has a picture without a sound PNG: %w", err)
			}
		}
	}
	return nil
}

func (o Output) isPicture() bool { return o.Data["image/png"] != nil || o.Data["image/svg+xml"] != nil }

func (c Cell) pictures() (n int) {
	for _, o := range c.Outputs {
		if o.isPicture() {
			n++
		}
	}
	return n
}

// MissingPictures returns an error if a cell of nb has fewer pictures than in
// saved, an earlier run of the same notebook, or if nb has none at all.
func (nb *Notebook) MissingPictures(saved *Notebook) error {
	var faults []error
	total := 0
	for i, cell := range nb.Cells[:min(len(nb.Cells), len(saved.Cells))] {
		got, want := cell.pictures(), saved.Cells[i].pictures()
		if total += got; got < want {
			faults = append(faults, cell.locate(i, fmt.Errorf("shows %d of its %d saved pictures", got, want)))
		}
	}
	if total == 0 && faults == nil {
		return errors.New("shows no picture")
	}
	return errors.Join(faults...)
}
