package cli

import (
	"errors"
	"io"
	"testing"

	"github.com/creack/pty"

	"github.com/alicost/alicost/cli/internal/tty"
)

// Once its other side is closed, a master reads as EIO and a slave as EOF.
func TestBothEndingsOfInputAreReported(t *testing.T) {
	for _, side := range []string{"master", "slave"} {
		read, closed, err := pty.Open()
		if err != nil {
			t.Fatal(err)
		}
		if side == "slave" {
			read, closed = closed, read
		}
		_ = closed.Close()
		reported := make(chan struct{})
		keys := &keyboard{File: read, input: tty.New(read), onEnd: func() { close(reported) }}
		for range 2 {
			if _, err := keys.Read(make([]byte, 1)); !errors.Is(err, io.EOF) || !keys.ended.Load() {
				t.Fatalf("the %s read as %v", side, err)
			}
		}
		<-reported
		_ = read.Close()
	}
}
