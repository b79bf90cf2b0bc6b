package parquetrow

import (
	"bytes"
	"errors"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// codecs unpacks pages, each to exactly the size that it declares.
type codecs struct {
	zstd *zstd.Decoder
	gzip gzip.Reader
}

func (c *codecs) unpack(codec format.CompressionCodec, into, packed []byte) error {
	var ok bool
	switch codec {
	case format.Snappy:
		ok = unpackSnappy(into, packed)
	case format.Gzip:
		ok = c.gzip.Reset(bytes.NewReader(packed)) == nil && readExactly(into, &c.gzip)
	case format.Brotli:
		ok = readExactly(into, brotli.NewReader(bytes.NewReader(packed)))
	case format.Lz4Raw:
		size, err := lz4.UncompressBlock(packed, into)
		ok = err == nil && size == len(into)
	case format.Zstd:
		ok = c.unpackZstd(into, packed)
	default:
		return UnsupportedError("the compression " + codec.String())
	}
	if !ok {
		return errPage
	}
	return nil
}

func unpackSnappy(into, packed []byte) bool {
	size, err := snappy.DecodedLen(packed)
	if err != nil || size != len(into) {
		return false
	}
	_, err = snappy.Decode(into, packed)
	return err == nil
}

func (c *codecs) unpackZstd(into, packed []byte) bool {
	if c.zstd == nil {
		// It fails only on a wrong option.
		c.zstd, _ = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	}
	unpacked, err := c.zstd.DecodeAll(packed, into[:0:len(into)])
	return err == nil && len(unpacked) == len(into) && copy(into, unpacked) == len(into)
}

// readExactly goes on to the end, where a checksum is tested.
func readExactly(into []byte, from io.Reader) bool {
	if _, err := io.ReadFull(from, into); err != nil {
		return false
	}
	_, err := io.ReadFull(from, make([]byte, 1))
	return errors.Is(err, io.EOF)
}

func (c *codecs) close() {
	if c.zstd != nil {
		c.zstd.Close()
	}
}
