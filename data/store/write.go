package store

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"os"
	"unsafe"

	"github.com/parquet-go/parquet-go"

	"github.com/alicost/alicost/data"
)

const (
	decimalBytes  = 16
	decimalDigits = 38
	writeBatch    = 1024
)

var errWriteStopped = errors.New("writing was stopped")

// writeFile writes the rows from first on as one row group, in which each text
// column has one dictionary: the form that a data.TextColumn has in memory.
func (s *Store) writeFile(path string, h header, set data.Dataset, rows *data.Table, first int) error {
	h.Format = format
	h.Checksum = blankSum
	h.Rows = rows.Len() - first
	h.Fetched = h.Fetched.UTC()
	metadata, err := json.Marshal(h)
	if err != nil {
		return err
	}
	columns := parquet.Group{}
	for _, field := range append(rows.Fields(), set.Required()) { // a file needs a column even with no rows
		columns[field.String()] = parquet.Encoded(parquet.String(), &parquet.RLEDictionary)
		if field.IsNumber() {
			columns[field.String()] = parquet.Decimal(data.Places, decimalDigits, parquet.FixedLenByteArrayType(decimalBytes))
		}
	}
	schema := parquet.NewSchema("rows", columns)
	fields := schema.Fields()
	// Each column allocates a whole page, and most files have a few dozen rows.
	pageBytes := min(parquet.DefaultPageBufferSize, 2*(h.Rows+1)*decimalBytes)
	return replace(path, func(file *os.File) error {
		writer := parquet.NewWriter(file, schema, parquet.PageBufferSize(pageBytes),
			parquet.Compression(&parquet.Snappy), parquet.KeyValueMetadata(headerKey, string(metadata)))
		for i, column := range writer.ColumnWriters() {
			field, _ := data.FieldNamed(fields[i].Name())
			if err := s.writeColumn(column, rows, field, first); err != nil {
				return err
			}
		}
		if err := writer.Close(); err != nil {
			return err
		}
		return writeChecksum(file)
	})
}

func (s *Store) writeColumn(column *parquet.ColumnWriter, rows *data.Table, field data.Field, first int) error {
	batch := min(writeBatch, rows.Len()-first)
	values := make([]parquet.Value, 0, batch)
	decimals := make([]byte, 0, batch*decimalBytes)
	for row := first; row < rows.Len(); row++ {
		if field.IsNumber() {
			high, low := rows.Number(field, row).Bits()
			decimals = binary.BigEndian.AppendUint64(decimals, uint64(high))
			decimals = binary.BigEndian.AppendUint64(decimals, low)
			values = append(values, parquet.FixedLenByteArrayValue(decimals[len(decimals)-decimalBytes:]))
		} else {
			text := rows.Text(field, row)
			values = append(values, parquet.ByteArrayValue(unsafe.Slice(unsafe.StringData(text), len(text))))
		}
		if len(values) == writeBatch || row == rows.Len()-1 {
			if s.stopped.Load() {
				return errWriteStopped
			}
			if _, err := column.WriteRowValues(values); err != nil {
				return err
			}
			values = values[:0]
			decimals = decimals[:0]
		}
	}
	return nil
}
