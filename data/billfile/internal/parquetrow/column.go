package parquetrow

import (
	"github.com/go-json-experiment/json/jsontext"
	"github.com/parquet-go/parquet-go/format"
)

// columnReader gives the cells of a column. Those of a nested one are JSON, whose plain values are all strings.
type columnReader struct {
	file   *File
	index  int
	root   *node
	chunks []*chunkReader // of the root's leaves
	json   []byte
}

func (f *File) newColumnReader(index int) (*columnReader, error) {
	root := f.columns[index]
	reader := &columnReader{file: f, index: index, root: root}
	for _, leaf := range f.leaves[root.first:root.end] {
		spell, err := spellerOf(leaf.SchemaElement)
		if err != nil {
			return nil, err
		}
		reader.chunks = append(reader.chunks, &chunkReader{file: f, leaf: leaf, spell: spell})
	}
	return reader, nil
}

func (r *columnReader) begin(group *format.RowGroup) error {
	for _, chunk := range r.chunks {
		if err := chunk.begin(&group.Columns[chunk.leaf.first]); err != nil {
			return err
		}
	}
	return nil
}

func (r *columnReader) isAtEnd() bool {
	for _, chunk := range r.chunks {
		if chunk.unread > 0 {
			return false
		}
	}
	return true
}

func (r *columnReader) next() ([]byte, error) {
	switch {
	case len(r.chunks) == 0:
		return nil, nil
	case r.root.children == nil && !r.root.repeats():
		return r.chunks[0].next()
	}
	r.json = r.json[:0]
	err := r.addField(r.root)
	if text := string(r.json); text == "null" || text == "{}" {
		return nil, err
	}
	return r.json, err
}

func (r *columnReader) chunksOf(n *node) []*chunkReader {
	return r.chunks[n.first-r.root.first : n.end-r.root.first]
}

// skipIfAbsent passes the one value that each leaf has in place of an absent node.
func (r *columnReader) skipIfAbsent(n *node) (isAbsent bool, err error) {
	chunks := r.chunksOf(n)
	if err := chunks[0].peek(); err != nil || chunks[0].definition >= n.definition {
		return false, err
	}
	for _, chunk := range chunks {
		if _, err := chunk.next(); err != nil {
			return true, err
		}
	}
	return true, r.file.limits.Unpack(int64(len(chunks)))
}

// addField adds a node that may be absent or repeat.
func (r *columnReader) addField(n *node) error {
	if n.repeats() {
		return r.addEach(n, "[]", r.addElement)
	}
	if isAbsent, err := r.skipIfAbsent(n); isAbsent || err != nil {
		r.json = append(r.json, "null"...)
		return err
	}
	return r.addValue(n)
}

// addEach adds the repeats of a node between two brackets.
func (r *columnReader) addEach(n *node, brackets string, add func(*node) error) error {
	if isAbsent, err := r.skipIfAbsent(n); isAbsent || err != nil {
		r.json = append(r.json, "null"...)
		return err
	}
	r.json = append(r.json, brackets[0])
	for {
		if err := add(n); err != nil {
			return err
		}
		if len(r.json) > r.file.limits.Value {
			return ErrLongValue
		}
		if repeats, err := r.chunksOf(n)[0].repeatsAt(n.repetition); !repeats || err != nil {
			r.json = append(r.json, brackets[1])
			return err
		}
		r.json = append(r.json, ',')
	}
}

// addElement leaves out the group in which a list wraps each of its elements.
func (r *columnReader) addElement(n *node) error {
	if len(n.children) == 1 {
		return r.addField(n.children[0])
	}
	return r.addValue(n)
}

func (r *columnReader) addEntry(n *node) error {
	if err := r.addField(n.children[0]); err != nil {
		return err
	}
	r.json = append(r.json, ':')
	return r.addField(n.children[1])
}

// addValue adds a node that is present.
func (r *columnReader) addValue(n *node) error {
	switch {
	case len(r.json) > r.file.limits.Value:
		return ErrLongValue
	case n.isMap():
		return r.addEach(n.children[0], "{}", r.addEntry)
	case n.wrapsList():
		return r.addField(n.children[0])
	case n.children != nil:
		return r.addStruct(n)
	}
	text, err := r.chunksOf(n)[0].next()
	// The only complaint is invalid UTF-8, which has been replaced.
	r.json, _ = jsontext.AppendQuote(r.json, text)
	return err
}

// addStruct leaves out the fields that are null.
func (r *columnReader) addStruct(n *node) error {
	r.json = append(r.json, '{')
	start := len(r.json)
	for _, child := range n.children {
		isAbsent, err := r.skipIfAbsent(child)
		if err == nil && !isAbsent {
			if len(r.json) > start {
				r.json = append(r.json, ',')
			}
			r.json, _ = jsontext.AppendQuote(r.json, child.Name)
			r.json = append(r.json, ':')
			err = r.addField(child)
		}
		if err != nil {
			return err
		}
	}
	r.json = append(r.json, '}')
	return nil
}
