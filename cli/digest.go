package cli

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/cli/internal/digest"
	"github.com/alicost/alicost/cli/internal/robot"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// digestFlags holds the flags of digest, as typed.
type digestFlags struct {
	alertsOnly    bool
	send, keyword string
}

func (a *app) digestCommand() *cobra.Command {
	var flags digestFlags
	command := &cobra.Command{
		Use:   "digest",
		Short: "Print a short daily message, or post it to a chat group",
		Long: `Print one short message for cron: the last complete day against the usual, the month so far and its
forecast, the largest movers, recent unusual days, budgets, and what lapses within 14 days.

--send posts it to the robot at ALICOST_WEBHOOK_URL instead, signed with ALICOST_WEBHOOK_SECRET for
DingTalk and Feishu. Exits with 0 whether or not there are alerts, and with 1 if the bill cannot be
read or the robot does not take the message.`,
		Example: `  alicost digest
  alicost digest --alerts-only --filter tag:team=web
  alicost digest --send dingtalk --lang zh --keyword Costs`,
		Args: refuseUnquoted,
		RunE: func(command *cobra.Command, _ []string) error {
			if command.Flags().Changed("send") && flags.send == "" {
				return errNoService()
			}
			return a.digest(command.Context(), flags)
		},
	}
	f := command.Flags()
	f.BoolVar(&flags.alertsOnly, "alerts-only", false, "tell only of alerts, and say nothing when all is well")
	f.StringVar(&flags.send, "send", "", "post to a robot of `SERVICE`: dingtalk, feishu, wecom or slack")
	f.StringVar(&flags.keyword, "keyword", "", "put `TEXT` before the title, for a robot that demands a keyword")
	complete(command, map[string][]string{"send": names(robot.Services())})
	return command
}

// refuseUnquoted is cobra.NoArgs without the echo, as a stray argument may be the webhook's URL.
func refuseUnquoted(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	return data.Fail(data.BadInput, data.Say("digest takes no arguments."),
		data.Say("A webhook's URL goes in %s.", robot.URLVariable))
}

// errNoService does not quote what was typed, for the same reason.
func errNoService() error {
	return data.Fail(data.BadInput, data.Say("--send takes one of %s.", strings.Join(names(robot.Services()), ", ")),
		data.Say("A webhook's URL goes in %s.", robot.URLVariable))
}

func (a *app) digest(ctx context.Context, flags digestFlags) error {
	const longestKeyword = 50
	if utf8.RuneCountInString(flags.keyword) > longestKeyword || ui.Defuse(flags.keyword) != flags.keyword {
		cause := data.Say("A keyword is one line of at most %s characters.", views.Count(longestKeyword))
		return a.placed("keyword", "", data.Fail(data.BadInput, cause, data.Say("See alicost --help.")))
	}
	chat, err := a.openRobot(flags.send)
	if err != nil {
		return err
	}
	q := a.baseQuery("")
	if err := q.ValidateDigest(time.Now()); err != nil {
		return err
	}
	session, _, err := a.openSession(ctx, a.options)
	if err != nil {
		return err
	}
	a.warnAll(session.Notices)
	figures, err := a.loadDigest(ctx, session, q)
	if err != nil {
		return err
	}
	// A chat shows any character, whatever cron's locale is.
	look := views.Look{Look: ui.NewLook(ui.Mono, a.look.Language, a.look.ASCII && chat == nil)}
	writer := digest.Writer{
		Look: look, Source: session.Label, Filter: q.Filter.String(), Keyword: flags.keyword,
		Now: time.Now(), AlertsOnly: flags.alertsOnly,
	}
	if session.Demo {
		writer.Source = "DEMO"
	}
	message, alerts := writer.Message(figures)
	switch {
	case flags.alertsOnly && alerts == 0:
		return nil
	case chat != nil:
		return chat.Send(ctx, message)
	}
	_, err = fmt.Fprintln(a.stdout, look.Finish(message.String()))
	return err
}

// openRobot returns nil if no service is named. It makes no request.
func (a *app) openRobot(name string) (*robot.Robot, error) {
	if name == "" {
		return nil, nil
	}
	service, err := oneOf(name, robot.Services()...)
	if err != nil || service == "" {
		return nil, errNoService()
	}
	transport, err := a.openTransport(a.options)
	if err != nil {
		return nil, err
	}
	return robot.New(robot.Config{
		Service: service, URL: os.Getenv(robot.URLVariable), Secret: os.Getenv(robot.SecretVariable),
		Transport: transport, Timeout: a.options.timeout,
	})
}

func (a *app) loadDigest(ctx context.Context, session *views.Session, q report.Query) (report.Digest, error) {
	q.Files = session.Files
	q.PaysBy = session.PaysBy
	// The demo's sample budgets would raise alerts that nobody asked for.
	q.Budgets = a.settings.budgets
	asked := report.DigestQuery{Query: q, IsLatest: q.Span.Last == 0, Offline: session.Offline}
	if asked.IsLatest {
		asked.Span = data.Only(latestMonth(session))
	}
	var figures report.Digest
	meter := a.newMeter()
	err := session.Settle(ctx, func(r data.Reader) { figures = report.RunDigest(r, asked) }, meter.showLoad)
	meter.clear()
	switch {
	case err != nil:
		return figures, err
	case a.options.refresh && figures.Status.Err != nil:
		return figures, figures.Status.Err
	}
	return figures, figures.Refusal()
}

// latestMonth is the current one even while that has no rows, as the digest then tells of the last too.
func latestMonth(session *views.Session) data.Month {
	if (session.Files || session.Offline) && len(session.Months) > 0 {
		return session.Months[len(session.Months)-1]
	}
	return data.MonthOf(time.Now())
}
