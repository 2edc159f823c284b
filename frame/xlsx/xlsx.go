// Package xlsx lets frame.Read and frame.Parse read Excel workbooks. It is a
// package of its own because it is slow to link. Import it for its effect:
//
//	import _ "github.com/rocbook/rocbook/frame/xlsx"
//
// Cells give their stored values, not what their format shows, and formulas the
// result that was saved with them. frame.Sheet chooses the sheet.
package xlsx

import (
	"archive/zip"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/rocbook/rocbook/frame/internal/cell"
	"github.com/rocbook/rocbook/frame/internal/grid"
	"github.com/rocbook/rocbook/frame/internal/table"
)

func init() { table.Register("xlsx", read) }

var sheetHint = table.Hint("Sheet(name)", "sheet NAME")

func read(data string, opts table.Options) (t table.Table, err error) {
	defer func() {
		// excelize trusts parts of a workbook, and a damaged one can make it panic.
		if r := recover(); r != nil {
			err = fmt.Errorf("the workbook is damaged: %v", r)
		}
	}()
	b, err := open(data)
	if err != nil {
		return t, err
	}
	defer func() { _ = b.Close() }()

	name, notes, err := b.choose(opts.Sheet)
	if err != nil {
		return t, err
	}
	if t, err = b.table(name, opts); errors.Is(err, grid.ErrEmpty) {
		return t, fmt.Errorf("sheet %q is empty", name)
	} else if err != nil {
		return t, fmt.Errorf("sheet %q: %w", name, err)
	}
	t.Notes = append(notes, t.Notes...)
	return t, nil
}

func open(data string) (*book, error) {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	limit := table.MaxInflated(len(data))
	left := uint64(limit)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return nil, table.Limitf("the workbook expands to more than %d MiB; save the sheet as CSV", limit>>20)
		}
		left -= part.UncompressedSize64
	}
	if err := checkParts(archive); err != nil {
		return nil, err
	}
	data, err = inUsualFolder(archive, data)
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	// With equal limits excelize writes no temporary files.
	bounded := excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit}
	file, err := excelize.OpenReader(strings.NewReader(data), bounded)
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	return &book{File: file}, nil
}

// choose returns the sheet that the user wants, by name or number, or else the
// first visible one that looks like data.
func (b *book) choose(wanted string) (name string, notes []string, err error) {
	names := b.GetSheetList()
	if wanted != "" {
		if i := slices.IndexFunc(names, func(name string) bool { return cell.Fold(name) == cell.Fold(wanted) }); i >= 0 {
			return names[i], nil, nil
		}
		if n, err := strconv.Atoi(wanted); err == nil && 1 <= n && n <= len(names) {
			return names[n-1], nil, nil
		}
		return "", nil, fmt.Errorf("there is no sheet %q: the sheets are %s", wanted, table.List(names))
	}
	if len(names) == 0 {
		return "", nil, errors.New("the workbook has no sheets")
	}
	if len(names) == 1 {
		return names[0], nil, nil
	}
	const glance = 100 // rows
	name = names[0]
	for _, candidate := range names {
		if visible, _ := b.GetSheetVisible(candidate); !visible {
			continue
		}
		if rows, err := b.rows(candidate, glance); err == nil && grid.LooksLikeData(source(rows)) {
			name = candidate
			break
		}
	}
	note := fmt.Sprintf("read sheet %q of %s; choose another with %s", name, table.List(names), sheetHint)
	return name, []string{note}, nil
}
