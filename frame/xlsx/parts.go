package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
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

// sheetPart returns the XML of a sheet, or nil. The workbook's relationships lead to it.
func (b *book) sheetPart(name string) []byte {
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		}
	}
	for key, content := range b.Pkg.Range {
		file, _ := key.(string)
		if data, ok := content.([]byte); ok && strings.HasPrefix(file, "xl/_rels/") {
			_ = xml.Unmarshal(data, &links) // broken links lead to no part
		}
	}
	targets := map[string]string{}
	for _, link := range links.Relationship {
		target := strings.ReplaceAll(link.Target, `\`, "/")
		if !path.IsAbs(target) {
			target = "/xl/" + target
		}
		targets[link.ID] = path.Clean(target)[1:]
	}
	for _, sheet := range b.WorkBook.Sheets.Sheet {
		if sheet.Name == name {
			content, _ := b.Pkg.Load(targets[sheet.ID])
			data, _ := content.([]byte)
			return data
		}
	}
	return nil
}
