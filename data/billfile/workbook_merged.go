package billfile

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
)

var mergedFormat = data.Say(
	"%s: the merged cells %s in %s count as empty after their first row, for %s. Unmerge them, and fill each.",
).Format

// mergedCells is a range of a worksheet whose value stands in its first cell alone.
type mergedCells struct {
	name              string
	column            int
	firstRow, lastRow int
}

// mergedCellsAt reads a range such as C3:C9.
func mergedCellsAt(name []byte) mergedCells {
	first, last, _ := bytes.Cut(name, []byte(":"))
	return mergedCells{
		prefix(string(name), 30), columnOfCell(first) - 1, number(digitsOf(string(first))), number(digitsOf(string(last))),
	}
}

// flagMerged flags the rows that a read column's merged cells leave empty.
func (s *sheet) flagMerged(all []mergedCells) {
	slices.SortFunc(all, func(a, b mergedCells) int { return cmp.Compare(a.firstRow, b.firstRow) })
	for _, c := range s.header.texts {
		own := slices.DeleteFunc(slices.Clone(all), func(m mergedCells) bool { return m.column != c.index })
		texts := s.rows.Table().Texts(c.field)
		for row := 0; row < s.rows.Len() && len(own) > 0; row++ {
			line := s.rows.lines.at(row)
			for len(own) > 0 && own[0].lastRow < line {
				own = own[1:]
			}
			if len(own) > 0 && own[0].firstRow < line && texts.Code(row) == 0 {
				s.rows.flag(row, fault{format: mergedFormat, column: c.name, text: own[0].name})
			}
		}
	}
}
