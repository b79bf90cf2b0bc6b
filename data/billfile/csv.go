package billfile

import (
	"bytes"
	"errors"
	"io"
	"runtime/debug"
	"unicode/utf8"

	"github.com/alicost/alicost/data"
)

func (r *reading) readCSV(from origin, text io.Reader, head []byte) error {
	separator, mark, err := r.sniffDialect(from.file, head)
	if err != nil {
		return err
	}
	from.mark = mark
	rows := &sheet{reading: r, origin: from}
	if err := rows.readBlocks(text, separator); err != nil {
		return err
	}
	// What the blocks leave behind is in pieces too small for the columns that are made next.
	const many = 4_000_000
	if rows.rows != nil && rows.rows.Len() > many {
		debug.FreeOSMemory()
	}
	return rows.finish()
}

// sniffDialect finds the separator under which the text has a bill's header,
// and the decimal mark that the first amounts show.
func (r *reading) sniffDialect(file string, head []byte) (separator byte, mark decimalMark, err error) {
	err = errNotABill
	for _, separator := range []byte(",\t;|") {
		lines := newScanner(file, separator)
		lines.add(head, true)
		var found *header
		for mark == unknownMark {
			line, scanErr := lines.next()
			if line == nil || scanErr != nil {
				break
			}
			if found != nil {
				mark = found.markShownBy(line)
				continue
			}
			var headerErr error
			found, headerErr = r.readHeader(file, line)
			if headerErr != nil {
				err = headerErr
			}
		}
		if found != nil {
			if mark == unknownMark && separator == ',' {
				mark = pointMark
			}
			return separator, mark, nil
		}
	}
	return 0, mark, err
}

// record is a line of CSV or a row of a worksheet. It is valid until the next is read.
type record struct {
	cells    [][]byte
	line     int
	formulas map[int]string // of a worksheet's cells that have no result, by column
}

// text returns a cell without its quotes, padding and spreadsheet guards.
// Doing this late spares the long JSON cells of an export, which nobody reads.
func (r *record) text(column int) []byte {
	if column >= len(r.cells) {
		return nil
	}
	cell := r.cells[column]
	if len(cell) == 0 || isBare(cell) {
		return cell
	}
	cell = data.CleanText(cell)
	if len(cell) == 0 || cell[0] != '"' && cell[0] != '=' && cell[0] != '\'' {
		return cell
	}
	cell = unquote(cell)
	if bytes.HasPrefix(cell, []byte(`="`)) && bytes.HasSuffix(cell, []byte(`"`)) {
		cell = unquote(cell[1:])
	} else if len(cell) > 1 && cell[0] == '\'' && cell[len(cell)-1] != '\'' {
		cell = data.CleanText(cell[1:])
	}
	return cell
}

// isBare is true of most cells: they begin and end with a letter, a digit or a Chinese character.
func isBare(cell []byte) bool {
	const firstOfHan = 0xe4 // in UTF-8, where it takes three bytes. Every space begins lower.
	first, last := cell[0], cell[len(cell)-1]
	endsInHan := last >= utf8.RuneSelf && len(cell) >= 3 && cell[len(cell)-3] >= firstOfHan
	return (isAlphanumeric(first) || first >= firstOfHan) && (isAlphanumeric(last) || endsInHan)
}

func isAlphanumeric(b byte) bool { return b >= '0' && b <= '9' || isLetter(b) }

func unquote(cell []byte) []byte {
	if len(cell) < 2 || cell[0] != '"' || cell[len(cell)-1] != '"' {
		return cell
	}
	cell = cell[1 : len(cell)-1]
	if bytes.IndexByte(cell, '"') >= 0 {
		cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	}
	return data.CleanText(cell)
}

// filled returns the cells that hold something.
func (r *record) filled() []string {
	var texts []string
	for column := range r.cells {
		if text := r.text(column); len(text) > 0 {
			texts = append(texts, string(text))
		}
	}
	return texts
}

// scanner splits CSV into records. Unlike encoding/csv it bounds a line, ends
// one at a lone CR, knows ="..." and allocates nothing for a row.
type scanner struct {
	file      string
	separator byte
	endsCell  [256]bool

	unread []byte
	atEOF  bool // no text follows
	line   int
	record record
}

func newScanner(file string, separator byte) *scanner {
	s := &scanner{file: file, separator: separator, line: 1}
	s.endsCell[separator], s.endsCell['\n'], s.endsCell['\r'] = true, true, true
	return s
}

// add gives the scanner more text, which it does not change.
func (s *scanner) add(text []byte, atEOF bool) {
	if len(s.unread) > 0 {
		text = append(s.unread, text...)
	}
	s.unread, s.atEOF = text, atEOF
}

