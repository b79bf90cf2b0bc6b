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
	columns := &columnReader{
		file:    file,
		texts:   map[data.Field]*data.TextColumn{},
		numbers: map[data.Field]*data.NumberColumn{},
	}
	var readers errgroup.Group
	for range min(runtime.GOMAXPROCS(0), maxReaders) {
		readers.Go(func() error { return guard.Do(columns.readRemaining) })
	}
	if err := readers.Wait(); err != nil {
		return nil, err
	}
	return data.NewTable(int(file.NumRows()), columns.texts, columns.numbers), nil
}

// columnReader shares a file's columns among several goroutines.
type columnReader struct {
	file  *parquet.File
	taken atomic.Int32

	mu      sync.Mutex
	texts   map[data.Field]*data.TextColumn
	numbers map[data.Field]*data.NumberColumn
}

// readRemaining reads columns until all have been taken.
func (r *columnReader) readRemaining() error {
	chunks := r.file.RowGroups()[0].ColumnChunks()
	codes := make([]uint32, r.file.NumRows())
	for {
		i := int(r.taken.Add(1)) - 1
		if i >= len(chunks) {
			return nil
		}
		field, known := data.FieldNamed(r.file.Schema().Fields()[i].Name())
		if !known {
			continue // a later release may add columns within the format
		}
		if err := r.read(field, chunks[i], codes); err != nil {
			return err
		}
	}
}

func (r *columnReader) read(field data.Field, chunk parquet.ColumnChunk, codes []uint32) error {
	if field.IsNumber() {
		column, err := readNumbers(chunk, len(codes))
		r.mu.Lock()
		defer r.mu.Unlock()
		r.numbers[field] = column
		return err
	}
	column, err := readTexts(chunk, codes)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.texts[field] = column
	return err
}

// eachPage gives each page with its first row, and insists on all the rows.
func eachPage(chunk parquet.ColumnChunk, rows int, read func(page parquet.Page, first int) error) error {
	pages := chunk.Pages()
	defer pages.Close()
	for first := 0; first < rows; {
		page, err := pages.ReadPage()
		if errors.Is(err, io.EOF) || err == nil && first+int(page.NumRows()) > rows {
			return errDamaged
		}
		if err != nil {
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
	numbers := numberHalves{rows: rows}
	err := eachPage(chunk, rows, func(page parquet.Page, first int) error {
		if page.Dictionary() != nil {
			return errDamaged
		}
		values := page.Data()
		decimals, _ := values.FixedLenByteArray()
		numbers.decode(decimals, first)
		return nil
	})
	return data.NewNumberColumn(numbers.lows, numbers.highs), err
}

// numberHalves holds the low and high 64 bits of a column's numbers. Each slice
// stays nil until a row needs it.
type numberHalves struct {
	rows        int
	lows, highs []int64
}

func (n *numberHalves) decode(decimals []byte, first int) {
	for row := first; len(decimals) >= decimalBytes; row++ {
		high := int64(binary.BigEndian.Uint64(decimals))
		low := int64(binary.BigEndian.Uint64(decimals[8:]))
		decimals = decimals[decimalBytes:]
		if high == 0 && low == 0 {
			continue
		}
		if n.lows == nil {
			n.lows = make([]int64, n.rows)
		}
		if n.highs == nil && high != low>>63 {
			n.addHighs(row)
		}
		n.lows[row] = low
		if n.highs != nil {
			n.highs[row] = high
		}
	}
}

// addHighs extends the sign of the rows that are already decoded.
func (n *numberHalves) addHighs(decoded int) {
	n.highs = make([]int64, n.rows)
	for row := range decoded {
		n.highs[row] = n.lows[row] >> 63
	}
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
	ends = make([]uint32, 0, dictionary.Len())
	codeOf = make([]uint32, dictionary.Len())
	for i := range codeOf {
		if offsets[i+1] > offsets[i] {
			ends = append(ends, offsets[i+1]-offsets[0])
			codeOf[i] = uint32(len(ends))
		}
	}
	return text[offsets[0]:], ends, codeOf
}
