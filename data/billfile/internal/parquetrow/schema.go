package parquetrow

import "github.com/parquet-go/parquet-go/format"

// column is a node at the top of the schema.
type column struct {
	name   string
	leaves []leaf
}

// leaf is a node that holds values.
type leaf struct {
	*format.SchemaElement
	index int // among a row group's chunks
	levels
}

// levels counts the nodes from the root to a node.
type levels struct {
	depth      int
	definition uint64 // those that may be absent
	repetition uint64 // those that repeat
	entry      uint64 // the definition at which the repeated node is present
}

func (f *File) readSchema() error {
	if len(f.meta.Schema) == 0 {
		return errFooter
	}
	rest := f.meta.Schema[1:]
	for range f.meta.Schema[0].NumChildren.V {
		if len(rest) == 0 {
			return errFooter
		}
		c := column{name: rest[0].Name}
		var err error
		rest, err = f.addLeaves(&c, rest, levels{})
		if err != nil {
			return err
		}
		f.columns = append(f.columns, c)
	}
	return nil
}

// addLeaves walks the first of the nodes, and returns those after its last descendant.
func (f *File) addLeaves(c *column, nodes []format.SchemaElement, at levels) (rest []format.SchemaElement, err error) {
	if len(nodes) == 0 {
		return nil, errFooter
	}
	node := &nodes[0]
	at.depth++
	if at.depth > f.limits.Depth {
		return nil, ErrTooDeep
	}
	if node.RepetitionType.V != format.Required {
		at.definition++
	}
	if node.RepetitionType.V == format.Repeated {
		at.repetition++
		at.entry = at.definition
	}
	rest = nodes[1:]
	if node.NumChildren.V <= 0 && node.Type.Valid {
		c.leaves = append(c.leaves, leaf{node, f.leaves, at})
		f.leaves++
	}
	for i := int32(0); i < node.NumChildren.V && err == nil; i++ {
		rest, err = f.addLeaves(c, rest, at)
	}
	return rest, err
}