// feed visits the records that more text completes, and keeps a copy of what is left.
func (s *scanner) feed(text []byte, atEOF bool, visit func(*record) error) error {
	s.add(text, atEOF)
	for {
		line, err := s.next()
		if line == nil || err != nil {
			s.unread = bytes.Clone(s.unread)
			return err
		}
		if err := visit(line); err != nil {
			return err
		}
	}
}

// next returns nil when the text holds no further whole record.
func (s *scanner) next() (*record, error) {
	// Files joined with cat have a mark before each header.
	s.unread = bytes.TrimPrefix(s.unread, []byte(byteOrderMark))
	if len(s.unread) == 0 {
		return nil, nil
	}
	s.record.cells = s.record.cells[:0]
	var breaks int
	var err error
	length := s.splitUnquoted(s.unread)
	if length == 0 {
		length, breaks, err = s.split(s.unread)
	}
	switch {
	case err != nil:
		return nil, err
	case length > maxLine, length == 0 && len(s.unread) >= maxLine:
		return nil, tooLong(place{s.file, s.line})
	case length == 0:
		return nil, nil
	}
	s.record.line = s.line
	s.unread = s.unread[length:]
	s.line += 1 + breaks
	return &s.record, nil
}

// refill moves what is unread to the start of the buffer, and fills the rest.
// io.ReadFull would hide the difference between a short text and a cut archive.
func refill(buffer, unread []byte, from io.Reader) (filled []byte, atEOF bool, err error) {
	end := copy(buffer, unread)
	for end < len(buffer) && !atEOF {
		n, err := from.Read(buffer[end:])
		atEOF = errors.Is(err, io.EOF)
		if err != nil && !atEOF {
			return nil, false, err
		}
		end += n
	}
	return buffer[:end], atEOF, nil
}

// split finds the cells of the first record in text, and the line breaks
// inside them. The length is 0 when the record may go on past the text.
func (s *scanner) split(text []byte) (length, breaks int, err error) {
	for at := 0; ; at++ {
		start := at
		at = s.skipPadding(text, at)
		inner := 0
		closed := at
		if at < len(text) && text[at] == '"' {
			closed = closingQuote(text, at)
			if closed < 0 {
				if s.atEOF {
					return 0, 0, s.openQuote()
				}
				return 0, 0, nil
			}
			inner = countBreaks(text[at:closed])
			at = closed
		}
		at = s.cellEnd(text, at)
		// A line feed may follow a carriage return.
		if !s.atEOF && at+1 >= len(text) && (at == len(text) || text[at] != '\n') {
			return 0, 0, nil
		}
		// A stray quote that runs over several lines ends at some later cell's opening quote.
		if inner > 0 && len(bytes.TrimSpace(text[closed:at])) > 0 {
			return 0, 0, s.openQuote()
		}
		s.record.cells = append(s.record.cells, text[start:at])
		breaks += inner
		switch {
		case at == len(text):
			return at, breaks, nil
		case text[at] == s.separator:
		case bytes.HasPrefix(text[at:], []byte("\r\n")):
			return at + 2, breaks, nil
		default:
			return at + 1, breaks, nil
		}
	}
}

// splitUnquoted is a quicker split for a line of common length without quotes. For any other it returns 0.
func (s *scanner) splitUnquoted(text []byte) (length int) {
	const longest = 4 << 10
	length = bytes.IndexByte(text[:min(len(text), longest)], '\n') + 1
	if length == 0 {
		return 0
	}
	line := bytes.TrimSuffix(text[:length-1], []byte("\r"))
	if bytes.IndexByte(line, '"') >= 0 || bytes.IndexByte(line, '\r') >= 0 {
		return 0
	}
	cells := s.record.cells
	for end := bytes.IndexByte(line, s.separator); end >= 0; end = bytes.IndexByte(line, s.separator) {
		cells = append(cells, line[:end])
		line = line[end+1:]
	}
	cells = append(cells, line)
	s.record.cells = cells
	return length
}

// skipPadding passes what may stand before a cell's opening quote.
func (s *scanner) skipPadding(text []byte, at int) int {
	for at < len(text) && text[at] != s.separator && (text[at] == ' ' || text[at] == '\t' || text[at] == '=') {
		at++
	}
	return at
}

func (s *scanner) cellEnd(text []byte, at int) int {
	for at < len(text) && !s.endsCell[text[at]] {
		at++
	}
	return at
}

func (s *scanner) openQuote() error {
	at := place{s.file, s.line}
	return data.Fail(data.Failed, data.Say("%s: a quote is opened and not closed.", at.String()), adviceOriginal())
}

// closingQuote returns the position after the quote that closes the one at open, or -1.
func closingQuote(text []byte, open int) int {
	for at := open + 1; at < len(text); at++ {
		if text[at] == '"' {
			at++
			if at == len(text) || text[at] != '"' {
				return at
			}
		}
	}
	return -1
}

func countBreaks(text []byte) int {
	if breaks := countLines(text); breaks > 0 {
		return breaks
	}
	return bytes.Count(text, []byte("\r"))
}
