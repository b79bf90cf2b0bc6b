package cli

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/alicost/alicost/cli/internal/doctor"
	"github.com/alicost/alicost/cli/internal/doctor/assumptions"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/ui"
)

func (a *app) doctorCommand() *cobra.Command {
	var tryAssumptions bool
	command := &cobra.Command{
		Use:     "doctor",
		Short:   "Check credentials, permissions, clock, cache and terminal, and say how to mend each",
		Example: "  alicost doctor --profile prod\n  alicost doctor --assumptions",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if tryAssumptions {
				return a.doctorAssumptions(command.Context())
			}
			return a.doctor(command.Context())
		},
	}
	command.Flags().BoolVar(&tryAssumptions, "assumptions", false,
		"try what alicost assumes of the service on this account, and print nothing private")
	return command
}

func (a *app) doctor(ctx context.Context) error {
	c, err := a.connect(a.options)
	var notices []data.Phrase
	if c.credentials != nil {
		notices = c.credentials.Notices()
	}
	found := doctor.Run(ctx, doctor.Subject{
		Notices:        notices,
		Credentials:    c.credentials,
		CredentialsErr: err,
		Source:         c.source,
		CacheDir:       a.cacheDir(),
		Terminal:       describeTerminal(),
		Now:            time.Now(),
	})
	for _, check := range found.Checks {
		a.printDoctorCheck(check)
	}
	fmt.Fprintf(a.stdout, "\n%s\n%s\n", a.look.T("The smallest read-only RAM policy for alicost:"), found.Policy)
	if found.Failed() {
		return exitCode(exitFailed)
	}
	return nil
}

func describeTerminal() doctor.Terminal {
	width, height, _ := term.GetSize(int(os.Stdout.Fd()))
	return doctor.Terminal{
		IsTTY:   isTerminal(os.Stdout),
		Width:   width,
		Height:  height,
		Term:    os.Getenv("TERM"),
		Locale:  locale("LC_CTYPE"),
		UTF8:    isUTF8Locale(),
		NoColor: os.Getenv("NO_COLOR") != "",
		Tmux:    multiplexer() == "tmux",
		Screen:  multiplexer() == "screen",
	}
}

func (a *app) printDoctorCheck(check doctor.Check) {
	const markWidth = 9
	look := a.look
	marks := map[doctor.Status]string{
		doctor.OK:      look.T("ok"),
		doctor.Warning: look.T("warning"),
		doctor.Failed:  look.T("FAILED"),
		doctor.Skipped: look.T("skipped"),
	}
	fmt.Fprintln(a.stdout, ui.Left(marks[check.Status], markWidth)+look.Say(check.Name)+": "+look.Say(check.Finding))
	for _, more := range []string{look.Say(check.Fix), ui.Clean(check.Reference)} {
		if more != "" {
			fmt.Fprintln(a.stdout, strings.Repeat(" ", markWidth)+more)
		}
	}
}

func (a *app) doctorAssumptions(ctx context.Context) error {
	c, err := a.connect(a.options)
	if err != nil {
		return assumptions.Unreachable(err)
	}
	if c.source == nil {
		return data.Fail(data.BadInput, data.Say("Assumptions can only be tried on the service."),
			data.Say("Leave out --offline."))
	}
	limit := strconv.Itoa(assumptions.MaxRequests)
	a.warn(a.look.T("Sending at most %s read-only requests. This can take a few minutes.", limit))
	options := assumptions.Options{Source: c.source, Now: time.Now(), QPS: a.options.qps, Wait: a.options.timeout}
	report, err := assumptions.Run(ctx, options)
	if err != nil {
		return err
	}
	fmt.Fprint(a.stdout, report.Text(a.look.Say))
	return nil
}
