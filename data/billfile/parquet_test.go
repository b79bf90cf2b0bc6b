package billfile_test

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// writeParquet writes costs as decimals, times as timestamps and the rest as text. The names are sorted.
func writeParquet(t testing.TB, w io.Writer, names []string, rows iter.Seq[map[string]string], options ...parquet.WriterOption) {
	schema := parquet.Group{}
	for _, name := range names {
		node := parquet.Encoded(parquet.String(), &parquet.RLEDictionary)
		if strings.HasSuffix(name, "Cost") {
			node = parquet.Decimal(data.Places, 38, parquet.FixedLenByteArrayType(16))
		} else if strings.Contains(name, "Period") {
			node = parquet.Timestamp(parquet.Microsecond)
		}
		schema[name] = parquet.Optional(node)
	}
	writer := parquet.NewWriter(w, append(options, parquet.NewSchema("focus", schema))...)
	values := make(parquet.Row, len(names))
	for row := range rows {
		for i, name := range names {
			values[i] = parquet.NullValue().Level(0, 0, i)
			if row[name] != "" {
				values[i] = parquetValue(t, name, row[name]).Level(0, 1, i)
			}
		}
		_, err := writer.WriteRows([]parquet.Row{values})
		must(t, err)
	}
	must(t, writer.Close())
}

func parquetValue(t testing.TB, name, text string) parquet.Value {
	switch {
	case strings.HasSuffix(name, "Cost"):
		high, low := data.MustMoney(text).Bits()
		upper := binary.BigEndian.AppendUint64(nil, uint64(high))
		return parquet.FixedLenByteArrayValue(binary.BigEndian.AppendUint64(upper, low))
	case strings.Contains(name, "Period"):
		moment, err := time.Parse(time.RFC3339, text)
		must(t, err)
		return parquet.Int64Value(moment.UnixMicro())
	}
	return parquet.ByteArrayValue([]byte(text))
}

func asParquet(t testing.TB, text string) string {
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	must(t, err)
	var rows []map[string]string
	for _, cells := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = cells[i]
		}
		rows = append(rows, row)
	}
	var content bytes.Buffer
	writeParquet(t, &content, slices.Sorted(slices.Values(records[0])), slices.Values(rows))
	return content.String()
}

// typedRow has other types and encodings than writeParquet uses.
type typedRow struct {
	BillingPeriodStart int32 `parquet:",date"`
	ChargePeriodStart  deprecated.Int96
	ChargePeriodEnd    int64   `parquet:",timestamp(millisecond),delta"`
	BilledCost         float64 `parquet:",split"`
	ListCost           int64   `parquet:",decimal(4:18)"`
	EffectiveCost      float32
	ResourceID         string `parquet:",delta"`
	ServiceName        string `parquet:",plain"`
	RegionID           *string
	SubAccountID       int64 `parquet:",dict"`
	Tags               map[string]string
	Unread             []bool
}

const typedRows = 300

// typedParquet has rows that cost n/10, for n from 1.
func typedParquet(t testing.TB, options ...parquet.WriterOption) string {
	const julianDayOf1970, dayOfMay1 = 2440588, 20574
	var content bytes.Buffer
	writer := parquet.NewGenericWriter[typedRow](&content, options...)
	for n := 1; n <= typedRows; n++ {
		row := typedRow{
			BillingPeriodStart: dayOfMay1, ChargePeriodStart: deprecated.Int96{0, 0, uint32(julianDayOf1970 + dayOfMay1 + n%31)},
			ChargePeriodEnd: time.Date(2026, time.May, 2+n%31, 0, 0, 0, 0, time.UTC).UnixMilli(),
			BilledCost:      float64(n) / 10, ListCost: int64(-n), EffectiveCost: 0.1,
			ResourceID: fmt.Sprint("res-", n), ServiceName: "Queues", SubAccountID: 77,
		}
		if n%3 == 0 {
			row.RegionID = new(fmt.Sprint("north-", n))
			row.Tags = map[string]string{"n": fmt.Sprint(n), "only": ""}
		}
		_, err := writer.Write([]typedRow{row})
		must(t, err)
	}
	must(t, writer.Close())
	return content.String()
}

