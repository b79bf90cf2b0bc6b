package parquetrow_test

import (
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/alicost/alicost/data/billfile/internal/parquetrow"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

type sample struct {
	Indexed  string `parquet:",dict"`
	Prefixed string `parquet:",delta"`
	Optional *string
	Count    int64   `parquet:",delta"`
	Share    float64 `parquet:",split"`
	Pairs    map[string]string
	IsSet    bool
	Parts    []part `parquet:",list"`
}

type part struct {
	Flags []bool
	Name  *string
}

// sampleFile has no checksums, which would stop a changed byte before it reached a decoder.
func sampleFile(t testing.TB, version int) []byte {
	var content bytes.Buffer
	rows := []sample{
		{"a", "abc", nil, 5, 0.5, nil, true, []part{{[]bool{true, false}, nil}, {nil, new("n")}}},
		{"b", "abd", new("x"), -9, 2, map[string]string{"k": "v", "l": ""}, false, nil},
	}
	if err := parquet.Write(&content, rows, parquet.DataPageVersion(version)); err != nil {
		t.Fatal(err)
	}
	file := content.Bytes()
	for at := len("PAR1"); ; {
		var header format.PageHeader
		in := new(thrift.CompactProtocol).NewReaderFromBytes(bytes.Clone(file[at:]))
		if thrift.NewDecoder(in).Decode(&header) != nil || header.CRC == 0 {
			return file
		}
		// The checksum follows three fields of two numbers each. A zero of the same length keeps all offsets.
		end := at
		for range 3 * 2 {
			end += numberLength(file[end:])
		}
		length := numberLength(file[end+1:])
		copy(file[end+1:], append(bytes.Repeat([]byte{0x80}, length-1), 0))
		at += in.BytesRead() + int(header.CompressedPageSize)
	}
}

func numberLength(varint []byte) int {
	length := 1
	for varint[length-1] >= 0x80 {
		length++
	}
	return length
}

const longestValue = 1 << 10

// readAll returns the rows, with each cell followed by a bar.
func readAll(t testing.TB, content []byte) (string, error) {
	room := int64(1 << 20)
	limits := parquetrow.Limits{Depth: 16, Value: longestValue, Footer: 1 << 16, Page: 1 << 16, Unpack: func(size int64) error {
		room -= size
		if room < 0 {
			return errors.New("too large")
		}
		return nil
	}}
	file, err := parquetrow.Open(io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), limits)
	if err != nil {
		return "", err
	}
	var wanted []int
	for index := range file.Columns() {
		wanted = append(wanted, index)
	}
	var text []byte
	err = file.Read(wanted, func(cells [][]byte) error {
		for _, cell := range cells {
			if len(cell) > longestValue {
				t.Fatalf("a cell has %d bytes", len(cell))
			}
			text = append(text, cell...)
			text = append(text, '|')
		}
		return nil
	})
	return string(text), err
}

// FuzzRead requires that a file gives the same rows, within the limits, or fails each time that it is read.
func FuzzRead(f *testing.F) {
	for version := 1; version <= 2; version++ {
		content := sampleFile(f, version)
		const want = `a|abc||5|0.5||true|[{"Flags":["true","false"]},{"Name":"n"}]|b|abd|x|-9|2|{"k":"v","l":""}|false||`
		if got, err := readAll(f, content); got != want || err != nil {
			f.Fatalf("got %s, %v", got, err)
		}
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		first, err := readAll(t, content)
		second, again := readAll(t, content)
		if first != second || (err == nil) != (again == nil) {
			t.Errorf("got %q, %v and then %q, %v", first, err, second, again)
		}
	})
}
