package billfile

import (
	"cmp"
	"hash/maphash"
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/room"
)

// facts is what stays known about rows once their file is closed.
type facts struct {
	file        string
	dialect     string
	columns     string // the folded names of the header
	stated      statedState
	account     data.Account
	taxIncluded bool
	damagedIDs  bool
	focus       bool
	unread      unreadColumns
	amortizes   bool   // the rows have FOCUS's EffectiveCost too
	usageEnd    string // the last day of usage, of rows that belong to no one day
}

// origin is facts, and what it takes to read the file's values.
type origin struct {
	facts
	size     int64      // in bytes, or 0 if that is unknown
	month    data.Month // stated apart from the rows, as in a reply
	mark     decimalMark
	workbook bool
	from1904 bool
	decoder  *textDecoder // nil for a workbook
}

// digest stands in for a line ID, which would take five times the room. At 128
// bits no two lines of any bill share one. The zero digest is no ID.
type digest [2]uint64

type hasher [2]maphash.Seed

func (h hasher) sum(text []byte) digest {
	return digest{maphash.Bytes(h[0], text), maphash.Bytes(h[1], text)}
}

// rowKeys is what tells rows apart besides their fields. Each list is nil, or has an entry for every row.
type rowKeys struct {
	lineIDs []digest
	marks   []rowMark
}

func (k rowKeys) of(rows []int32) rowKeys {
	return rowKeys{entriesAt(k.lineIDs, rows), entriesAt(k.marks, rows)}
}

func entriesAt[T digest | rowMark](all []T, rows []int32) []T {
	if all == nil || len(rows) == len(all) {
		return all
	}
	entries := make([]T, len(rows))
	for i, row := range rows {
		entries[i] = all[row]
	}
	return entries
}

// rowNotes is what is kept about rows besides their fields.
type rowNotes struct {
	lines  lineNumbers
	blanks map[data.Field][]uint32 // the rows that leave an amount empty
	faults []faultyRows
	rowKeys
	lineIDTail zeroTail
	lostLineID string // one that Excel destroyed
	isRounded  bool   // some amount has more places than Money keeps
}

// collector gathers rows as the file spells them.
type collector struct {
	data.Builder
	rowNotes
	hasher hasher
}

func (c *collector) setBlank(f data.Field) {
	c.addBlank(f, uint32(c.Len()))
	c.SetNumber(f, data.Money{})
}

func (c *collector) addBlank(f data.Field, row uint32) {
	if c.blanks == nil {
		c.blanks = map[data.Field][]uint32{}
	}
	c.blanks[f] = append(c.blanks[f], row)
}

func (c *collector) addLineID(text []byte) {
	var sum digest
	if len(text) > 0 {
		id, intact := restoreID(string(text))
		if !intact {
			c.lostLineID = id
		}
		c.lineIDTail.add(id)
		sum = c.hasher.sum([]byte(id))
	}
	c.lineIDs = append(room.Grown(c.lineIDs, 1, room.Expected(&c.Builder)), sum)
}

func (c *collector) endRow(line int) {
	c.lines.add(line)
	c.EndRow()
}

// append adds rows that were collected apart, from a text that follows so many lines.
func (c *collector) append(later *collector, linesBefore int) {
	first := uint32(c.Len())
	for f, rows := range later.blanks {
		for _, row := range rows {
			c.addBlank(f, first+row)
		}
	}
	for _, found := range later.faults {
		for _, row := range found.rows {
			c.flag(int(first+row), found.fault)
		}
	}
	c.Append(later.Table())
	c.lines.append(&later.lines, linesBefore)
	expected := room.Expected(&c.Builder)
	c.lineIDs = append(room.Grown(c.lineIDs, len(later.lineIDs), expected), later.lineIDs...)
	c.marks = append(room.Grown(c.marks, len(later.marks), expected), later.marks...)
	c.lineIDTail = zeroTail{c.lineIDTail.zeros + later.lineIDTail.zeros, c.lineIDTail.intact || later.lineIDTail.intact}
	c.lostLineID = cmp.Or(later.lostLineID, c.lostLineID)
	c.isRounded = c.isRounded || later.isRounded
}

// draft is rows on their way to the API's spelling. It is reworked a column at
// a time: each distinct value is converted once, and a whole column can show
// what a single value leaves open.
type draft struct {
	origin
	rowNotes
	texts   map[data.Field]*data.TextColumn
	numbers map[data.Field]*data.NumberColumn
}

func (c *collector) draft(from origin) *draft {
	texts, numbers := columnsOf(c.Table())
	c.Builder = data.Builder{} // frees its hash tables
	return &draft{from, c.rowNotes, texts, numbers}
}

func (d *draft) rows() int { return d.lines.rows }

func (d *draft) table() *data.Table { return data.NewTable(d.rows(), d.texts, d.numbers) }

func (d *draft) has(f data.Field) bool { return d.texts[f] != nil || d.numbers[f] != nil }

func (d *draft) hasValues(f data.Field) bool { return d.texts[f].Distinct() > 1 }

func (d *draft) textFields() []data.Field { return slices.Sorted(maps.Keys(d.texts)) }

func (d *draft) placeOf(row int) place { return place{d.file, d.lines.at(row)} }

// find returns the first row that holds the text, or -1.
func (d *draft) find(f data.Field, text string) int {
	column := d.texts[f]
	code := 0
	for code < column.Distinct() && column.Value(uint32(code)) != text {
		code++
	}
	for row := range d.rows() {
		if int(column.Code(row)) == code {
			return row
		}
	}
	return -1
}

// derive sets a field from each row.
func (d *draft) derive(f data.Field, text func(row int) string) {
	d.texts[f] = textColumn(f, d.rows(), text)
}

func textColumn(f data.Field, rows int, text func(row int) string) *data.TextColumn {
	var column data.Builder
	room.Expect(&column, rows)
	for row := range rows {
		column.SetText(f, text(row))
		column.EndRow()
	}
	return column.Table().Texts(f)
}

// deriveFrom is derive for a text that depends on some columns alone. Mostly no more than one of them varies.
func (d *draft) deriveFrom(f data.Field, text func(row int) string, sources ...*data.TextColumn) {
	switch varying := slices.DeleteFunc(sources, (*data.TextColumn).IsConstant); len(varying) {
	case 0:
		d.texts[f] = textColumn(f, min(d.rows(), 1), text) // which reads the same in every row
	case 1:
		known := make([]string, varying[0].Distinct())
		d.derive(f, func(row int) string {
			code := varying[0].Code(row)
			if known[code] == "" {
				known[code] = text(row)
			}
			return known[code]
		})
	default:
		d.derive(f, text)
	}
}

// rewrite converts each distinct value of a field, other than "".
func (d *draft) rewrite(f data.Field, convert func(string) string) {
	column := d.texts[f]
	var converted []string
	for code := uint32(1); int(code) < column.Distinct(); code++ {
		if text := convert(column.Value(code)); text != column.Value(code) {
			if converted == nil {
				converted = append([]string{""}, values(column)...)
			}
			converted[code] = text
		}
	}
	if converted != nil {
		d.deriveFrom(f, func(row int) string { return converted[column.Code(row)] }, column)
	}
}

// values lists a column's distinct values, other than "".
func values(column *data.TextColumn) []string {
	texts := make([]string, column.Distinct()-1)
	for i := range texts {
		texts[i] = column.Value(uint32(i + 1))
	}
	return texts
}
