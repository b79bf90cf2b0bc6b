package focus

import (
	"bufio"
	"io"
	"strings"
	"time"

	"github.com/alicost/alicost/views/export"
)

// csvWriter writes for programs: with no byte-order mark, and with IDs bare. It
// quotes cells itself, so that a text that repeats is examined once.
type csvWriter struct {
	out      *bufio.Writer
	cells    []memo // for each column
	instants map[int64]string
	line     []byte
}

func newCSVWriter(to io.Writer) *csvWriter {
	const bufferBytes = 256 << 10
	w := &csvWriter{out: bufio.NewWriterSize(to, bufferBytes), instants: map[int64]string{}}
	var names []string
	for _, c := range columns {
		names = append(names, c.name)
		w.cells = append(w.cells, newMemo(csvCell))
	}
	// A buffered writer keeps its first error.
	_, _ = w.out.WriteString(strings.Join(names, ",") + "\n")
	return w
}

func csvCell(text string) string {
	text = export.CSVText(text)
	if strings.ContainsAny(text, `",`) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func (w *csvWriter) write(r *row) error {
	w.line = w.line[:0]
	for i := range columns {
		w.line = append(w.line, w.cell(i, r)...)
		w.line = append(w.line, ',')
	}
	w.line[len(w.line)-1] = '\n'
	_, err := w.out.Write(w.line)
	return err
}

func (w *csvWriter) cell(i int, r *row) string {
	c := &columns[i]
	switch {
	case c.text != nil:
		return w.cells[i].of(c.text(r))
	case c.instant != nil:
		return w.instant(c.instant(r))
	}
	if number, known := c.number(r); known {
		return number.String()
	}
	return ""
}

func (w *csvWriter) instant(t time.Time) string {
	text, found := w.instants[t.Unix()]
	if !found {
		text = t.UTC().Format(time.RFC3339)
		w.instants[t.Unix()] = text
	}
	return text
}

func (w *csvWriter) finish() error { return w.out.Flush() }
