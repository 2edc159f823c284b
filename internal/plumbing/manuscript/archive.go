package manuscript

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"time"
)

const (
	schemas       = "http://schemas.openxmlformats.org/"
	relationships = schemas + "officeDocument/2006/relationships"
	officeType    = "application/vnd.openxmlformats-officedocument."
	xmlHeader     = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
)

// A part is a file of an Office package, named from the folder of the main part.
type part struct {
	name, contentType, relation string
	content                     string
}

// link is the name by which the main part refers to other part i.
func link(i int) string { return fmt.Sprintf("rId%d", i+1) }

func links(folder string, parts []part) string {
	var b strings.Builder
	b.WriteString(xmlHeader + `<Relationships xmlns="` + schemas + `package/2006/relationships">`)
	for i, p := range parts {
		fmt.Fprintf(&b, `<Relationship Id="%s" Type="%s/%s" Target="%s"/>`, link(i), relationships, p.relation,
			folder+p.name)
	}
	return b.String() + "</Relationships>"
}

// pack returns the package of a main part and those that it refers to (ECMA-376, part 2).
func pack(folder string, main part, others []part) ([]byte, error) {
	main.relation = "officeDocument"
	types := xmlHeader + `<Types xmlns="` + schemas + `package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>`
	var files []part
	for _, p := range append([]part{main}, others...) {
		types += fmt.Sprintf(`<Override PartName="/%s" ContentType="%s"/>`, folder+p.name, p.contentType)
		files = append(files, part{name: folder + p.name, content: p.content})
	}
	files = append([]part{
		{name: "[Content_Types].xml", content: types + "</Types>"},
		{name: "_rels/.rels", content: links(folder, []part{main})},
		{name: folder + "_rels/" + main.name + ".rels", content: links("", others)},
	}, files...)

	var buf bytes.Buffer
	archive := zip.NewWriter(&buf)
	epoch := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)
	for _, file := range files {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: file.name, Method: zip.Deflate, Modified: epoch})
		if err != nil {
			return nil, err
		}
		if _, err := io.WriteString(w, file.content); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return buf.Bytes(), err
}
