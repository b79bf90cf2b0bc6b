package parquetrow

import (
	"encoding/binary"
	"io"
)

// cursor reads bytes. After the first fault it gives zeros, and keeps the error.
type cursor struct {
	rest []byte
	err  error
}

func (c *cursor) fail(err error) {
	if c.err == nil {
		c.err = err
	}
	c.rest = nil
}

func (c *cursor) take(n uint64) []byte {
	if n > uint64(len(c.rest)) {
		c.fail(io.ErrUnexpectedEOF)
		return nil
	}
	taken := c.rest[:n:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) byte() byte {
	if taken := c.take(1); len(taken) == 1 {
		return taken[0]
	}
	return 0
}

func (c *cursor) uvarint() uint64 {
	value, n := binary.Uvarint(c.rest)
	if n <= 0 {
		c.fail(io.ErrUnexpectedEOF)
		return 0
	}
	c.rest = c.rest[n:]
	return value
}

func (c *cursor) zigzag() int64 {
	value := c.uvarint()
	return int64(value>>1) ^ -int64(value&1)
}

// counted takes bytes that follow their length.
func (c *cursor) counted() []byte {
	length := c.take(4)
	if len(length) < 4 {
		return nil
	}
	return c.take(uint64(binary.LittleEndian.Uint32(length)))
}

// thriftShape is the size of a struct in Thrift's compact protocol.
type thriftShape struct {
	length  int
	structs int // inside lists
}

// The types of the compact protocol.
const (
	thriftTrue = 1 + iota
	thriftFalse
	thriftByte
	thriftInt16
	thriftInt32
	thriftInt64
	thriftDouble
	thriftBinary
	thriftList
	thriftSet
	_ // Parquet has no maps
	thriftStruct
)

type thriftWalker struct {
	cursor
	structs int
}

// measureThrift walks the struct at the start of the bytes. The decoder, which
// has no limit on depth, is given only what has passed.
func measureThrift(content []byte, depth int) (thriftShape, error) {
	w := thriftWalker{cursor: cursor{rest: content}}
	w.skip(thriftStruct, depth)
	return thriftShape{len(content) - len(w.rest), w.structs}, w.err
}

func (w *thriftWalker) skip(kind byte, depth int) {
	if depth < 0 {
		w.fail(ErrTooDeep)
		return
	}
	switch kind {
	case thriftTrue, thriftFalse, thriftByte:
		w.take(1)
	case thriftInt16, thriftInt32, thriftInt64:
		w.uvarint()
	case thriftDouble:
		w.take(8)
	case thriftBinary:
		w.take(w.uvarint())
	case thriftList, thriftSet:
		w.skipElements(depth - 1)
	case thriftStruct:
		w.skipFields(depth - 1)
	default:
		w.fail(errPage)
	}
}

func (w *thriftWalker) skipElements(depth int) {
	const longForm = 15
	head := w.byte()
	count := uint64(head >> 4)
	if count == longForm {
		count = w.uvarint()
	}
	for ; count > 0 && w.err == nil; count-- {
		w.skip(head&15, depth)
		if head&15 == thriftStruct {
			w.structs++
		}
	}
}

func (w *thriftWalker) skipFields(depth int) {
	for head := w.byte(); head != 0; head = w.byte() {
		if head>>4 == 0 {
			w.uvarint() // the field's number
		}
		// A field's boolean is in its head.
		if kind := head & 15; kind != thriftTrue && kind != thriftFalse {
			w.skip(kind, depth)
		}
	}
}
