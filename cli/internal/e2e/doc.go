// Package e2e tests the built program from outside: as a command, in a
// pseudo-terminal and, with the jumphost build tag, through sshd, tmux and a proxy.
package e2e
