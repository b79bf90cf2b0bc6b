package data

import (
	"bytes"
	"unsafe"

	"github.com/alicost/alicost/data/internal/room"
)

// TextColumn holds each distinct value once, and a code for each row. Code 0
// is the empty string. A nil column reads as empty in every row.
//
// It holds no pointer per value, so a million rows cost the collector nothing.
// Its slices only ever grow, so a copy of the struct is an immutable snapshot.
type TextColumn struct {
	blob []byte   // the distinct values, end to end
	ends []uint32 // ends[code-1] is where that value ends in blob

	// Codes live in the narrowest of these that fits. While every row has the
	// same code, all three are empty.
	codes8   []uint8
	codes16  []uint16
	codes32  []uint32
	constant uint32
	rows     int
}

// NewTextColumn builds a column from distinct, non-empty values laid end to
// end in blob, where ends[i] closes the value with code i+1. It keeps blob and
// ends, and copies codes.
func NewTextColumn(blob []byte, ends, codes []uint32) *TextColumn {
	c := &TextColumn{blob: blob, ends: ends, rows: len(codes)}
	switch {
	case allEqual(codes):
		if len(codes) > 0 {
			c.constant = codes[0]
		}
	case len(ends) < 1<<8:
		c.codes8 = convert[uint8](codes)
	case len(ends) < 1<<16:
		c.codes16 = convert[uint16](codes)
	default:
		c.codes32 = convert[uint32](codes)
	}
	return c
}

// Distinct returns the number of codes, the empty string's included.
func (c *TextColumn) Distinct() int {
	if c == nil {
		return 1
	}
	return len(c.ends) + 1
}

// Value returns the text that a code stands for.
func (c *TextColumn) Value(code uint32) string {
	if code == 0 {
		return ""
	}
	start := uint32(0)
	if code > 1 {
		start = c.ends[code-2]
	}
	// Written bytes never change, so the string can share them.
	return unsafe.String(&c.blob[start], c.ends[code-1]-start)
}

// Dictionary returns the arguments of NewTextColumn, for scanning all values
// at once. The caller must not change them.
func (c *TextColumn) Dictionary() (blob []byte, ends []uint32) {
	if c == nil {
		return nil, nil
	}
	return c.blob, c.ends
}

// Code returns the code of one row.
func (c *TextColumn) Code(row int) uint32 {
	switch {
	case c == nil:
		return 0
	case c.codes8 != nil:
		return uint32(c.codes8[row])
	case c.codes32 != nil:
		return c.codes32[row]
	case c.codes16 != nil:
		return uint32(c.codes16[row])
	}
	return c.constant
}

// Codes fills codes, which is as long as rows, with the code of each of them.
func (c *TextColumn) Codes(rows []int32, codes []uint32) {
	switch {
	case c.IsConstant():
		code := c.Code(0)
		for i := range codes {
			codes[i] = code
		}
	case c.codes8 != nil:
		gather(c.codes8, rows, codes)
	case c.codes16 != nil:
		gather(c.codes16, rows, codes)
	default:
		gather(c.codes32, rows, codes)
	}
}

func gather[Code uint8 | uint16 | uint32](all []Code, rows []int32, codes []uint32) {
	codes = codes[:len(rows)]
	for i, row := range rows {
		codes[i] = uint32(all[row])
	}
}

// At returns the text of one row.
func (c *TextColumn) At(row int) string { return c.Value(c.Code(row)) }

// IsConstant reports that all rows are known to hold the same text.
func (c *TextColumn) IsConstant() bool {
	return c == nil || c.codes8 == nil && c.codes16 == nil && c.codes32 == nil
}

// push adds a row to a column that may come to have the expected rows.
func (c *TextColumn) push(code uint32, expected int) {
	switch {
	case len(c.codes8) < cap(c.codes8) && code < 1<<8:
		c.codes8 = append(c.codes8, uint8(code))
	case len(c.codes16) < cap(c.codes16) && code < 1<<16:
		c.codes16 = append(c.codes16, uint16(code))
	case c.IsConstant() && (c.rows == 0 || code == c.constant):
		c.constant = code
	default:
		c.pushWider(code, expected)
	}
	c.rows++
}

func (c *TextColumn) pushWider(code uint32, expected int) {
	if c.IsConstant() {
		c.codes8 = bytes.Repeat([]byte{uint8(c.constant)}, c.rows)
	}
	if c.codes8 != nil && code >= 1<<8 {
		c.codes16 = convert[uint16](c.codes8)
		c.codes8 = nil
	}
	if c.codes16 != nil && code >= 1<<16 {
		c.codes32 = convert[uint32](c.codes16)
		c.codes16 = nil
	}
	switch {
	case c.codes8 != nil:
		c.codes8 = append(room.Grown(c.codes8, 1, expected), uint8(code))
	case c.codes16 != nil:
		c.codes16 = append(room.Grown(c.codes16, 1, expected), uint16(code))
	default:
		c.codes32 = append(room.Grown(c.codes32, 1, expected), code)
	}
}

func (c *TextColumn) bytes() int {
	if c == nil {
		return 0
	}
	return cap(c.blob) + 4*cap(c.ends) + cap(c.codes8) + 2*cap(c.codes16) + 4*cap(c.codes32)
}

func convert[To, From uint8 | uint16 | uint32](from []From) []To {
	to := make([]To, len(from))
	for i, code := range from {
		to[i] = To(code)
	}
	return to
}

func allEqual(codes []uint32) bool {
	for _, code := range codes {
		if code != codes[0] {
			return false
		}
	}
	return true
}
