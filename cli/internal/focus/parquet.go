package focus

import (
	"encoding/binary"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"

	"github.com/alicost/alicost/data"
)

const (
	decimalBytes  = 16
	decimalDigits = 38
	batchRows     = 256
	// groupRows bounds the memory that the writer holds.
	groupRows = 256 * batchRows
)

// orderedGroup keeps the order of its columns, which a parquet.Group sorts by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

func parquetSchema() *parquet.Schema {
	group := orderedGroup{Group: parquet.Group{}}
	for _, c := range columns {
		node := parquet.Optional(parquetType(c))
		group.Group[c.name] = node
		group.fields = slices.Concat(group.fields, parquet.Group{c.name: node}.Fields())
	}
	return parquet.NewSchema("focus", group)
}

func parquetType(c column) parquet.Node {
	switch {
	case c.number != nil:
		return parquet.Decimal(data.Places, decimalDigits, parquet.FixedLenByteArrayType(decimalBytes))
	case c.instant != nil:
		return parquet.Timestamp(parquet.Millisecond)
	}
	return parquet.Encoded(parquet.String(), &parquet.RLEDictionary)
}

// parquetWriter gathers a batch of rows, and writes it column by column.
type parquetWriter struct {
	out     *parquet.GenericWriter[parquet.Row]
	batch   []row
	written int
	values  []parquet.Value
	bytes   []byte // behind values
}

func newParquetWriter(to io.Writer) *parquetWriter {
	return &parquetWriter{out: parquet.NewGenericWriter[parquet.Row](to, parquetSchema(), parquet.Compression(&parquet.Snappy))}
}

func (w *parquetWriter) write(r *row) error {
	w.batch = append(w.batch, *r)
	if len(w.batch) < batchRows {
		return nil
	}
	if err := w.writeBatch(); err != nil {
		return err
	}
	if w.written%groupRows == 0 {
		return w.out.Flush()
	}
	return nil
}

func (w *parquetWriter) writeBatch() error {
	for i, out := range w.out.ColumnWriters() {
		w.values = w.values[:0]
		w.bytes = w.bytes[:0]
		for at := range w.batch {
			value := w.value(&columns[i], &w.batch[at])
			definitionLevel := 1
			if value.IsNull() {
				definitionLevel = 0
			}
			w.values = append(w.values, value.Level(0, definitionLevel, i))
		}
		if _, err := out.WriteRowValues(w.values); err != nil {
			return err
		}
	}
	w.written += len(w.batch)
	w.batch = w.batch[:0]
	return nil
}

func (w *parquetWriter) value(c *column, r *row) parquet.Value {
	switch {
	case c.text != nil:
		return w.text(c.text(r))
	case c.instant != nil:
		return parquet.Int64Value(c.instant(r).UnixMilli())
	}
	if number, known := c.number(r); known {
		return w.decimal(number)
	}
	return parquet.NullValue()
}

func (w *parquetWriter) text(text string) parquet.Value {
	if text == "" {
		return parquet.NullValue()
	}
	// Readers refuse a whole file for one string that is not UTF-8.
	if !utf8.ValidString(text) {
		text = strings.ToValidUTF8(text, string(utf8.RuneError))
	}
	start := len(w.bytes)
	w.bytes = append(w.bytes, text...)
	return parquet.ByteArrayValue(w.bytes[start:])
}

func (w *parquetWriter) decimal(number data.Money) parquet.Value {
	high, low := number.Bits()
	start := len(w.bytes)
	w.bytes = binary.BigEndian.AppendUint64(w.bytes, uint64(high))
	w.bytes = binary.BigEndian.AppendUint64(w.bytes, low)
	return parquet.FixedLenByteArrayValue(w.bytes[start:])
}

func (w *parquetWriter) finish() error {
	if len(w.batch) > 0 {
		if err := w.writeBatch(); err != nil {
			return err
		}
	}
	return w.out.Close()
}
