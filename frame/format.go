package frame

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/delimited"
	"github.com/rocbook/rocbook/frame/internal/rdata"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// format is a set of file formats.
type format uint8

const (
	textFormat format = 1 << iota
	xlsxFormat
	rFormat
	anyFormat = textFormat | xlsxFormat | rFormat
)

func (f format) String() string {
	return map[format]string{textFormat: "a text file", xlsxFormat: "a workbook", rFormat: "an R data file"}[f]
}

// unread lists formats that are recognised only to be named in an error.
var unread = []struct{ start, name string }{
	{"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or one with a password"},
	{"$FL2", "an SPSS file"},
	{"$FL3", "an SPSS file"},
	{"<stata_dta>", "a Stata file"},
	{strings.Repeat("\x00", 12) + "\xc2\xea\x81\x60", "a SAS file"},
	{"HEADER RECORD*******", "a SAS transport file"},
	{"PAR1\x15", "a Parquet file"},
	{"ARROW1\x00", "an Arrow file"},
	{"SQLite format 3", "an SQLite database"},
	{"%PDF-", "a PDF document"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd"},
}

// detect finds the format from the contents, as names of files often mislead.
func detect(data string) (format, table.Reader, error) {
	for _, other := range unread {
		if strings.HasPrefix(data, other.start) {
			return 0, nil, fmt.Errorf("this is %s, which is not read; save the data as CSV, .xlsx or .rds", other.name)
		}
	}
	switch {
	case len(data) > 262 && data[257:262] == "ustar" && strings.Contains(data[:257], "\x00"):
		return 0, nil, errors.New("this is a tar archive; unpack it first")
	case rdata.Is(data):
		return rFormat, rdata.Read, nil
	case !strings.HasPrefix(data, "PK\x03\x04"):
		return textFormat, delimited.Read, nil
	}
	if read := table.Registered("xlsx"); read != nil {
		return xlsxFormat, read, nil
	}
	return 0, nil, errors.New(`to read an Excel workbook, add the line: import _ "github.com/rocbook/rocbook/frame/xlsx"`)
}
