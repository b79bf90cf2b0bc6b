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
	// tailWait is how long the rest of a sequence may take.
	tailWait = 2 * time.Second

	escape = "\x1b"
	// escapeKey is that key in a form for which Bubble Tea does not wait again.
	escapeKey  = "\x1b[27u"
	pasteStart = "\x1b[200~"
	pasteEnd   = "\x1b[201~"
)

// These know keys and the replies to alicost's questions. A reply in the form of a string is never
// asked for, and would begin like esc and then ] or P, which people type.
var (
	unfinished = regexp.MustCompile(`\x1b(\[[0-?]{0,64}|\[\?[0-9;]{1,64}\$|\[\[|O)?$`)
	// A whole tail is none that fingers would send at once, as they might [[ or [d.
	wholeTail = regexp.MustCompile(`^(\[[0-?]+\$?[@-~]|\[[A-HZ]|\[\[[A-E]|O[A-HP-S])`)
	tailSoFar = regexp.MustCompile(`^(\[[0-?]*\$?|\[\[|O)$`)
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

// Read blocks only for the first byte and for escapeWait, so that Bubble Tea can stop reading.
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
	if j.now().Sub(j.lastInput) > tailWait && !j.inPaste {
		j.held, j.afterEscape = nil, false
	}
	if j.afterEscape {
		piece = j.restOfTail(piece)
		if wholeTail.Match(piece) || len(piece) > 2 && tailSoFar.Match(piece) {
			j.held = []byte(escape)
		}
	}
	j.take(piece)
	if string(j.held) == escape && !j.inPaste {
		j.settleEscape()
	}
	j.lastInput = j.now()
	return err
}

// settleEscape takes the held escape byte for the key, unless a tail follows at once.
func (j *joiner) settleEscape() {
	piece := j.restOfTail(j.readSoon())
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

// readSoon returns what comes within escapeWait. An error will come again at the next read.
func (j *joiner) readSoon() []byte {
	if !j.hasInput(escapeWait) {
		return nil
	}
	piece, _ := j.read()
	return piece
}

// restOfTail gives what may be the start of a tail a moment to go on, since [ is also a key.
func (j *joiner) restOfTail(piece []byte) []byte {
	for tailSoFar.Match(piece) {
		more := j.readSoon()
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
