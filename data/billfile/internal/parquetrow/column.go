package parquetrow

import (
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/parquet-go/parquet-go/format"
)

// columnReader gives the cells of a plain column, or of one of keys and values.
type columnReader struct {
	index  int
	chunks []*chunkReader
	object []byte
}

func (f *File) newColumnReader(index int) (*columnReader, error) {
	c := f.columns[index]
	isPlain := len(c.leaves) == 1 && c.leaves[0].depth == 1 && c.leaves[0].repetition == 0
	isMap := len(c.leaves) == 2 && c.leaves[0].repetition == 1 && c.leaves[1].repetition == 1
	if !isPlain && !isMap {
		return nil, UnsupportedError("the nested column " + strconv.Quote(c.name))
	}
	reader := &columnReader{index: index}
	for _, l := range c.leaves {
		spell, err := spellerOf(l.SchemaElement)
		if err != nil {
			return nil, err
		}
		reader.chunks = append(reader.chunks, &chunkReader{file: f, leaf: l, spell: spell})
	}
	return reader, nil
}

func (r *columnReader) begin(group *format.RowGroup) error {
	for _, chunk := range r.chunks {
		if err := chunk.begin(&group.Columns[chunk.leaf.index]); err != nil {
			return err
		}
	}
	return nil
}

func (r *columnReader) isAtEnd() bool {
	return r.chunks[0].unread == 0 && r.chunks[len(r.chunks)-1].unread == 0
}

func (r *columnReader) next() ([]byte, error) {
	if len(r.chunks) == 1 {
		text, _, err := r.chunks[0].next()
		return text, err
	}
	r.object = append(r.object[:0], '{')
	for more := true; more; {
		err := r.addMember()
		if err == nil {
			more, err = r.chunks[0].continuesRow()
		}
		if err != nil {
			return nil, err
		}
	}
	if len(r.object) == 1 {
		return nil, nil
	}
	r.object[len(r.object)-1] = '}'
	return r.object, nil
}

func (r *columnReader) addMember() error {
	keys, values := r.chunks[0], r.chunks[1]
	key, definition, err := keys.next()
	if err != nil {
		return err
	}
	value, _, err := values.next()
	if err != nil {
		return err
	}
	if definition < keys.leaf.entry {
		return keys.file.limits.Unpack(1)
	}
	// The only complaint is invalid UTF-8, which has been replaced.
	r.object, _ = jsontext.AppendQuote(r.object, key)
	r.object = append(r.object, ':')
	r.object, _ = jsontext.AppendQuote(r.object, value)
	r.object = append(r.object, ',')
	if len(r.object) > keys.file.limits.Value {
		return ErrLongValue
	}
	return nil
}
