package rdata

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/rocbook/rocbook/frame/internal/charset"
	"github.com/rocbook/rocbook/frame/internal/table"
)

// The types of item, from "R Internals", sections 1.1.1 and 1.8.
const (
	symbolType      = 1
	pairType        = 2
	closureType     = 3
	environmentType = 4
	promiseType     = 5
	callType        = 6
	specialType     = 7
	builtinType     = 8
	charType        = 9
	logicalType     = 10
	integerType     = 13
	realType        = 14
	complexType     = 15
	stringType      = 16
	dotsType        = 17
	listType        = 19
	expressionType  = 20
	bytecodeType    = 21
	pointerType     = 22
	weakType        = 23
	rawType         = 24
	s4Type          = 25

	compactType       = 238 // ALTREP
	attributedPair    = 239
	attributedCall    = 240
	baseEnvironment   = 241
	emptyEnvironment  = 242
	sharedReference   = 243
	sharedDefinition  = 244
	persistentType    = 247
	packageType       = 248
	namespaceType     = 249
	baseNamespace     = 250
	missingArgument   = 251
	unboundValue      = 252
	globalEnvironment = 253
	nilType           = 254
	referenceType     = 255
)

// The flags beside an item's type.
const (
	hasAttributes = 1 << 9
	hasTag        = 1 << 10
	isLatin1      = 1 << 14
	isUTF8        = 1 << 15
)

// Limits on the structure of a file.
const (
	maxDepth = 1000
	maxItems = 2_000_000 // vectors, functions and the like, not their elements
)

// item is an R object, with only what a table can need. Code is read past and dropped.
type item struct {
	kind       int
	length     int
	data       string   // big-endian elements, or the text of a symbol or string
	texts      []string // a character vector; NA is ""
	items      []*item  // the elements of a list or a pairlist
	tags       []string // their names in a pairlist
	attributes *item
	sequence   *sequence // in place of data
	deferred   *item     // numbers in place of texts
}

var null = &item{kind: nilType}

// decoder reads R's XDR serialisation. After its first error it reads only
// zeros and nulls, so callers need check only in loops.
type decoder struct {
	rest         string
	references   []*item
	depth, items int
	native       charset.Decoder
	err          error
}

var errDamaged = errors.New("the R data is damaged or cut short")

func (d *decoder) fail(err error) *item {
	if d.err == nil {
		d.err = err
	}
	d.rest = ""
	return null
}

