package detail

import "github.com/alicost/alicost/data"

// TextsAt returns a column in which each row has the text at its place in a list.
// Where the list is "" and then distinct texts, the places are the codes.
func TextsAt(texts []string, places []uint32) *data.TextColumn {
	var blob []byte
	var ends []uint32
	known := map[string]uint32{"": 0}
	codeOf := make([]uint32, len(texts))
	for place, text := range texts {
		if _, isKnown := known[text]; !isKnown {
			blob = append(blob, text...)
			ends = append(ends, uint32(len(blob)))
			known[text] = uint32(len(ends))
		}
		codeOf[place] = known[text]
	}
	if texts[0] == "" && len(ends) == len(texts)-1 {
		return data.NewTextColumn(blob, ends, places)
	}
	codes := make([]uint32, len(places))
	for row, place := range places {
		codes[row] = codeOf[place]
	}
	return data.NewTextColumn(blob, ends, codes)
}

// WithTexts returns a table with the text columns of another, of as many rows.
func WithTexts(table, added *data.Table) *data.Table {
	for _, f := range added.Fields() {
		table = table.WithText(f, added.Texts(f))
	}
	return table
}
