package parquetrow

import (
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// node is a part of the schema. It is a leaf, which holds values, if it has no children.
type node struct {
	*format.SchemaElement
	levels
	children []*node
	// Its leaves are those of a row group's chunks from first up to end.
	first, end int
}

// levels counts the nodes from the root to a node.
type levels struct {
	depth      int
	definition uint64 // those that may be absent
	repetition uint64 // those that repeat
}

func (n *node) repeats() bool { return n.RepetitionType.V == format.Repeated }

// wrapsList reports a group that only holds what repeats, as Parquet writes lists and maps.
func (n *node) wrapsList() bool { return len(n.children) == 1 && n.children[0].repeats() }

func (n *node) isMap() bool {
	_, isMap := n.LogicalType.Value.(*format.MapType)
	isMap = isMap || isConverted(n.SchemaElement, deprecated.Map) || isConverted(n.SchemaElement, deprecated.MapKeyValue)
	return isMap && n.wrapsList() && len(n.children[0].children) == 2
}

func (f *File) readSchema() error {
	if len(f.meta.Schema) == 0 {
		return errFooter
	}
	rest := []format.SchemaElement(f.meta.Schema[1:])
	for range f.meta.Schema[0].NumChildren.V {
		column, err := f.readNode(&rest, levels{})
		if err != nil {
			return err
		}
		f.columns = append(f.columns, column)
	}
	return nil
}

// readNode takes the first of the elements, and its descendants.
func (f *File) readNode(elements *[]format.SchemaElement, parent levels) (*node, error) {
	if len(*elements) == 0 {
		return nil, errFooter
	}
	n := &node{SchemaElement: &(*elements)[0], levels: parent, first: len(f.leaves)}
	*elements = (*elements)[1:]
	n.depth++
	if n.depth > f.limits.Depth {
		return nil, ErrTooDeep
	}
	if n.RepetitionType.V != format.Required {
		n.definition++
	}
	if n.repeats() {
		n.repetition++
	}
	if n.NumChildren.V <= 0 && n.Type.Valid {
		f.leaves = append(f.leaves, n)
	}
	for range n.NumChildren.V {
		child, err := f.readNode(elements, n.levels)
		if err != nil {
			return nil, err
		}
		// A group without leaves holds nothing.
		if child.end > child.first {
			n.children = append(n.children, child)
		}
	}
	n.end = len(f.leaves)
	return n, nil
}
