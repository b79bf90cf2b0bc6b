package billfile

import (
	"bytes"
	"io"
)

// tokenBound keeps a decoder from buffering without end, and counts lines.
// Its user resets sinceToken whenever the decoder has made progress.
type tokenBound struct {
	reader     io.Reader
	at         place
	sinceToken int
	putBack    []byte
}

func (b *tokenBound) Read(p []byte) (int, error) {
	if len(b.putBack) > 0 {
		n := copy(p, b.putBack)
		b.putBack = b.putBack[n:]
		b.at.line += countLines(p[:n])
		return n, nil
	}
	if b.sinceToken > maxLine {
		return 0, tooLong(b.at)
	}
	n, err := b.reader.Read(p[:min(len(p), 64<<10)])
	b.sinceToken += n
	b.at.line += countLines(p[:n])
	return n, err
}

// unread hands back what a decoder had read ahead.
func (b *tokenBound) unread(ahead []byte) {
	b.putBack = append(bytes.Clone(ahead), b.putBack...)
	b.at.line -= countLines(ahead)
}

func countLines(text []byte) int { return bytes.Count(text, []byte("\n")) }
