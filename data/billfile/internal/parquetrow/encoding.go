package parquetrow

import (
	"encoding/binary"

	"github.com/parquet-go/parquet-go/format"
)

// valueDecoder gives a page's next value as the plain encoding has it, valid until the next call.
type valueDecoder func() (value []byte, ok bool)

func newValueDecoder(encoding format.Encoding, content []byte, leaf *format.SchemaElement) (valueDecoder, error) {
	switch width := widthOf(leaf); {
	case leaf.Type.V == format.Boolean && encoding == format.Plain:
		return booleans(&runs{width: 1, count: 8 * uint64(len(content)), isPacked: true, packed: content}), nil
	case leaf.Type.V == format.Boolean && encoding == format.RLE:
		in := cursor{rest: content}
		return booleans(&runs{cursor: cursor{rest: in.counted()}, width: 1}), nil
	case encoding == format.Plain:
		return plainValues(content, width), nil
	case encoding == format.DeltaBinaryPacked && (width == 4 || width == 8):
		return deltaValues(content, width), nil
	case encoding == format.DeltaLengthByteArray && width == 0:
		return deltaLengthValues(content), nil
	case encoding == format.DeltaByteArray:
		return prefixedValues(content, width), nil
	case encoding == format.ByteStreamSplit && width > 0:
		return splitValues(content, width), nil
	}
	return nil, UnsupportedError("the encoding " + encoding.String())
}

// booleans gives each bit a byte.
func booleans(bits *runs) valueDecoder {
	value := make([]byte, 1)
	return func() ([]byte, bool) {
		value[0] = byte(bits.next())
		return value, bits.err == nil
	}
}

func plainValues(content []byte, width int) valueDecoder {
	in := cursor{rest: content}
	return func() ([]byte, bool) {
		if width == 0 {
			value := in.counted()
			return value, in.err == nil
		}
		value := in.take(uint64(width))
		return value, in.err == nil
	}
}

func deltaValues(content []byte, width int) valueDecoder {
	numbers := newDeltas(content)
	value := make([]byte, 8)
	return func() ([]byte, bool) {
		binary.LittleEndian.PutUint64(value, uint64(numbers.next()))
		return value[:width], numbers.err == nil
	}
}

func deltaLengthValues(content []byte) valueDecoder {
	lengths := newDeltas(content)
	in := lengths.after()
	return func() ([]byte, bool) {
		value := in.take(uint64(uint32(lengths.next())))
		return value, in.err == nil && lengths.err == nil
	}
}

func prefixedValues(content []byte, width int) valueDecoder {
	prefixes := newDeltas(content)
	suffixes := deltaLengthValues(prefixes.after().rest)
	var value []byte
	return func() ([]byte, bool) {
		prefix := uint64(uint32(prefixes.next()))
		suffix, ok := suffixes()
		if !ok || prefixes.err != nil || prefix > uint64(len(value)) {
			return nil, false
		}
		value = append(value[:prefix], suffix...)
		return value, width == 0 || len(value) == width
	}
}

func splitValues(content []byte, width int) valueDecoder {
	count := len(content) / width
	value := make([]byte, width)
	at := 0
	return func() ([]byte, bool) {
		if at == count {
			return nil, false
		}
		for i := range value {
			value[i] = content[i*count+at]
		}
		at++
		return value, true
	}
}

// bitsAt returns number index of those packed at the given width, the lowest bit first.
func bitsAt(packed []byte, index, width uint64) (value uint64, ok bool) {
	first := index * width
	if first+width > 8*uint64(len(packed)) {
		return 0, false
	}
	for done := uint64(0); done < width; {
		bit := first + done
		value |= uint64(packed[bit/8]>>(bit%8)) << done
		done += 8 - bit%8
	}
	return value & (1<<width - 1), true
}

// runs decodes the mix of repeated and bit-packed numbers that levels and indexes use.
type runs struct {
	cursor
	width     uint64
	at, count uint64
	isPacked  bool
	packed    []byte
	repeated  uint64
}

func (r *runs) next() uint64 {
	for r.at == r.count {
		if r.err != nil {
			return 0
		}
		r.beginRun()
	}
	r.at++
	if !r.isPacked {
		return r.repeated
	}
	value, ok := bitsAt(r.packed, r.at-1, r.width)
	if !ok {
		r.fail(errPage)
	}
	return value
}

func (r *runs) beginRun() {
	head := uint64(uint32(r.uvarint()))
	r.at = 0
	r.count = head >> 1
	r.isPacked = head&1 == 1
	if r.isPacked {
		// Some writers leave out the padding of the last run.
		r.packed = r.take(min(r.count*r.width, uint64(len(r.rest))))
		r.count *= 8
		return
	}
	r.repeated = 0
	for i, b := range r.take((r.width + 7) / 8) {
		r.repeated |= uint64(b) << (8 * i)
	}
}

// deltas decodes DELTA_BINARY_PACKED: a first number, and then blocks of miniblocks of differences.
type deltas struct {
	cursor
	miniblocks, perMiniblock uint64
	left                     uint64 // numbers
	hasBegun                 bool
	value, least             int64

	widths    []byte // of the block's miniblocks to come
	packed    []byte
	width, at uint64
}

func newDeltas(content []byte) *deltas {
	d := &deltas{cursor: cursor{rest: content}}
	perBlock := d.uvarint()
	d.miniblocks = d.uvarint()
	d.left = d.uvarint()
	d.value = d.zigzag()
	const largestBlock = 1 << 20
	if d.miniblocks == 0 || perBlock < d.miniblocks || perBlock > largestBlock {
		d.fail(errPage)
		return d
	}
	d.perMiniblock = perBlock / d.miniblocks
	d.at = d.perMiniblock
	return d
}

func (d *deltas) next() int64 {
	if d.left == 0 || d.err != nil {
		d.fail(errPage)
		return 0
	}
	d.left--
	if !d.hasBegun {
		d.hasBegun = true
		return d.value
	}
	if d.at == d.perMiniblock {
		d.beginMiniblock()
	}
	delta, ok := bitsAt(d.packed, d.at, d.width)
	if !ok {
		d.fail(errPage)
	}
	d.at++
	d.value += d.least + int64(delta)
	return d.value
}

func (d *deltas) beginMiniblock() {
	if len(d.widths) == 0 {
		d.least = d.zigzag()
		d.widths = d.take(d.miniblocks)
	}
	if len(d.widths) == 0 || d.widths[0] > 64 {
		d.fail(errPage)
		return
	}
	d.width = uint64(d.widths[0])
	d.widths = d.widths[1:]
	d.packed = d.take(min(d.perMiniblock*d.width/8, uint64(len(d.rest))))
	d.at = 0
}

// after returns what follows the numbers, none of which may have been read.
func (d *deltas) after() *cursor {
	ahead := *d
	for passed := uint64(1); passed < ahead.left && ahead.err == nil; passed += ahead.perMiniblock {
		ahead.beginMiniblock()
	}
	return &ahead.cursor
}
