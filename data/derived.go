package data

import "iter"

// derivedColumn is a text column that is worked out from a table's fields, and
// that no source gives and no cache stores. As a list it keeps Table comparable.
type derivedColumn struct {
	name  string
	texts *TextColumn
	next  *derivedColumn
}

// WithDerived returns a table that has the named column as well, or instead.
func (t *Table) WithDerived(name string, texts *TextColumn) *Table {
	changed := *t
	changed.derived = &derivedColumn{name: name, texts: texts}
	for other, column := range t.eachDerived() {
		if other != name {
			changed.derived = &derivedColumn{other, column, changed.derived}
		}
	}
	return &changed
}

// Derived returns a column that WithDerived has added, or nil.
func (t *Table) Derived(name string) *TextColumn {
	for other, column := range t.eachDerived() {
		if other == name {
			return column
		}
	}
	return nil
}

func (t *Table) eachDerived() iter.Seq2[string, *TextColumn] {
	return func(yield func(string, *TextColumn) bool) {
		if t == nil {
			return
		}
		for d := t.derived; d != nil; d = d.next {
			if !yield(d.name, d.texts) {
				return
			}
		}
	}
}
