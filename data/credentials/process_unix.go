//go:build unix

package credentials

import (
	"os/exec"
	"syscall"
)

// startDetached starts the command in a session of its own, where it cannot open
// the terminal. Calling stop ends whatever it has left running.
func startDetached(command *exec.Cmd) (stop func(), err error) {
	command.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if err := command.Start(); err != nil {
		return nil, err
	}
	return func() { _ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }, nil
}
