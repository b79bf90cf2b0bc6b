// Package tty stands between Bubble Tea and a terminal at the far end of a slow link, where
// one key may arrive in pieces, and a reply after the program has ended.
package tty

import (
	"io"
	"os"
	"time"
)

// Terminal is the two directions of one terminal.
type Terminal struct {
	in        *os.File
	keys      joiner
	questions questions
}

// New returns the terminal whose input is the file.
func New(in *os.File) *Terminal {
	hasInput := func(within time.Duration) bool { return awaitInput(in, within) }
	return &Terminal{in: in, keys: joiner{in: in, hasInput: hasInput, now: time.Now}}
}

// Read returns whole keys and replies. It returns nothing, and no error, for a piece of one.
func (t *Terminal) Read(buffer []byte) (int, error) {
	n, err := t.keys.Read(buffer)
	t.questions.hear(buffer[:n])
	return n, err
}

// File is what Bubble Tea needs of an output in order to treat it as a terminal.
type File interface {
	io.ReadWriteCloser
	Fd() uintptr
}

// Output returns the file, with the questions that are written to it counted.
func (t *Terminal) Output(out File) File { return output{out, &t.questions} }
