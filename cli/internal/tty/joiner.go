package tty

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"time"
	"unicode/utf8"
)

const (
	// escapeWait is how long an escape byte may be the start of a sequence, before it is the key.
	escapeWait = 100 * time.Millisecond
	// pieceWait is how long typed keys are held for being a possible part of a tail.
	pieceWait = 700 * time.Millisecond
	// doubtWait is how long after the escape key that is done. Later on, [ must act promptly.
	doubtWait = time.Second
	// tailWait is how long the rest of a sequence may take.
	tailWait = 2 * time.Second

	escape = "\x1b"
	// escapeKey is that key in a form for which Bubble Tea does not wait again.
	escapeKey  = "\x1b[27u"
	pasteStart = "\x1b[200~"
	pasteEnd   = "\x1b[201~"
)

// A key's number is that of a function key, of a Latin or Cyrillic letter, of a paste's bracket, or of the keypad.
const (
	keyNumber = `(\d{1,2}|[12]\d{2,3}|57\d{1,3})([;:]\d{0,4}){0,4}`
	replyBody = `\?[\d;]{0,64}`
)

// These know keys and the replies to alicost's questions. A reply in the form of a string is never
// asked for, and would begin like esc and then ] or P, which people type.
var (
	unfinished = regexp.MustCompile(`\x1b(\[[0-?]{0,64}|\[\?[0-9;]{1,64}\$|\[\[|O)?$`)
	// A tail is what follows the escape byte. Whatever is none, as [d or [5q, was typed.
	wholeTail = regexp.MustCompile(`^(O[A-HP-S]|\[([A-HPQSZ]|\[[A-E]|1;[\d:]{1,5}[A-HP-S]|` +
		keyNumber + `[~u^$@]|` + replyBody + `([cu]|\$y)))`)
	tailSoFar = regexp.MustCompile(`^(O|\[(\[|` + keyNumber + `|` + replyBody + `\$?)?)$`)
)

// joiner passes input on in whole sequences. Bubble Tea gives up on one after 50 ms, and takes
// the rest for keys.
type joiner struct {
	in       io.Reader
	hasInput func(within time.Duration) bool
	now      func() time.Time

	ready []byte // whole, and not yet read
	held  []byte // the start of a sequence or of a character
	// afterEscape says that the last byte was passed on as the escape key, and may yet have a tail.
	afterEscape bool
	inPaste     bool
	lastInput   time.Time
}

// Read blocks only for the first byte and for what may go on with it, so that Bubble Tea can stop reading.
func (j *joiner) Read(buffer []byte) (n int, err error) {
	if len(j.ready) == 0 {
		err = j.fill()
	}
	n = copy(buffer, j.ready)
	j.ready = j.ready[n:]
	return n, err
}

func (j *joiner) fill() error {
	piece, err := j.read()
	silence := j.now().Sub(j.lastInput)
	switch {
	case j.inPaste:
	case silence > tailWait:
		j.held = nil
	case j.afterEscape && silence > doubtWait:
		piece = j.join(nil, piece, escapeWait)
	case j.afterEscape:
		piece = j.join(nil, piece, pieceWait)
	case bytes.HasPrefix(j.held, []byte(escape)):
		piece = j.join(j.held[1:], piece, pieceWait)
	}
	j.take(piece)
	if string(j.held) == escape && !j.inPaste {
		j.settleEscape()
	}
	j.lastInput = j.now()
	return err
}

// join returns the sequence of which a piece is a later part, or else the piece as it was typed.
// The start came with the escape byte, and so is never keys.
func (j *joiner) join(start, piece []byte, wait time.Duration) []byte {
	// Fingers do not send more at once.
	const mostTyped = 2
	j.held = nil
	tail := slices.Concat(start, piece)
	if len(piece) > mostTyped && tailSoFar.Match(tail) {
		return slices.Concat([]byte(escape), tail)
	}
	if tail = j.restOfTail(tail, wait); wholeTail.Match(tail) {
		return slices.Concat([]byte(escape), tail)
	}
	return tail[len(start):]
}

// settleEscape takes the held escape byte for the key, unless a tail follows at once.
func (j *joiner) settleEscape() {
	piece := j.restOfTail(j.readWithin(escapeWait), escapeWait)
	if !wholeTail.Match(piece) && !tailSoFar.Match(piece) {
		j.held = []byte(escapeKey)
	}
	j.take(piece)
	j.afterEscape = len(piece) == 0
	// A key that is held down must not keep the read from returning.
	if string(j.held) == escape && !j.inPaste {
		j.held = nil
		j.take([]byte(escapeKey))
		j.afterEscape = true
	}
}

func (j *joiner) read() ([]byte, error) {
	// All that it leads to must fit Bubble Tea's buffer, which would not ask for a remainder.
	piece := make([]byte, 512)
	n, err := j.in.Read(piece)
	return piece[:n], err
}

// readWithin returns what comes in time. An error will come again at the next read.
func (j *joiner) readWithin(wait time.Duration) []byte {
	if !j.hasInput(wait) {
		return nil
	}
	piece, _ := j.read()
	return piece
}

// restOfTail gives what may be the start of a tail a moment to go on, since [ is also a key.
func (j *joiner) restOfTail(piece []byte, wait time.Duration) []byte {
	for tailSoFar.Match(piece) {
		more := j.readWithin(wait)
		if len(more) == 0 {
			break
		}
		piece = append(piece, more...)
	}
	return piece
}

// take adds a piece to what is held, and passes on all but an unfinished end.
func (j *joiner) take(piece []byte) {
	all := slices.Concat(j.held, piece)
	whole := len(all)
	if at := unfinished.FindIndex(all); at != nil {
		whole = at[0]
	}
	for at := max(0, len(all)-utf8.UTFMax); at < whole; at++ {
		if !utf8.FullRune(all[at:]) {
			whole = at
		}
	}
	if start, end := bytes.LastIndex(all, []byte(pasteStart)), bytes.LastIndex(all, []byte(pasteEnd)); start != end {
		j.inPaste = start > end
	}
	j.ready = append(j.ready, all[:whole]...)
	j.held, j.afterEscape = all[whole:], false
}
