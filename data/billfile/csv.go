package billfile

import (
	"bytes"
	"errors"
	"io"

	"github.com/alicost/alicost/data"
)

func (r *reading) readCSV(from origin, text io.Reader, head []byte) error {
	separator, mark, err := r.sniffDialect(from.file, head)
	if err != nil {
		return err
	}
	from.mark = mark
	rows := &sheet{reading: r, origin: from}
	lines := newScanner(from.file, text, separator)
	for {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			return rows.finish()
		}
		if err == nil {
			err = rows.add(&line)
		}
		if err != nil {
			return err
		}
	}
}

// sniffDialect finds the separator under which the text has a bill's header,
// and the decimal mark that the first amounts show.
func (r *reading) sniffDialect(file string, head []byte) (separator byte, mark decimalMark, err error) {
	err = errNotABill
	for _, separator := range []byte(",\t;|") {
		lines := newScanner(file, bytes.NewReader(head), separator)
		var found *header
		for mark == unknownMark {
			line, scanErr := lines.next()
			if scanErr != nil {
				break
			}
			if found != nil {
				mark = found.markShownBy(&line)
				continue
			}
			var headerErr error
			found, headerErr = r.readHeader(file, &line)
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
	cell := data.CleanText(r.cells[column])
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
	reader    io.Reader
	separator byte
	endsCell  [256]bool

	buffer, unread []byte
	atEOF          bool
	line           int
	cells          [][]byte
}

func newScanner(file string, reader io.Reader, separator byte) *scanner {
	s := &scanner{file: file, reader: reader, separator: separator, buffer: make([]byte, 64<<10), line: 1}
	s.endsCell[separator], s.endsCell['\n'], s.endsCell['\r'] = true, true, true
	return s
}

func (s *scanner) next() (record, error) {
	for {
		// Files joined with cat have a mark before each header.
		s.unread = bytes.TrimPrefix(s.unread, []byte(byteOrderMark))
		if len(s.unread) == 0 && s.atEOF {
			return record{}, io.EOF
		}
		length, breaks, err := s.split(s.unread)
		if err != nil {
			return record{}, err
		}
		if length > 0 {
			found := record{cells: s.cells, line: s.line}
			s.unread = s.unread[length:]
			s.line += 1 + breaks
			return found, nil
		}
		if err := s.fill(); err != nil {
			return record{}, err
		}
	}
}

func (s *scanner) fill() error {
	if len(s.unread) == len(s.buffer) {
		if len(s.buffer) >= maxLine {
			return tooLong(place{s.file, s.line})
		}
		s.buffer = make([]byte, 2*len(s.buffer))
	}
	var err error
	s.unread, s.atEOF, err = refill(s.buffer, s.unread, s.reader)
	return err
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
	s.cells = s.cells[:0]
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
		if !s.atEOF && at+1 >= len(text) {
			return 0, 0, nil
		}
		// A stray quote that runs over several lines ends at some later cell's opening quote.
		if inner > 0 && len(bytes.TrimSpace(text[closed:at])) > 0 {
			return 0, 0, s.openQuote()
		}
		s.cells = append(s.cells, text[start:at])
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
