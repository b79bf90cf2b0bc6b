//go:build unix

package credentials

import (
	"os/exec"
	"syscall"
)

// startApart starts the command in a session of its own, where it cannot open
// the terminal. Calling stop ends whatever it has left running.
func startApart(command *exec.Cmd) (stop func(), err error) {
	command.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	return func() { _ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }, command.Start()
}
