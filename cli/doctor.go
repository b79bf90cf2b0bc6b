package cli

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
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
		Short:   "Check credentials, permissions, clock, cache, terminal and filters, and say how to mend each",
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
	accounts := a.options.eachProfile()
	reports := make([]doctor.Report, len(accounts))
	var checking sync.WaitGroup
	for i, o := range accounts {
		subject := a.doctorSubject(o)
		checking.Go(func() { reports[i] = doctor.Run(ctx, subject) })
	}
	checking.Wait()
	// The checks of this machine come last, and are the same for every account.
	var ofMachine []doctor.Check
	for i, found := range reports {
		at := slices.IndexFunc(found.Checks, func(c doctor.Check) bool { return c.ID == "cache" })
		ofMachine = found.Checks[at:]
		if len(accounts) > 1 {
			fmt.Fprintln(a.stdout, "profile "+ui.Clean(accounts[i].profile))
		}
		a.printDoctorChecks(found.Checks[:at])
		if len(accounts) > 1 {
			fmt.Fprintln(a.stdout)
		}
	}
	a.printDoctorChecks(ofMachine)
	filters := doctor.Report{Checks: a.tryFilters(ctx)}
	a.printDoctorChecks(filters.Checks)
	fmt.Fprintf(a.stdout, "\n%s\n%s\n", a.look.T("The smallest read-only RAM policy for alicost:"), reports[0].Policy)
	if slices.ContainsFunc(append(reports, filters), doctor.Report.Failed) {
		return exitCode(exitFailed)
	}
	return nil
}

func (a *app) doctorSubject(o options) doctor.Subject {
	c, err := a.connect(o)
	var notices []data.Phrase
	if c.credentials != nil {
		notices = c.credentials.Notices()
	}
	return doctor.Subject{
		Notices:        notices,
		Credentials:    c.credentials,
		CredentialsErr: err,
		Source:         c.source,
		CacheDir:       a.cacheDir(),
		Terminal:       describeTerminal(),
		Now:            time.Now(),
	}
}

func (a *app) printDoctorChecks(checks []doctor.Check) {
	for _, check := range checks {
		a.printDoctorCheck(check)
	}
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
	accounts := a.options.eachProfile()
	if len(accounts) > 1 {
		return data.Fail(data.BadInput, data.Say("Assumptions are tried on one account."), data.Say("Choose one with --profile."))
	}
	c, err := a.connect(accounts[0])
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
