package parquetrow

import (
	"errors"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// chunkReader walks the pages of one leaf in one row group.
type chunkReader struct {
	file  *File
	leaf  *node
	spell speller

	codec       format.CompressionCodec
	offset, end int64
	unread      int64 // values, nulls included
	dictionary  dictionary

	inPage                   int32 // unread values
	repetitions, definitions runs
	values                   valueDecoder // nil when the page has indexes
	indexes                  runs

	hasPeeked              bool
	repetition, definition uint64 // of the next value, once it has been peeked at

	packed, unpacked, text []byte
}

// dictionary holds values that are already spelled.
type dictionary struct {
	blob []byte
	ends []uint32 // after a leading 0
}

func (c *chunkReader) begin(chunk *format.ColumnChunk) error {
	meta := &chunk.MetaData
	if chunk.FilePath != "" {
		return UnsupportedError("a column in another file")
	}
	c.offset = meta.DataPageOffset
	if meta.DictionaryPageOffset > 0 && (meta.DictionaryPageOffset < c.offset || c.offset == 0) {
		c.offset = meta.DictionaryPageOffset
	}
	size := meta.TotalCompressedSize
	if c.offset < 0 || size < 0 || size > c.file.content.Size()-c.offset || meta.Type != c.leaf.Type.V {
		return errFooter
	}
	c.end = c.offset + size
	c.codec = meta.Codec
	c.unread = meta.NumValues
	c.inPage = 0
	c.hasPeeked = false
	c.dictionary.ends = c.dictionary.ends[:0]
	return nil
}

// peek reads the levels of the next value.
func (c *chunkReader) peek() error {
	if c.hasPeeked {
		return nil
	}
	if err := c.fill(); err != nil {
		return err
	}
	c.hasPeeked = true
	if c.leaf.repetition > 0 {
		c.repetition = c.repetitions.next()
	}
	if c.leaf.definition > 0 {
		c.definition = c.definitions.next()
	}
	if c.repetitions.err != nil || c.definitions.err != nil || c.definition > c.leaf.definition {
		return errPage
	}
	return nil
}

// repeatsAt reports whether the next value begins another repeat of the node at that level.
func (c *chunkReader) repeatsAt(level uint64) (bool, error) {
	if c.unread <= 0 {
		return false, nil
	}
	err := c.peek()
	return c.repetition == level, err
}

// next returns a value, which is empty for null.
func (c *chunkReader) next() ([]byte, error) {
	if err := c.peek(); err != nil {
		return nil, err
	}
	c.hasPeeked = false
	c.inPage--
	c.unread--
	switch {
	case c.definition < c.leaf.definition:
		return nil, nil
	case c.values == nil:
		index := c.indexes.next()
		ends := c.dictionary.ends
		if c.indexes.err != nil || index+1 >= uint64(len(ends)) {
			return nil, errPage
		}
		return c.dictionary.blob[ends[index]:ends[index+1]], nil
	}
	value, ok := c.values()
	if !ok {
		return nil, errPage
	}
	c.text = c.spell(c.text[:0], value)
	return c.text, nil
}

func (c *chunkReader) fill() error {
	for c.inPage == 0 {
		if c.unread <= 0 || c.offset >= c.end {
			return errCount
		}
		if err := c.readPage(); err != nil {
			return err
		}
	}
	return nil
}

func (c *chunkReader) readPage() error {
	header, err := c.readPageHeader()
	if err != nil {
		return err
	}
	packedSize := int64(header.CompressedPageSize)
	size := int64(header.UncompressedPageSize)
	switch {
	case packedSize < 0 || size < 0 || packedSize > c.end-c.offset:
		return errPage
	case max(size, packedSize) > int64(c.file.limits.Page):
		return ErrLargePage
	}
	if err := c.file.limits.Unpack(max(size, packedSize)); err != nil {
		return err
	}
	if err := c.readAhead(packedSize); err != nil {
		return err
	}
	c.offset += packedSize
	if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(c.packed) {
		return errors.New("a Parquet page fails its checksum")
	}
	switch {
	case header.Type == format.DictionaryPage && header.DictionaryPageHeader.Valid:
		return c.readDictionary(header)
	case header.Type == format.DataPage && header.DataPageHeader.Valid:
		return c.beginPageV1(header)
	case header.Type == format.DataPageV2 && header.DataPageHeaderV2.Valid:
		return c.beginPageV2(header)
	}
	return errPage
}

func (c *chunkReader) readAhead(size int64) error {
	c.packed = slices.Grow(c.packed[:0], int(size))[:size]
	_, err := c.file.content.ReadAt(c.packed, c.offset)
	return err
}

// readPageHeader looks further until it has the whole header, whose length is not stated.
func (c *chunkReader) readPageHeader() (*format.PageHeader, error) {
	for window := int64(256); ; window *= 16 {
		if err := c.readAhead(min(window, c.end-c.offset)); err != nil {
			return nil, err
		}
		shape, err := measureThrift(c.packed, c.file.limits.Depth)
		if errors.Is(err, io.ErrUnexpectedEOF) && window < min(c.end-c.offset, int64(c.file.limits.Value)) {
			continue
		}
		header := new(format.PageHeader)
		if err != nil || thrift.Unmarshal(new(thrift.CompactProtocol), c.packed[:shape.length], header) != nil {
			return nil, errPage
		}
		c.offset += int64(shape.length)
		return header, nil
	}
}

func (c *chunkReader) unpack(packed []byte, size int32) ([]byte, error) {
	if c.codec == format.Uncompressed || size == 0 {
		return packed, nil
	}
	c.unpacked = slices.Grow(c.unpacked[:0], int(size))[:size]
	return c.unpacked, c.file.codecs.unpack(c.codec, c.unpacked, packed)
}

func (c *chunkReader) readDictionary(header *format.PageHeader) error {
	content, err := c.unpack(c.packed, header.UncompressedPageSize)
	if err != nil {
		return err
	}
	d := &c.dictionary
	d.blob = d.blob[:0]
	d.ends = append(d.ends[:0], 0)
	next, err := newValueDecoder(format.Plain, content, c.leaf.SchemaElement)
	if err != nil {
		return err
	}
	for range header.DictionaryPageHeader.V.NumValues {
		value, ok := next()
		if !ok {
			return errPage
		}
		d.blob = c.spell(d.blob, value)
		if len(d.blob) > c.file.limits.Page {
			return ErrLargePage
		}
		d.ends = append(d.ends, uint32(len(d.blob)))
	}
	return c.file.limits.Unpack(int64(len(d.blob)))
}

func (c *chunkReader) beginPageV1(header *format.PageHeader) error {
	content, err := c.unpack(c.packed, header.UncompressedPageSize)
	if err != nil {
		return err
	}
	page := &header.DataPageHeader.V
	in := cursor{rest: content}
	var repetitions, definitions []byte
	if c.leaf.repetition > 0 {
		repetitions = in.counted()
	}
	if c.leaf.definition > 0 {
		if page.DefinitionLevelEncoding != format.RLE {
			return UnsupportedError("the encoding " + page.DefinitionLevelEncoding.String())
		}
		definitions = in.counted()
	}
	if in.err != nil {
		return errPage
	}
	c.beginLevels(repetitions, definitions)
	return c.beginValues(page.Encoding, page.NumValues, in.rest)
}

func (c *chunkReader) beginPageV2(header *format.PageHeader) error {
	page := &header.DataPageHeaderV2.V
	in := cursor{rest: c.packed}
	repetitions := in.take(uint64(page.RepetitionLevelsByteLength))
	definitions := in.take(uint64(page.DefinitionLevelsByteLength))
	size := header.UncompressedPageSize - int32(len(repetitions)+len(definitions))
	if in.err != nil || size < 0 {
		return errPage
	}
	c.beginLevels(repetitions, definitions)
	if page.IsCompressed.Valid && !page.IsCompressed.V {
		return c.beginValues(page.Encoding, page.NumValues, in.rest)
	}
	content, err := c.unpack(in.rest, size)
	if err != nil {
		return err
	}
	return c.beginValues(page.Encoding, page.NumValues, content)
}

func (c *chunkReader) beginLevels(repetitions, definitions []byte) {
	c.repetitions = runs{cursor: cursor{rest: repetitions}, width: uint64(bits.Len64(c.leaf.repetition))}
	c.definitions = runs{cursor: cursor{rest: definitions}, width: uint64(bits.Len64(c.leaf.definition))}
}

func (c *chunkReader) beginValues(encoding format.Encoding, count int32, content []byte) (err error) {
	if count < 0 || int64(count) > c.unread {
		return errCount
	}
	c.inPage = count
	const plainDictionary = 2 // the older name of the same encoding, which many writers still use
	if encoding != format.RLEDictionary && encoding != plainDictionary {
		c.values, err = newValueDecoder(encoding, content, c.leaf.SchemaElement)
		return err
	}
	c.values = nil
	c.indexes = runs{cursor: cursor{rest: content}}
	c.indexes.width = uint64(c.indexes.byte())
	const widest = 32
	if c.indexes.width > widest {
		return errPage
	}
	return nil
}
