// Package parquetrow reads a Parquet file of unknown origin as rows of text.
//
// parquet-go allocates whatever a file's counts and runs claim, so a few damaged
// bytes can exhaust memory. This package takes its metadata types, and decodes
// values one at a time within stated limits.
package parquetrow

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// Limits bounds what a file may ask of its reader.
type Limits struct {
	Depth               int // of the schema and the metadata
	Value, Footer, Page int // in bytes
	// Unpack is told of memory and work before they are spent, in bytes. Its error ends the reading.
	Unpack func(size int64) error
}

// The limits that a file can pass.
var (
	ErrTooDeep     = errors.New("nested too deep")
	ErrLongValue   = errors.New("a value is too long")
	ErrLargeFooter = errors.New("the footer is too large")
	ErrLargePage   = errors.New("a page is too large")
)

var (
	errFooter = errors.New("the Parquet footer is missing or unreadable")
	errPage   = errors.New("a Parquet page is unreadable")
	errCount  = errors.New("a Parquet column does not have the stated number of rows")
)

// UnsupportedError names a part of the format that is not read.
type UnsupportedError string

func (e UnsupportedError) Error() string { return string(e) + " is not supported" }

// Runs and dictionaries make rows of almost no bytes, so rows count as unpacked too.
const (
	bytesPerRow  = 64
	freeRowBytes = 2048 // of a row's cells
)

// File is an open Parquet file.
type File struct {
	content *io.SectionReader
	limits  Limits
	meta    format.FileMetaData
	columns []*node
	leaves  []*node
	codecs  codecs
}

// Open reads the footer.
func Open(content *io.SectionReader, limits Limits) (*File, error) {
	f := &File{content: content, limits: limits}
	const magic, trailerSize = "PAR1", 8
	trailer := make([]byte, trailerSize)
	room := content.Size() - trailerSize - int64(len(magic))
	if room < 0 {
		return nil, errFooter
	}
	if _, err := content.ReadAt(trailer, content.Size()-trailerSize); err != nil {
		return nil, err
	}
	size := int64(binary.LittleEndian.Uint32(trailer))
	switch {
	case string(trailer[4:]) == "PARE":
		return nil, UnsupportedError("encryption")
	case string(trailer[4:]) != magic || size > room:
		return nil, errFooter
	case size > int64(limits.Footer):
		return nil, ErrLargeFooter
	}
	footer := make([]byte, size)
	if _, err := content.ReadAt(footer, content.Size()-trailerSize-size); err != nil {
		return nil, err
	}
	if err := f.decodeFooter(footer); err != nil {
		return nil, err
	}
	return f, f.readSchema()
}

func (f *File) decodeFooter(footer []byte) error {
	const signatureSize = 28 // after the plain footer of encrypted columns
	shape, err := measureThrift(footer, f.limits.Depth)
	switch {
	case errors.Is(err, ErrTooDeep):
		return err
	case err == nil && shape.length+signatureSize == len(footer):
		return UnsupportedError("encryption")
	case err != nil || shape.length < len(footer):
		return errFooter
	}
	// A struct in a list can take one byte in the file, and far more once it is decoded.
	const bytesPerElement = 512
	if shape.structs > f.limits.Page/bytesPerElement {
		return ErrLargeFooter
	}
	if thrift.Unmarshal(new(thrift.CompactProtocol), footer, &f.meta) != nil {
		return errFooter
	}
	return nil
}

// Columns names the columns at the top of the schema.
func (f *File) Columns() []string {
	names := make([]string, len(f.columns))
	for i, c := range f.columns {
		names[i] = c.Name
	}
	return names
}

// Read visits every row. Only the wanted columns have cells, which are empty for
// null and valid until visit returns. A time is RFC 3339, and a map, a struct or a list JSON.
func (f *File) Read(wanted []int, visit func(cells [][]byte) error) error {
	defer f.codecs.close()
	if err := f.checkRowGroups(); err != nil {
		return err
	}
	readers := make([]*columnReader, len(wanted))
	for i, index := range wanted {
		reader, err := f.newColumnReader(index)
		if err != nil {
			return err
		}
		readers[i] = reader
	}
	cells := make([][]byte, len(f.columns))
	for i := range f.meta.RowGroups {
		if err := f.readGroup(&f.meta.RowGroups[i], readers, cells, visit); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) checkRowGroups() error {
	const mostRows = 1 << 40
	rows := int64(0)
	for _, group := range f.meta.RowGroups {
		if len(group.Columns) != len(f.leaves) || group.NumRows < 0 || group.NumRows > mostRows {
			return errFooter
		}
		rows += group.NumRows
	}
	if rows != f.meta.NumRows {
		return errFooter
	}
	return f.limits.Unpack(min(rows, mostRows) * bytesPerRow)
}

func (f *File) readGroup(group *format.RowGroup, readers []*columnReader, cells [][]byte, visit func([][]byte) error) error {
	if group.NumRows == 0 {
		return nil
	}
	for _, reader := range readers {
		if err := reader.begin(group); err != nil {
			return err
		}
	}
	for range group.NumRows {
		if err := f.readRow(readers, cells); err != nil {
			return err
		}
		if err := visit(cells); err != nil {
			return err
		}
	}
	for _, reader := range readers {
		if !reader.isAtEnd() {
			return errCount
		}
	}
	return nil
}

func (f *File) readRow(readers []*columnReader, cells [][]byte) error {
	size := 0
	for _, reader := range readers {
		cell, err := reader.next()
		if err != nil {
			return err
		}
		if len(cell) > f.limits.Value {
			return ErrLongValue
		}
		cells[reader.index] = cell
		size += len(cell)
	}
	return f.limits.Unpack(int64(max(size-freeRowBytes, 0)))
}
