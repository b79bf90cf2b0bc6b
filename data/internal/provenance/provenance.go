// Package provenance keeps with each row which file it came from and which columns that
// had. Once rows are joined, a column that their file lacked would read as empty.
package provenance

import (
	"strings"

	"github.com/alicost/alicost/data"
)

const column = "provenance"

// File is where some rows came from.
type File struct {
	Name   string
	Fields []data.Field
}

// Mark returns a table whose rows all say that they are of the file.
func Mark(table *data.Table, file File) *data.Table {
	var text []byte
	for _, f := range file.Fields {
		text = append(text, byte(f))
	}
	// No field is 0.
	text = append(append(text, 0), file.Name...)
	return table.WithDerived(column, data.NewTextColumn(text, []uint32{uint32(len(text))}, []uint32{1}))
}

// Of returns the files of a table, and a column whose codes are places among them.
// The first place stands for no file.
func Of(table *data.Table) ([]File, *data.TextColumn) {
	marks := table.Derived(column)
	files := make([]File, marks.Distinct())
	for code := range files {
		fields, name, _ := strings.Cut(marks.Value(uint32(code)), "\x00")
		files[code].Name = name
		for _, f := range []byte(fields) {
			files[code].Fields = append(files[code].Fields, data.Field(f))
		}
	}
	return files, marks
}

// Copy gives a table that was rebuilt from another's fields the marks of that one.
func Copy(to, from *data.Table) *data.Table { return to.WithDerived(column, from.Derived(column)) }
