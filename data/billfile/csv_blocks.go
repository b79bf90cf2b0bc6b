package billfile

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"

	"github.com/alicost/alicost/data/internal/guard"
	"github.com/alicost/alicost/data/internal/room"
)

// Blocks double in size, so that a small file takes little memory.
const (
	firstBlock   = 4 << 10
	largestBlock = 8 << 20
	mostWorkers  = 6 // more would wait for the one goroutine that joins their rows
)

// readBlocks takes a worker's rows where its guess proves right, and otherwise reads the block line by line.
func (s *sheet) readBlocks(text io.Reader, separator byte) error {
	blocks := &blockReader{from: text, sheet: s, separator: separator}
	defer blocks.stop()
	lines := newScanner(s.file, separator)
	for read := 0; ; {
		b := blocks.next()
		isLast := errors.Is(b.err, io.EOF)
		if len(lines.unread) == 0 && b.rows != nil && b.rows.header == s.header {
			s.sum = s.sum.Add(b.rows.sum)
			s.rows.append(b.rows.rows, lines.line-1)
			lines.line += b.lines
		} else if err := lines.feed(b.text, isLast, s.add); err != nil {
			return err
		}
		if isLast {
			return nil
		}
		if b.err != nil {
			return b.err
		}
		read += len(b.text)
		s.expectRows(read)
		blocks.release(b)
	}
}

// block is a stretch of a CSV file that ends with a line, if it has any line end.
type block struct {
	text []byte
	err  error // what stopped the reading after the text; io.EOF at the end

	// A worker reads the text on the guess that it begins with a row and holds nothing else.
	done  chan struct{} // nil without a worker
	rows  *sheet        // nil where the guess has failed
	lines int
}

// blockReader reads ahead of a sheet, so that the other processors can turn text into rows. Only
// they run beside the caller, and they share nothing with it that changes.
type blockReader struct {
	from      io.Reader
	sheet     *sheet
	separator byte

	size   int
	rest   []byte // read, and in no block yet
	ended  bool
	ahead  []*block
	spares [][]byte
}

// next returns the blocks in order. The text of one is valid until it is given to release.
func (r *blockReader) next() *block {
	workers := min(runtime.GOMAXPROCS(0), mostWorkers)
	isShared := workers > 1 && r.sheet.width > 0
	for !r.ended && (len(r.ahead) == 0 || isShared && len(r.ahead) <= workers) {
		b := r.read()
		if isShared {
			b.begin(r.sheet.blank(), r.separator)
		}
		r.ahead = append(r.ahead, b)
	}
	b := r.ahead[0]
	r.ahead = slices.Delete(r.ahead, 0, 1)
	b.wait()
	return b
}

func (r *blockReader) release(b *block) { r.spares = append(r.spares, b.text) }

// stop waits for the workers.
func (r *blockReader) stop() {
	for _, b := range r.ahead {
		b.wait()
	}
}

func (r *blockReader) read() *block {
	r.size = min(max(2*r.size, firstBlock), largestBlock)
	var buffer []byte
	if last := len(r.spares) - 1; last >= 0 {
		buffer, r.spares = r.spares[last], r.spares[:last]
	}
	if cap(buffer) < r.size {
		buffer = make([]byte, r.size)
	}
	text, atEOF, err := refill(buffer[:r.size], r.rest, r.from)
	if atEOF {
		err = io.EOF
	}
	r.ended = err != nil
	end := bytes.LastIndexByte(text, '\n') + 1
	if r.ended || end == 0 {
		end = len(text)
	}
	r.rest = append(r.rest[:0], text[end:]...)
	return &block{text: text[:end], err: err}
}

func (b *block) begin(rows *sheet, separator byte) {
	b.done = make(chan struct{})
	go func() {
		defer close(b.done)
		// What fails here fails again when the text is read in its turn, where its line is known.
		if guard.Do(func() error { return b.readRows(rows, separator) }) == nil {
			b.rows = rows
		}
	}()
}

func (b *block) wait() {
	if b.done != nil {
		<-b.done
	}
}

var errNotOnlyRows = errors.New("the block holds something other than whole rows")

func (b *block) readRows(rows *sheet, separator byte) error {
	lines := newScanner(rows.file, separator)
	lines.add(b.text, false)
	room.Expect(&rows.rows.Builder, min(countLines(b.text), len(b.text)/rows.width))
	for len(lines.unread) > 0 {
		line, err := lines.next()
		if err != nil || line == nil || !rows.isNamed(line) || !rows.fits(line) {
			return errNotOnlyRows
		}
		if err := rows.addRow(line); err != nil {
			return err
		}
	}
	b.lines = lines.line - 1
	return nil
}

// expectRows guesses the rows of a whole file from those of its first bytes, but never far ahead of them.
func (s *sheet) expectRows(read int) {
	if s.rows == nil {
		return
	}
	const mostGrowth, margin = 16, 1.05
	growth := min(margin*float64(s.size)/float64(read), mostGrowth)
	room.Expect(&s.rows.Builder, int(growth*float64(s.rows.Len())))
}

// blank returns a sheet for some later rows of this one. It has no reading, which is not safe to share.
func (s *sheet) blank() *sheet {
	return &sheet{origin: s.origin, header: s.header, marker: s.marker, width: s.width, rows: &collector{hasher: s.hasher}}
}
