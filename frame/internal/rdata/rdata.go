// Package rdata reads a data frame from R's .rds, .rda and .RData files, in
// format versions 2 and 3. It evaluates nothing.
package rdata

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/charset"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// Is reports whether decompressed data was saved by R.
func Is(data string) bool {
	starts := []string{"X\n\x00\x00\x00", "B\n\x02\x00", "B\n\x03\x00", "A\n2\n1", "A\n2\n2", "A\n3\n1", "A\n3\n2"}
	for _, start := range starts {
		// R's version, which follows in ASCII, has six digits.
		if strings.HasPrefix(data, start) &&
			(start[0] != 'A' || len(data) > 10 && strings.IndexByte(data[4:], '\n') == 6) {
			return true
		}
	}
	return isWorkspace(data)
}

func isWorkspace(data string) bool {
	return len(data) > 6 && data[:2] == "RD" && strings.Contains("XAB", data[2:3]) && data[4] == '\n' && data[6] == '\n'
}

// Read returns the table in decompressed data: the only one, or the one that
// the options name.
func Read(data string, opts table.Options) (table.Table, error) {
	d := decoder{rest: data, native: charset.Decoder{Encoding: opts.Encoding}}
	if isWorkspace(data) {
		d.bytes(len("RDX3\n"))
	}
	d.header()
	top := d.item()
	if d.err != nil {
		return table.Table{}, d.err
	}
	chosen, err := choose(top, opts.Object)
	if err != nil {
		return table.Table{}, err
	}
	t, err := convert(chosen, opts, len(data))
	t.Notes = append(t.Notes, d.native.Notes()...)
	return t, err
}

func (it *item) isFrame() bool { return it.kind == listType && it.inherits("data.frame") }

func (it *item) isMatrix() bool {
	dim := it.attribute("dim")
	return it.isNumbers() && dim.isNumbers() && dim.length == 2
}

// elementNames returns the names in a list. An element without one goes by its number, from 1.
func elementNames(list *item) []string {
	names := make([]string, len(list.items))
	copy(names, list.attribute("names").strings(len(names)))
	for i, name := range names {
		if name == "" {
			names[i] = strconv.Itoa(i + 1)
		}
	}
	return names
}

// choose picks the table in a workspace or a list. A matrix counts only where
// there is no data frame, or by name.
func choose(top *item, wanted string) (*item, error) {
	if top.isFrame() || top.isMatrix() {
		if wanted != "" {
			return nil, fmt.Errorf("the file holds one table without a name, so %s does not apply",
				table.Hint("Object", "object"))
		}
		return top, nil
	}
	names := top.tags
	if top.kind == listType {
		names = elementNames(top)
	}
	named := func(is func(*item) bool) (found []string) {
		for i, name := range names {
			if is(top.element(i)) {
				found = append(found, name)
			}
		}
		return found
	}
	frames, matrices := named((*item).isFrame), named((*item).isMatrix)
	if wanted == "" && len(frames) > 0 {
		matrices = nil
	}
	tables := slices.Concat(frames, matrices)
	switch {
	case len(tables) == 0 && len(names) > 0:
		return nil, fmt.Errorf("the R file holds no data frame, only %s", table.List(names))
	case len(tables) == 0:
		return nil, errors.New("the R file holds no data frame")
	case wanted == "" && len(tables) > 1:
		return nil, fmt.Errorf("the R file holds the tables %s; choose one with %s",
			table.List(tables), table.Hint("Object(name)", "object NAME"))
	case wanted == "":
		wanted = tables[0]
	}
	for i, name := range names {
		if it := top.element(i); name == wanted && (it.isFrame() || it.isMatrix()) {
			return it, nil
		}
	}
	return nil, fmt.Errorf("the R file has no table %q: it holds %s", wanted, table.List(tables))
}
