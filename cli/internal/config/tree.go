package config

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/alicost/alicost/data"
)

// node is a TOML value with what a decoder would drop: its line, and a number's
// own digits. Tables and arrays are alike however they were written.
type node struct {
	key      string // in an array, the index
	line     int
	kind     unstable.Kind
	text     string
	children []*node
}

func parse(path string, text []byte) (*node, error) {
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	root := &node{kind: unstable.Table}
	var parser unstable.Parser
	parser.Reset(text)
	table := root
	for parser.NextExpression() {
		switch expression := parser.Expression(); expression.Kind {
		case unstable.Table:
			table = root.descend(&parser, expression)
		case unstable.ArrayTable:
			array := root.descend(&parser, expression)
			array.kind = unstable.Array
			table = array.add(strconv.Itoa(len(array.children)), lineOf(&parser, expression.Child()))
		case unstable.KeyValue:
			table.descend(&parser, expression).fill(&parser, expression.Value())
		}
	}
	if err := validate(path, text, root); err != nil {
		return nil, err
	}
	return root, nil
}

// validate leaves the rules of TOML, which the parser alone does not enforce,
// to the decoder. The one exception is a top-level view = "bill" beside
// [[view]]: TOML forbids it, and the way round it deserves to be told.
func validate(path string, text []byte, root *node) error {
	if view := root.child("view"); view != nil && view.text != "" && len(view.children) > 0 {
		return data.Fail(data.BadInput,
			data.Say("%s: view cannot be both a setting and a list of saved views.", place(path, view.line)),
			data.Say("Name the setting default-view."))
	}
	err := toml.Unmarshal(text, &struct{}{})
	if err == nil {
		return nil
	}
	if failure, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := failure.Position()
		path = place(path, line)
	}
	return data.Fail(data.BadInput,
		data.Say("%s: this is not valid TOML: %s.", path, strings.TrimPrefix(err.Error(), "toml: ")),
		data.Say("Write each setting once, as name = \"value\"."))
}

func place(path string, line int) string { return path + ":" + strconv.Itoa(line) }

func lineOf(parser *unstable.Parser, key *unstable.Node) int { return parser.Shape(key.Raw).Start.Line }

// descend follows the expression's dotted key, making the tables that it names.
func (n *node) descend(parser *unstable.Parser, expression *unstable.Node) *node {
	for parts := expression.Key(); parts.Next(); {
		if n.kind == unstable.Array && len(n.children) > 0 {
			n = n.children[len(n.children)-1]
		}
		key := string(parts.Node().Data)
		if next := n.child(key); next != nil {
			n = next
		} else {
			n = n.add(key, lineOf(parser, parts.Node()))
		}
	}
	return n
}

func (n *node) fill(parser *unstable.Parser, value *unstable.Node) {
	switch items := value.Children(); value.Kind {
	case unstable.InlineTable:
		for items.Next() {
			n.descend(parser, items.Node()).fill(parser, items.Node().Value())
		}
	case unstable.Array:
		n.kind = unstable.Array
		for items.Next() {
			item := n.add(strconv.Itoa(len(n.children)), n.line)
			item.fill(parser, items.Node())
			if len(item.children) > 0 {
				item.line = item.children[0].line
			}
		}
	default:
		n.kind = value.Kind
		n.text = string(value.Data)
	}
}

func (n *node) add(key string, line int) *node {
	n.children = append(n.children, &node{key: key, line: line, kind: unstable.Table})
	return n.children[len(n.children)-1]
}

func (n *node) child(key string) *node {
	if at := slices.IndexFunc(n.children, func(c *node) bool { return c.key == key }); at >= 0 {
		return n.children[at]
	}
	return nil
}

func (n *node) recordLines(lines map[string]int, path []string) {
	for _, child := range n.children {
		below := append(slices.Clip(path), child.key)
		if _, taken := lines[lineKey(below)]; !taken {
			lines[lineKey(below)] = child.line
		}
		child.recordLines(lines, below)
	}
}
