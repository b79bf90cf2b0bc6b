//go:build unix

package cli

import "golang.org/x/sys/unix"

// canSuspend is false in the process group of the session's leader, as under
// su -c or ssh -t. No shell is there to resume it, so the system ignores the
// request to stop.
func canSuspend() bool {
	session, sessionErr := unix.Getsid(0)
	group, groupErr := unix.Getpgid(0)
	return sessionErr == nil && groupErr == nil && session != group
}