func TestParquetTypesEncodingsAndCompression(t *testing.T) {
	for i, codec := range []compress.Codec{
		&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Brotli, &parquet.Lz4Raw,
	} {
		for version := 1; version <= 2; version++ {
			source := files{"a": typedParquet(t, parquet.Compression(codec), parquet.DataPageVersion(version),
				parquet.MaxRowsPerRowGroup(int64(typedRows-50*i)), parquet.PageBufferSize(256<<i))}.open(t)
			// The sum of 1 to 300, over 10.
			table := wantTotal(t, source, ofMay(data.Instances), typedRows, "4515")
			wantTotal(t, source, ofMay(data.Amortized), typedRows, "30")
			for n := 1; n <= typedRows; n++ {
				want := map[data.Field]string{
					data.InstanceID: fmt.Sprint("res-", n), data.BillingDate: may.Date(1 + n%31), data.OwnerID: "77",
					data.PretaxGrossAmount: data.MustMoney(fmt.Sprint(-n, "e-4")).String(), data.Region: "", data.Tag: "",
				}
				if n%3 == 0 {
					want[data.Region] = fmt.Sprint("north-", n)
					want[data.Tag] = fmt.Sprintf("key:n value:%d; key:only value:", n)
				}
				wantRow(t, table, n-1, want)
			}
		}
	}
}

func withFooter(body string, footer []byte) string {
	return body + string(binary.LittleEndian.AppendUint32(footer, uint32(len(footer)))) + "PAR1"
}

func withMetadata(t *testing.T, content string, change func(*format.FileMetaData)) string {
	file, err := parquet.OpenFile(strings.NewReader(content), int64(len(content)))
	must(t, err)
	change(file.Metadata())
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), file.Metadata())
	must(t, err)
	return withFooter(content, footer)
}

func TestDamagedAndOversizedParquetIsRefused(t *testing.T) {
	sound := asParquet(t, focusBill)
	claiming := func(rows int64) string {
		return withMetadata(t, sound, func(m *format.FileMetaData) {
			m.NumRows = rows
			m.RowGroups[0].NumRows = rows
		})
	}
	deepSchema := withMetadata(t, sound, func(m *format.FileMetaData) {
		m.Schema = slices.Repeat([]format.SchemaElement{m.Schema[0]}, 100)
	})
	hugePage, err := thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{UncompressedPageSize: 1 << 30})
	must(t, err)
	const unknownStruct = "\xfc"
	for name, test := range map[string]struct{ content, word string }{
		"cut short":     {sound[:len(sound)-20], "damaged or cut short"},
		"magic alone":   {"PAR1", "damaged or cut short"},
		"changed byte":  {strings.Replace(sound, "q-1\x03", "q-2\x03", 1), "checksum"},
		"more rows":     {claiming(5), "stated number of rows"},
		"fewer rows":    {claiming(3), "stated number of rows"},
		"endless rows":  {claiming(1 << 33), "unpacks to more than 256 MiB"},
		"huge page":     {"PAR1" + string(hugePage) + sound[4+len(hugePage):], "unpacks to more than 256 MiB"},
		"huge footer":   {withFooter("PAR1", make([]byte, 33<<20)), "more than 32 MiB"},
		"deep schema":   {deepSchema, "more than 64 levels"},
		"deep metadata": {withFooter("PAR1", []byte(strings.Repeat(unknownStruct, 1<<20))), "more than 64 levels"},
		"long value":    {asParquet(t, strings.Replace(focusBill, "q-1", strings.Repeat("q", 5<<20), 1)), "longer than 4 MiB"},
		"encrypted":     {"PARE....PARE", "encryption"},
		"null amount":   {asParquet(t, strings.Replace(focusBill, "120,120", "120,", 1)), "a:2: BilledCost has no amount"},
		"not FOCUS":     {asParquet(t, lines("a,b", "1,2")), "not a bill"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := files{"a": test.content}.try(t, 0)
			wantError(t, err, data.Failed, test.word)
		})
	}
}
