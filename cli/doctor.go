package cli

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/alicost/alicost/cli/internal/doctor"
	"github.com/alicost/alicost/ui"
)

func (a *app) doctorCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "doctor",
		Short:   "Check credentials, permissions, clock, cache and terminal, and say how to mend each",
		Example: "  alicost doctor --profile prod",
		Args:    cobra.NoArgs,
		RunE:    func(command *cobra.Command, _ []string) error { return a.doctor(command.Context()) },
	}
}

func (a *app) doctor(ctx context.Context) error {
	c, err := a.connect(a.options)
	width, height, _ := term.GetSize(int(os.Stdout.Fd()))
	found := doctor.Run(ctx, doctor.Subject{
		Credentials: c.credentials, CredentialsErr: err, Source: c.source, CacheDir: a.cacheDir(), Now: time.Now(),
		Terminal: doctor.Terminal{IsTTY: isTerminal(os.Stdout), Width: width, Height: height, Term: os.Getenv("TERM"), Locale: locale("LC_CTYPE"),
			UTF8: isUTF8Locale(), NoColor: os.Getenv("NO_COLOR") != "", Tmux: multiplexer() == "tmux", Screen: multiplexer() == "screen"},
	})
	look := a.look
	marks := map[doctor.Status]string{doctor.OK: look.T("ok"), doctor.Warning: look.T("warning"), doctor.Failed: look.T("FAILED"), doctor.Skipped: look.T("skipped")}
	const markWidth = 9
	for _, check := range found.Checks {
		fmt.Fprintln(a.stdout, ui.Left(marks[check.Status], markWidth)+look.Say(check.Name)+": "+look.Say(check.Finding))
		for _, more := range []string{look.Say(check.Fix), ui.Clean(check.Reference)} {
			if more != "" {
				fmt.Fprintln(a.stdout, strings.Repeat(" ", markWidth)+more)
			}
		}
	}
	fmt.Fprintf(a.stdout, "\n%s\n%s\n", look.T("The smallest read-only RAM policy for alicost:"), found.Policy)
	if found.Failed() {
		return exitCode(exitFailed)
	}
	return nil
}
