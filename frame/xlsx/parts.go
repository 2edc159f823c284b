package xlsx

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// checkParts makes sure that an archive is a workbook and that its checksums
// hold, as excelize reads a damaged sheet up to the damage without an error.
func checkParts(archive *zip.Reader) error {
	if !slices.ContainsFunc(archive.File, func(part *zip.File) bool {
		name := strings.ToLower(part.Name)
		return strings.HasPrefix(name, "xl") && strings.HasSuffix(name, ".xml") && strings.Contains(name, "workbook")
	}) {
		return errors.New("this zip archive is not an .xlsx workbook; unpack it, or save the sheet as .xlsx or CSV")
	}
	for _, part := range archive.File {
		r, err := part.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, r)
		}
		if err != nil {
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
	}
	return nil
}
