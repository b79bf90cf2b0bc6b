package store

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/sync/errgroup"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/guard"
)

// maxReaders bounds the scratch memory of reading columns side by side.
const maxReaders = 4

func readFile(path string, about subject) (header, *data.Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return header{}, nil, err
	}
	defer file.Close()
	h, err := headerOf(file)
	if err != nil {
		return h, nil, err
	}
	sum, err := h.checksumOf(file)
	if err != nil {
		return h, nil, err
	}
	if sum != h.Checksum || h.subject != about {
		return h, nil, errDamaged
	}
	contents, err := parquet.OpenFile(file, h.size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil || contents.NumRows() != int64(h.Rows) || len(contents.RowGroups()) > 1 {
		return h, nil, errDamaged
	}
	if h.Rows == 0 {
		return h, data.NewTable(0, nil, nil), nil
	}
	rows, err := readColumns(contents)
	if err != nil {
		return h, nil, errDamaged
	}
	return h, rows, nil
}

func readColumns(file *parquet.File) (*data.Table, error) {
	rows, chunks := int(file.NumRows()), file.RowGroups()[0].ColumnChunks()
	texts, numbers := map[data.Field]*data.TextColumn{}, map[data.Field]*data.NumberColumn{}
	var mu sync.Mutex
	var taken atomic.Int32
	var readers errgroup.Group
	for range min(runtime.GOMAXPROCS(0), maxReaders) {
		read := func() (err error) {
			codes := make([]uint32, rows)
			for i := int(taken.Add(1)) - 1; i < len(chunks) && err == nil; i = int(taken.Add(1)) - 1 {
				// A later release may add columns within the format.
				switch field, known := data.FieldNamed(file.Schema().Fields()[i].Name()); {
				case !known:
				case field.IsNumber():
					var column *data.NumberColumn
					column, err = readNumbers(chunks[i], rows)
					mu.Lock()
					numbers[field] = column
					mu.Unlock()
				default:
					var column *data.TextColumn
					column, err = readTexts(chunks[i], codes)
					mu.Lock()
					texts[field] = column
					mu.Unlock()
				}
			}
			return err
		}
		readers.Go(func() error { return guard.Do(read) })
	}
	if err := readers.Wait(); err != nil {
		return nil, err
	}
	return data.NewTable(rows, texts, numbers), nil
}

// eachPage gives each page with its first row, and insists on all the rows.
func eachPage(chunk parquet.ColumnChunk, rows int, read func(page parquet.Page, first int) error) error {
	pages := chunk.Pages()
	defer pages.Close()
	for first := 0; first < rows; {
		page, err := pages.ReadPage()
		if errors.Is(err, io.EOF) || err == nil && first+int(page.NumRows()) > rows {
			return errDamaged
		} else if err != nil {
			return err
		}
		err = read(page, first)
		first += int(page.NumRows())
		parquet.Release(page)
		if err != nil {
			return err
		}
	}
	return nil
}

func readNumbers(chunk parquet.ColumnChunk, rows int) (*data.NumberColumn, error) {
	if chunk.Type().Kind() != parquet.FixedLenByteArray || chunk.Type().Length() != decimalBytes {
		return nil, errDamaged
	}
	var lows, highs []int64 // each stays nil until a row needs it
	err := eachPage(chunk, rows, func(page parquet.Page, row int) error {
		if page.Dictionary() != nil {
			return errDamaged
		}
		values := page.Data()
		decimals, _ := values.FixedLenByteArray()
		for ; len(decimals) >= decimalBytes; decimals, row = decimals[decimalBytes:], row+1 {
			high, low := int64(binary.BigEndian.Uint64(decimals)), int64(binary.BigEndian.Uint64(decimals[8:]))
			if high == 0 && low == 0 {
				continue
			}
			if lows == nil {
				lows = make([]int64, rows)
			}
			if highs == nil && high != low>>63 {
				highs = make([]int64, rows)
				for earlier := range row {
					highs[earlier] = lows[earlier] >> 63
				}
			}
			if lows[row] = low; highs != nil {
				highs[row] = high
			}
		}
		return nil
	})
	return data.NewNumberColumn(lows, highs), err
}

// readTexts turns the file's dictionary into the column's, with no look-up by
// value. It uses codes, one for each row, as scratch.
func readTexts(chunk parquet.ColumnChunk, codes []uint32) (*data.TextColumn, error) {
	var blob []byte
	var ends, codeOf []uint32
	err := eachPage(chunk, len(codes), func(page parquet.Page, first int) error {
		if page.Dictionary() == nil || chunk.Type().Kind() != parquet.ByteArray {
			return errDamaged
		}
		if first == 0 {
			blob, ends, codeOf = readDictionary(page.Dictionary())
		}
		values := page.Data()
		for i, index := range values.Int32() {
			if uint(index) >= uint(len(codeOf)) {
				return errDamaged
			}
			codes[first+i] = codeOf[index]
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return data.NewTextColumn(blob, ends, codes), nil
}

// readDictionary keeps the dictionary's bytes, which unlike a page's are not pooled.
func readDictionary(dictionary parquet.Dictionary) (blob []byte, ends, codeOf []uint32) {
	values := dictionary.Page().Data()
	text, offsets := values.ByteArray()
	ends, codeOf = make([]uint32, 0, dictionary.Len()), make([]uint32, dictionary.Len())
	for i := range codeOf {
		if offsets[i+1] > offsets[i] {
			ends = append(ends, offsets[i+1]-offsets[0])
			codeOf[i] = uint32(len(ends))
		}
	}
	return text[offsets[0]:], ends, codeOf
}
