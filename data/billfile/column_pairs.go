package billfile

import (
	"bytes"

	"github.com/alicost/alicost/data"
)

// pairWith takes the other columns that hold c's field, best first. Those that
// surely mean the same fill its empty cells. The rest are watched.
func (c *column) pairWith(others []column) {
	for _, other := range others {
		isOverruled := c.isMapped() && !other.isMapped()
		isUnchecked := other.isLoose() && (c.field.IsNumber() || isDate(c.field))
		isSure := !other.isGuess && !isUnchecked && other.taxIncluded == c.taxIncluded
		if isSure && !isOverruled && c.currency == "" {
			c.spares = append(c.spares, other.index)
		}
		if !isSure || isOverruled || c.mustAgreeWith(other) {
			c.rivals = append(c.rivals, other)
		}
	}
}

// mustAgreeWith is false where names differ for a reason, as an instance's ID and a resource's do.
func (c *column) mustAgreeWith(other column) bool {
	return other.rank == c.rank || c.field == data.Tag && !c.isMapped()
}

// flagRivals flags a row in which a column that is not read says what the read text does not.
func (s *sheet) flagRivals(line *record, c *column, read []byte) {
	for _, rival := range c.rivals {
		text := line.text(rival.index)
		if len(text) > 0 && !bytes.Equal(text, read) && (len(read) == 0 || c.mustAgreeWith(rival)) {
			s.flag(rivalFormat, rival.name, text)
		}
	}
}
