package source

import (
	"encoding/binary"
	"hash/crc32"
	"strings"

	"github.com/rocbook/rocbook/frame/internal/table"
)

// checkDictionaries refuses xz data whose blocks ask for too much memory, since
// the decoder allocates whatever each asks for. It finds block headers by their
// checksum (section 3.1 of the xz format); they start at multiples of four.
func checkDictionaries(data string) error {
	const (
		lzma2    = "\x21\x01" // filter and length of properties; the dictionary's size follows
		largest  = 256 << 20  // four times that of xz -9
		together = 16 << 30
	)
	var total int64
	for at := 12; at < len(data); at += 4 {
		size := 4 * int(data[at])
		if size == 0 || at+size+4 > len(data) || data[at+1]&0x3f != 0 {
			continue
		}
		header := data[at : at+size]
		filter := strings.LastIndex(header[:size-1], lzma2)
		if filter < 0 || crc32.ChecksumIEEE([]byte(header)) != binary.LittleEndian.Uint32([]byte(data[at+size:at+size+4])) {
			continue
		}
		bits := min(header[filter+len(lzma2)], 40)
		dictionary := int64(2|bits&1) << (bits/2 + 11)
		if total += max(dictionary, 8<<20); dictionary > largest || total > together {
			return table.Limitf("the xz data asks for too much memory; decompress it first")
		}
	}
	return nil
}
