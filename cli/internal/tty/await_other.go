//go:build !unix

package tty

import (
	"os"
	"time"
)

// Bubble Tea reads a Windows console by its events, and not through this package.
const canAwaitInput = false

func awaitInput(*os.File, time.Duration) bool { return false }
