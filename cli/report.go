package cli

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

// reportFlags holds the flags that every report takes, as typed.
type reportFlags struct {
	by, across, sort string
	reverse          bool
}

func (a *app) reportCommand() *cobra.Command {
	var flags reportFlags
	var out outputFlags
	command := &cobra.Command{
		Use:   "report REPORT",
		Short: "Print what a view shows, from the same figures",
		Long:  reportHelp(),
		Example: `  alicost report bill --month 2026-01..2026-06 --by month
  alicost report bill --by tag:team --across month --month 2026-01..2026-06 --output teams.xlsx
  alicost report instances --filter 'tag:team=web amount>100' --top 20
  alicost report changes --dates 7d
  alicost report changes --month last --by instance --format json
  alicost report amortization --by cost-unit,product --output costs.xlsx`,
		ValidArgs: names(report.Kinds()),
		Args:      cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			q, err := a.readQuery(strings.Join(args, ""), flags, command.Flags())
			if err != nil {
				return err
			}
			return a.printTo(command.Context(), q, out)
		},
	}
	f := command.Flags()
	f.StringVar(&flags.by, "by", "", "group by `DIM[,DIM…]`")
	f.StringVar(&flags.across, "across", "", "spread the rows across `DIM`, with a column for each of its values; not in JSON")
	f.StringVar(&flags.sort, "sort", "", "sort by this `COLUMN`: a dimension or a figure, named as in JSON")
	f.BoolVar(&flags.reverse, "reverse", false, "reverse the order")
	out.declare(command)
	a.completeDimensions(command, "by", "across")
	for _, option := range report.Options() {
		declareOption(command, option)
	}
	return command
}

func reportHelp() string {
	var help strings.Builder
	help.WriteString("Print what a view shows, from the same figures.\n\n")
	for _, kind := range report.Kinds() {
		fmt.Fprintf(&help, "  %-14s %s\n", kind, kind.Summary())
	}
	dimensions := strings.Join(names(query.Dimensions()), ", ")
	return help.String() + "\nDimensions: " + strings.Replace(dimensions, "tag:", "tag:KEY, category:NAME, rule:NAME", 1)
}

func declareOption(command *cobra.Command, option report.Option) {
	var takers []string
	for _, kind := range report.Kinds() {
		if kind.Takes(option) {
			takers = append(takers, string(kind))
		}
	}
	usage := "for " + strings.Join(takers, ", ") + ": " + option.Usage
	if option.IsSwitch {
		command.Flags().Bool(option.Flag, false, usage)
		return
	}
	command.Flags().String(option.Flag, "", usage)
	if len(option.Choices) > 0 {
		complete(command, map[string][]string{option.Flag: option.Choices})
	}
}

func (a *app) baseQuery(kind report.Kind) report.Query {
	start := a.settings.start
	return report.Query{
		Kind: kind, Span: start.Span, Dates: start.Dates, Filter: start.Filter, Basis: start.Basis,
		HideFree: a.options.hideZero, Categories: a.categoriesFor(a.options),
	}
}

func (a *app) readQuery(name string, f reportFlags, typed *pflag.FlagSet) (report.Query, error) {
	kind, err := oneOf(name, report.Kinds()...)
	if kind == "" && err == nil {
		choices := strings.Join(names(report.Kinds()), ", ")
		err = data.Fail(data.BadInput, data.Say("Which report?"), data.Say("Use one of %s.", choices))
	}
	if err != nil {
		return report.Query{}, err
	}
	q := a.baseQuery(kind)
	q.Order = report.Order{Column: f.sort, Reverse: f.reverse}
	q.By, err = query.ParseDimensions(f.by)
	if err != nil {
		return q, a.placed("by", f.by, err)
	}
	q.Across, err = parseAcross(f.across)
	if err != nil {
		return q, a.placed("across", f.across, err)
	}
	for _, option := range report.Options() {
		if err := a.readOption(&q, option, typed.Lookup(option.Flag).Value.String()); err != nil {
			return q, err
		}
	}
	return q, nil
}

func parseAcross(text string) (query.Dimension, error) {
	dimensions, err := query.ParseDimensions(text)
	switch {
	case err != nil || len(dimensions) == 0:
		return "", err
	case len(dimensions) > 1:
		cause := data.Say("Rows are spread across one dimension.")
		return "", data.Fail(data.BadInput, cause, data.Say("Give the others to --by."))
	}
	return dimensions[0], nil
}

func (a *app) readOption(q *report.Query, option report.Option, text string) error {
	if text == "" {
		return nil
	}
	if !q.Kind.Takes(option) {
		// A script may pass a switch, or a zero, to every report.
		if option.IsSwitch || text == "0" {
			return nil
		}
		return data.Fail(data.BadInput, data.Say("The report %s does not take %s.", string(q.Kind), "--"+option.Flag),
			data.Say("Leave it out, or choose another report."))
	}
	value := text
	if len(option.Choices) > 0 {
		var err error
		value, err = oneOf(text, option.Choices...)
		if err != nil {
			return a.placed(option.Flag, text, err)
		}
	}
	return a.placed(option.Flag, text, option.Set(q, value, time.Now()))
}
