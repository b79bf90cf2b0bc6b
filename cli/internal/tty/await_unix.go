//go:build unix

package tty

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

const canAwaitInput = true

// awaitInput reports whether there is something to read in time. It selects, as macOS cannot poll a terminal.
func awaitInput(in *os.File, within time.Duration) bool {
	fd := int(in.Fd())
	for end := time.Now().Add(within); fd < unix.FD_SETSIZE; {
		var readable unix.FdSet
		readable.Set(fd)
		left := unix.NsecToTimeval(max(0, time.Until(end)).Nanoseconds())
		if n, err := unix.Select(fd+1, &readable, nil, nil, &left); !errors.Is(err, unix.EINTR) {
			return n > 0
		}
	}
	return false
}