func (d *decoder) bytes(n int) string {
	if n < 0 || n > len(d.rest) {
		d.fail(errDamaged)
		return ""
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

func (d *decoder) int() int {
	if b := d.bytes(4); b != "" {
		return int(int32(word(b)))
	}
	return 0
}

func word(b string) uint32 {
	return uint32(b[0])<<24 | uint32(b[1])<<16 | uint32(b[2])<<8 | uint32(b[3])
}

// count reads a number of elements, each of which takes at least size bytes.
func (d *decoder) count(size int) int {
	n := d.int()
	if n < 0 || n > len(d.rest)/size {
		d.fail(errDamaged)
		return 0
	}
	return n
}

// header reads up to the first item.
func (d *decoder) header() {
	if d.bytes(2) != "X\n" {
		d.fail(errors.New("only R's usual binary format is read; " +
			"save the data again without ascii = TRUE or xdr = FALSE"))
	}
	version := d.int()
	d.bytes(8) // the versions of R that wrote it and can read it
	if version == 3 {
		native := d.bytes(d.int())
		if !strings.EqualFold(native, "UTF-8") && native != "ANSI_X3.4-1968" { // these leave other bytes unexplained
			d.native.Declare(native)
		}
	} else if version != 2 {
		d.fail(fmt.Errorf("the R data has format version %d; only 2 and 3 are read", version))
	}
}

// enter counts a level of nesting, which the caller undoes with leave.
func (d *decoder) enter() bool {
	d.depth++
	d.items++
	if d.depth > maxDepth {
		d.fail(table.Limitf("the R data is nested more than %d deep", maxDepth))
	} else if d.items > maxItems {
		d.fail(table.Limitf("the R data holds more than %d objects; save the data frame alone", maxItems))
	}
	return d.err == nil
}

func (d *decoder) leave() { d.depth-- }

func (d *decoder) item() *item { return d.itemWith(d.int()) }

func (d *decoder) itemWith(flags int) *item {
	defer d.leave()
	if !d.enter() {
		return null
	}
	switch kind := flags & 0xff; kind {
	case nilType, baseEnvironment, emptyEnvironment, baseNamespace, missingArgument, unboundValue, globalEnvironment:
		return null
	case referenceType:
		return d.reference(flags >> 8)
	case symbolType:
		return d.remember(&item{kind: kind, data: d.text()})
	case persistentType, packageType, namespaceType:
		d.int()
		d.strings()
		return d.remember(null)
	case environmentType:
		d.int() // whether it is locked
		d.remember(null)
		d.skip(4) // enclosure, frame, hash table, attributes
		return null
	case pairType, callType, closureType, promiseType, dotsType:
		return d.pairs(flags)
	case compactType:
		return d.compact()
	}
	it := d.contents(flags)
	if flags&hasAttributes != 0 {
		it.attributes = d.item()
	}
	return it
}

// contents reads an item whose attributes follow it.
func (d *decoder) contents(flags int) *item {
	it := &item{kind: flags & 0xff}
	switch it.kind {
	case logicalType, integerType, realType, complexType, rawType:
		size := elementSize[it.kind]
		it.length = d.count(size)
		it.data = d.bytes(it.length * size)
	case stringType:
		it.texts = d.strings()
		it.length = len(it.texts)
	case listType, expressionType:
		for n := d.count(4); len(it.items) < n && d.err == nil; {
			it.items = append(it.items, d.item())
		}
		it.length = len(it.items)
	case charType:
		it.data = d.characters(flags)
	case specialType, builtinType:
		d.bytes(d.int())
	case bytecodeType:
		d.int() // the number of shared calls
		d.skipBytecode()
	case pointerType:
		d.remember(null)
		d.skip(2)
	case weakType:
		d.remember(null)
	case s4Type:
	default:
		d.fail(errDamaged)
	}
	return it
}

var elementSize = map[int]int{logicalType: 4, integerType: 4, realType: 8, complexType: 16, rawType: 1}

func (d *decoder) remember(it *item) *item {
	d.references = append(d.references, it)
	return it
}

func (d *decoder) reference(index int) *item {
	if index == 0 {
		index = d.int()
	}
	if index < 1 || index > len(d.references) {
		return d.fail(errDamaged)
	}
	return d.references[index-1]
}

func (d *decoder) skip(items int) {
	for range items {
		d.item()
	}
}

// pairs reads a chain of cells in a loop, as its length is not nesting.
func (d *decoder) pairs(flags int) *item {
	list := &item{kind: pairType}
	for d.err == nil {
		if flags&hasAttributes != 0 {
			d.item()
		}
		tag := ""
		if flags&hasTag != 0 {
			tag = d.item().data
		}
		list.tags, list.items = append(list.tags, tag), append(list.items, d.item())
		if flags = d.int(); flags&0xff != pairType {
			if last := d.itemWith(flags); last != null {
				list.tags, list.items = append(list.tags, ""), append(list.items, last)
			}
			break
		}
	}
	return list
}

func (d *decoder) strings() []string {
	texts := make([]string, d.count(8))
	for i := 0; i < len(texts) && d.err == nil; i++ {
		texts[i] = d.text()
	}
	return texts
}

func (d *decoder) text() string {
	flags := d.int()
	if flags&0xff != charType {
		d.fail(errDamaged)
	}
	return d.characters(flags)
}

// characters reads a string as UTF-8. One without a mark is in the file's native encoding.
func (d *decoder) characters(flags int) string {
	n := d.int()
	if n == -1 {
		return "" // NA
	}
	text := d.bytes(n)
	// R on Windows often holds UTF-8 without a mark. In a one-byte code page, that hardly happens by chance.
	_, oneByte := d.native.Encoding.(*charmap.Charmap)
	switch {
	case flags&isLatin1 != 0:
		return charset.Windows(text)
	case (flags&isUTF8 != 0 || oneByte) && utf8.ValidString(text):
		return text
	}
	return d.native.String(text)
}

// skipBytecode reads past a compiled function, which a saved workspace often holds.
func (d *decoder) skipBytecode() {
	defer d.leave()
	if !d.enter() {
		return
	}
	d.item() // the instructions
	for n := d.count(4); n > 0 && d.err == nil; n-- {
		if kind := d.int(); kind == bytecodeType {
			d.skipBytecode()
		} else {
			d.skipConstant(kind)
		}
	}
}

// skipConstant reads past a constant of compiled code, whose calls may share cells.
func (d *decoder) skipConstant(kind int) {
	defer d.leave()
	for ok := d.enter(); ok && d.err == nil; kind = d.int() {
		if kind == sharedDefinition {
			d.int()
			kind = d.int()
		}
		switch kind {
		case sharedReference:
			d.int()
			return
		case attributedCall, attributedPair:
			d.skip(2) // attributes and tag
		case callType, pairType:
			d.skip(1)
		default:
			d.item()
			return
		}
		d.skipConstant(d.int())
	}
}
