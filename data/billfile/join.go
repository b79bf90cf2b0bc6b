package billfile

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// selection is some rows of a table, in order. nil stands for all of them.
type selection struct {
	table *data.Table
	rows  []int32
}

func (s selection) isWhole() bool { return s.rows == nil || len(s.rows) == s.table.Len() }

// joiner puts rows end to end. An amount that any of the tables lacks is left
// out, as it would read as zero there.
type joiner struct {
	count   int
	only    *data.Table // spares the copy while there is just one
	builder data.Builder
	shared  []data.Field // the fields that all tables have
	nonZero []data.Field // the amounts that any of them uses
}

func (j *joiner) add(s selection) {
	if j.count == 0 {
		j.shared = s.table.Fields()
	}
	j.shared = slices.DeleteFunc(j.shared, func(f data.Field) bool { return !s.table.Has(f) })
	for _, f := range nonZeroAmounts(s.table) {
		if !slices.Contains(j.nonZero, f) {
			j.nonZero = append(j.nonZero, f)
		}
	}
	if j.only != nil {
		j.builder.Append(j.only)
		j.only = nil
	}
	switch {
	case s.isWhole() && j.count == 0:
		j.only = s.table
	case s.isWhole():
		j.builder.Append(s.table)
	default:
		j.builder.Append(s.table.Take(s.rows))
	}
	j.count = j.builder.Len() + j.only.Len()
}

func (j *joiner) table() *data.Table {
	if j.only != nil {
		return j.only
	}
	table := j.builder.Table()
	for _, f := range table.Fields() {
		if f.IsNumber() && !slices.Contains(j.shared, f) {
			table = table.WithNumbers(f, nil)
		}
	}
	return table
}

func nonZeroAmounts(table *data.Table) []data.Field {
	return slices.DeleteFunc(table.Fields(), func(f data.Field) bool { return table.Numbers(f).IsZero() })
}

func columnsOf(table *data.Table) (map[data.Field]*data.TextColumn, map[data.Field]*data.NumberColumn) {
	texts := map[data.Field]*data.TextColumn{}
	numbers := map[data.Field]*data.NumberColumn{}
	for _, f := range table.Fields() {
		if f.IsNumber() {
			numbers[f] = table.Numbers(f)
		} else {
			texts[f] = table.Texts(f)
		}
	}
	return texts, numbers
}

// joined returns the joiner's table, and says which amounts it had to leave out.
func (r *reading) joined(j *joiner, files string) *data.Table {
	table := j.table()
	for _, f := range j.nonZero {
		if !table.Has(f) {
			r.notify(data.Say("%s is left out, as only some of the rows in %s have that column.", f.String(), files))
		}
	}
	for _, f := range []data.Field{data.InstanceID, data.ProviderName, data.ServiceCategory} {
		if table.Has(f) && !slices.Contains(j.shared, f) {
			r.notify(data.Say("Only some of the rows in %s have a column for %s. The others are under (none).",
				files, f.String()))
		}
	}
	return table
}
