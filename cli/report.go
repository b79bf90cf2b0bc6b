package cli

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

// reportFlags holds the report command's own flags, as typed.
type reportFlags struct {
	by, sort, perspective, measure, bar, period, resource, against string
	reverse, noCauses                                              bool
	day                                                            int
}

func reportKinds() []report.Kind {
	return []report.Kind{report.Bill, report.Settlements, report.Instances, report.Amortization, report.Reserved, report.Changes,
		report.Price, report.Waterfall, report.Ahead, report.Coverage, report.Unusual, report.Budgets, report.Check}
}

func resources() []data.Resource {
	return []data.Resource{data.ReservedInstances, data.StorageUnits, data.SavingsPlans, report.AllResources}
}

func measureNames() []string {
	var all []string
	for _, measure := range report.Measures() {
		all = append(all, measure.Name)
	}
	return all
}

func periodNames() []string {
	return []string{data.Monthly.String(), data.Daily.String(), data.Hourly.String()}
}

func (a *app) reportCommand() *cobra.Command {
	var flags reportFlags
	var out outputFlags
	command := &cobra.Command{
		Use:   "report REPORT",
		Short: "Print a report: bill, settlements, instances, amortization, reserved or changes",
		Long: `Print what a view shows, from the same figures.

  bill           the month by product           price       list price to payable, step by step
  settlements    the bill's lines               waterfall   billed to amortized, step by step
  instances      the month by instance          ahead       orders that are still to amortize
  amortization   amortized cost                 coverage    spend that no reservation covers
  reserved       commitments, by waste          unusual     days that left their usual band
  changes        one month against another      budgets     the configured budgets

Dimensions: ` + strings.Replace(strings.Join(names(query.Dimensions()), ", "), "tag:", "tag:KEY", 1),
		Example: `  alicost report bill --month 2026-01..2026-06 --by month
  alicost report instances --filter 'tag:team=web amount>100' --top 20
  alicost report changes --month last --by instance --format json
  alicost report amortization --by cost-unit,product --output costs.xlsx`,
		ValidArgs: names(reportKinds()),
		Args:      cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			q, err := a.readQuery(strings.Join(args, ""), flags)
			if err != nil {
				return err
			}
			return a.printTo(command.Context(), q, out)
		},
	}
	f := command.Flags()
	f.StringVar(&flags.by, "by", "", "group by `DIM[,DIM…]`")
	f.StringVar(&flags.sort, "sort", "", "sort by this `COLUMN`: a dimension or a figure, named as in JSON")
	f.BoolVar(&flags.reverse, "reverse", false, "reverse the order")
	f.StringVar(&flags.perspective, "perspective", "", "for amortization, by the `MONTH` of: amortization (the default) or billing")
	f.StringVar(&flags.measure, "measure", "", "for amortization, the `AMOUNT`: "+strings.Join(measureNames(), ", "))
	f.StringVar(&flags.bar, "bar", "", "for bill and amortization, the rows behind the `BAR` of price or waterfall")
	f.StringVar(&flags.period, "period", "", "for reserved, a row for each `PERIOD`: month, day or hour")
	f.StringVar(&flags.resource, "resource", "", "for reserved, the `KIND`: ri, scu, sp or all (default: ri and scu); for coverage, ri or scu")
	f.StringVar(&flags.against, "against", "", "for changes, the other `MONTH` (default: the one before)")
	f.IntVar(&flags.day, "day", 0, "for changes, set `DAY` of the month against the same day a week earlier")
	f.BoolVar(&flags.noCauses, "no-causes", false, "for changes, skip the causes, which take the billing items of both months")
	out.declare(command)
	complete(command, map[string][]string{"by": names(query.Dimensions()), "measure": measureNames(), "period": periodNames(),
		"resource": names(resources()), "perspective": names([]report.Perspective{report.ByAmortizationMonth, report.ByBillingMonth})})
	return command
}

func (a *app) baseQuery(kind report.Kind) report.Query {
	start := a.settings.start
	return report.Query{Kind: kind, Span: start.Span, Filter: start.Filter, Basis: start.Basis, HideFree: a.options.hideZero}
}

func (a *app) readQuery(name string, f reportFlags) (report.Query, error) {
	kind, err := oneOf(name, reportKinds()...)
	if kind == "" && err == nil {
		err = data.Fail(data.BadInput, data.Say("Which report?"), data.Say("Use one of %s.", strings.Join(names(reportKinds()), ", ")))
	}
	q := a.baseQuery(kind)
	q.Order, q.Bar, q.Day, q.SkipCauses = report.Order{Column: f.sort, Reverse: f.reverse}, f.bar, f.day, f.noCauses
	// read parses a flag that was given, if this report is one that takes it.
	read := func(flag, text string, applies bool, parse func() error) {
		switch {
		case err != nil || text == "":
		case !applies:
			err = data.Fail(data.BadInput, data.Say("The report %s does not take %s.", name, "--"+flag), data.Say("Leave it out, or choose another report."))
		default:
			err = a.placed(flag, text, parse())
		}
	}
	read("by", f.by, true, func() (err error) {
		q.By, err = query.ParseDimensions(f.by)
		return err
	})
	read("perspective", f.perspective, kind == report.Amortization || kind == report.Waterfall, func() (err error) {
		q.Perspective, err = oneOf(f.perspective, report.ByAmortizationMonth, report.ByBillingMonth)
		return err
	})
	read("measure", f.measure, q.IsAmortization(), func() error {
		name, err := oneOf(f.measure, measureNames()...)
		q.Measure = report.Measures()[max(0, slices.Index(measureNames(), name))].Field
		return err
	})
	read("period", f.period, kind == report.Reserved, func() error {
		name, err := oneOf(f.period, periodNames()...)
		q.Period = data.Period(max(0, slices.Index(periodNames(), name)))
		return err
	})
	read("resource", f.resource, kind == report.Reserved || kind == report.Coverage, func() (err error) {
		q.Resource, err = oneOf(f.resource, resources()...)
		return err
	})
	read("against", f.against, kind == report.Changes, func() error {
		span, err := data.ParseSpan(f.against, time.Now())
		if q.Against = span.Last; span.IsRange() {
			_, err = data.ParseMonth(f.against)
		}
		return err
	})
	read("day", strings.TrimPrefix(strconv.Itoa(f.day), "0"), kind == report.Changes, func() error { return nil })
	return q, err
}
