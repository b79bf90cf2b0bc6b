// Package cli holds alicost's commands, and wires its parts together.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"sync"
	"syscall"

	"github.com/alicost/alicost/cli/internal/config"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// The exit codes.
const (
	exitComplete = 0
	exitFailed   = 1
	exitUsage    = 2
	exitAlert    = 3
)

// version is set by the release build.
var version = ""

// exitCode ends a command that has already said all there is to say.
type exitCode int

func (e exitCode) Error() string { return fmt.Sprintf("exit code %d", int(e)) }

// app is one run of the program.
type app struct {
	stdout, stderr io.Writer
	home           string
	// transport carries the calls to the service. nil is the network.
	transport http.RoundTripper

	args     []string
	options  options
	config   config.File
	settings settings
	look     views.Look
	log      *slog.Logger
	// isPreparing says that the flags were parsed, and the reading of settings has begun.
	isPreparing bool
	// started says that the command line was understood, so that a later error
	// is no usage error by default.
	started bool
	// isQuitting says that a person has ended the run, and waits for the prompt.
	isQuitting bool

	closing sync.Mutex
	closers []func()
}

// Main runs the command line and returns its exit code.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	home, _ := os.UserHomeDir()
	a := &app{stdout: os.Stdout, stderr: os.Stderr, home: home, log: slog.New(slog.DiscardHandler)}
	a.look = views.Look{Look: ui.NewLook(ui.Mono, localeLanguage(), false)}
	defer a.close()
	err := a.execute(ctx, os.Args[1:])
	if ctx.Err() != nil {
		a.isQuitting = true
		err = data.Fail(data.Failed, data.Say("Stopped before the end."), data.Phrase{})
	}
	return a.conclude(err)
}

// execute runs the command that the words after alicost name.
func (a *app) execute(ctx context.Context, args []string) error {
	a.args = args
	root := a.rootCommand()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if err == nil || a.started {
		return err
	}
	a.look.Language = a.chosenLanguage()
	if a.isPreparing {
		return err
	}
	return a.explainUsage(command, err)
}

func (a *app) conclude(err error) int {
	if err == nil {
		return exitComplete
	}
	if code, isCode := errors.AsType[exitCode](err); isCode {
		return int(code)
	}
	a.printError(err)
	if _, isOurs := errors.AsType[*data.Error](err); !isOurs && !a.started {
		fmt.Fprintln(a.stderr, a.look.T("See alicost --help."))
		return exitUsage
	}
	if data.KindOf(err) == data.BadInput {
		return exitUsage
	}
	return exitFailed
}

func (a *app) printError(err error) {
	cause, advice, reference := a.look.Problem(err)
	lines := []string{"alicost: " + cause}
	if placed, found := errors.AsType[*placedError](err); found {
		lines[0] = "alicost: " + ui.Clean(placed.place) + ": " + cause
		if syntax, found := errors.AsType[*query.SyntaxError](err); found {
			runes := []rune(placed.text)
			column := func(at int) int { return ui.Width(ui.Clean(string(runes[:min(at, len(runes))]))) }
			start, end := column(syntax.Start), column(syntax.End)
			carets := strings.Repeat(" ", start) + strings.Repeat("^", max(1, end-start))
			lines = append(lines, "  "+ui.Clean(placed.text), "  "+carets)
		}
	}
	for _, line := range append(lines, advice, reference) {
		if line != "" {
			fmt.Fprintln(a.stderr, line)
		}
	}
}

// placedError is a mistake in a setting, with where the setting came from.
type placedError struct {
	place, text string
	err         error
}

func (e *placedError) Error() string { return e.place + ": " + e.err.Error() }

func (e *placedError) Unwrap() error { return e.err }

func (a *app) warn(text string) { fmt.Fprintln(a.stderr, "alicost: "+text) }

func (a *app) warnAll(notices []data.Phrase) {
	for _, notice := range notices {
		a.warn(a.look.Say(notice))
	}
}

// atExit registers work for the end of the run. The last comes first.
func (a *app) atExit(closer func()) {
	a.closing.Lock()
	defer a.closing.Unlock()
	a.closers = append(a.closers, closer)
}

func (a *app) close() {
	a.closing.Lock()
	defer a.closing.Unlock()
	for i := len(a.closers) - 1; i >= 0; i-- {
		a.closers[i]()
	}
	a.closers = nil
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, found := debug.ReadBuildInfo(); found && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "dev"
}
