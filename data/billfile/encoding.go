package billfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	byteOrderMark = "\ufeff"
	headSize      = 256 << 10 // what is looked at to tell a text's format
)

func (r *reading) readText(file stream, raw *bufio.Reader) error {
	decoded := &textDecoder{raw: raw, named: r.encoding}
	text := bufio.NewReaderSize(decoded, headSize)
	head, err := peek(text, headSize)
	if err != nil {
		return err
	}
	from := origin{facts: facts{file: file.name}, decoder: decoded}
	if file.random != nil {
		from.size = file.random.Size()
	}
	if jsonStart.Match(head) {
		return r.readJSON(from, text)
	}
	return r.readCSV(from, text, head)
}

// textDecoder turns UTF-16 and code pages into UTF-8. It decides at the first
// byte that is not ASCII, which in an English file may come late.
type textDecoder struct {
	raw      *bufio.Reader
	decided  io.Reader
	begun    bool
	last     byte              // of the ASCII read so far
	named    encoding.Encoding // by the user, or nil
	codePage encoding.Encoding // the one in use; nil for UTF-8 and UTF-16
}

func (d *textDecoder) Read(p []byte) (int, error) {
	if d.decided != nil {
		return d.decided.Read(p)
	}
	ahead, err := peek(d.raw, d.raw.Size())
	if err != nil {
		return 0, err
	}
	if !d.begun {
		d.begun = true
		d.decided = d.marked(ahead)
		if d.decided != nil {
			return d.decided.Read(p)
		}
	}
	if plain := asciiLength(ahead[:min(len(ahead), len(p))]); plain > 0 {
		d.last = ahead[plain-1]
		return d.raw.Read(p[:plain])
	}
	d.decided = d.raw
	if !isMostlyUTF8(ahead) {
		d.codePage = guessCodePage(ahead, d.last)
		d.decided = d.codePage.NewDecoder().Reader(d.raw)
	}
	return d.decided.Read(p)
}

// asciiLength counts the bytes before the first that is not ASCII, eight at a time.
func asciiLength(text []byte) (length int) {
	const topBits = 0x8080808080808080
	for length+8 <= len(text) && binary.LittleEndian.Uint64(text[length:])&topBits == 0 {
		length += 8
	}
	for length < len(text) && text[length] < utf8.RuneSelf {
		length++
	}
	return length
}

// marked returns a reader for a text whose start shows its encoding or whose user names it, or nil.
func (d *textDecoder) marked(head []byte) io.Reader {
	if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		return d.raw
	}
	// Without a mark, the zero bytes of its ASCII give UTF-16 away.
	var zeros [2]int
	head = head[:min(len(head), 1024)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	order := unicode.LittleEndian
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")), bytes.HasPrefix(head, []byte("\xfe\xff")):
	case zeros[1] > len(head)/16 && zeros[1] > 4*zeros[0]:
	case zeros[0] > len(head)/16 && zeros[0] > 4*zeros[1]:
		order = unicode.BigEndian
	case d.named != nil:
		d.codePage = d.named
		return d.named.NewDecoder().Reader(d.raw)
	default:
		return nil
	}
	return transform.NewReader(d.raw, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
}

// isMostlyUTF8 forgives a stray byte, which is then reported with its line.
func isMostlyUTF8(text []byte) bool {
	valid, invalid := 0, 0
	for len(text) > 0 && utf8.FullRune(text) {
		char, size := utf8.DecodeRune(text)
		switch {
		case size > 1:
			valid++
		case char == utf8.RuneError:
			invalid++
		}
		text = text[size:]
	}
	return invalid*4 <= valid
}
