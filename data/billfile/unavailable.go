package billfile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// unavailable says what the files lack, and where to get it.
func (s *Source) unavailable(request data.Request, answers map[data.Request]data.Page) error {
	month := request.Month.String()
	call := operation(request.Set)
	save := data.Say("Save the reply of `aliyun bssopenapi %s` and add it with --file.", call)
	saveBy := func(period string) data.Phrase {
		return data.Say("Save the reply of `aliyun bssopenapi %s` with --PeriodType %s and add it with --file.", call, period)
	}
	export := data.Say("Export the month's bill details by billing item and day from the console, and add the file with --file.")
	monthly := request
	monthly.Period = data.Monthly
	_, hasMonthly := answers[monthly]

	switch {
	case !isKnown(request.Set):
		cause := data.Say("The files hold nothing for %s.", cmp.Or(call, request.Set.String()))
		return data.Fail(data.Unavailable, cause, data.Say("Leave out --offline and --file."))
	case request.Set == data.Balance:
		return data.Fail(data.Unavailable, data.Say("The files hold no account balance."), save)
	case len(s.months) > 0 && !slices.Contains(s.months, request.Month):
		return data.Fail(data.Unavailable, data.Say("The files hold nothing for %s.", month),
			data.Say("They hold %s. Choose one of those months, or add a file with --file.", listMonths(s.months)))
	case hasMonthly && request.Period == data.Hourly:
		return data.Fail(data.Unavailable, data.Say("The files have no hourly figures for %s.", month), saveBy("HOUR"))
	case hasMonthly:
		advice := export
		if !holdsPayableAmount(request.Set) {
			advice = saveBy("DAY")
		}
		return data.Fail(data.Unavailable, data.Say("The files have no daily figures for the whole of %s.", month), advice)
	}
	cause := data.Say("The files have no rows of %s for %s.", call, month)
	switch request.Set {
	case data.Overview, data.AccountBill, data.Settlements, data.Instances:
		cause = data.Say("The files have no bill details for %s.", month)
		save = export
	case data.Items:
		cause = data.Say("The files have no billing items for the whole of %s.", month)
		save = export
	case data.Amortized, data.AmortizedBill:
		cause = data.Say("The files have no amortized cost for %s.", month)
	case data.PlanUsage, data.SavingsUsage, data.SavingsTotal:
		cause = data.Say("The files have no usage of such plans for %s.", month)
	}
	return data.Fail(data.Unavailable, cause, save)
}

// operation names the call that serves a data set, or is "".
func operation(set data.Dataset) string {
	if name := set.Definition().Call.Operation; name != "" {
		return name
	}
	return map[data.Dataset]string{
		data.Settlements:     "QueryBill",
		data.AccountBill:     "QueryAccountBill",
		data.Instances:       "DescribeInstanceBill",
		data.Items:           "DescribeInstanceBill",
		data.SplitItems:      "DescribeSplitItemBill",
		data.Amortized:       "DescribeInstanceAmortizedCostByAmortizationPeriod",
		data.AmortizedBill:   "DescribeInstanceAmortizedCostByConsumePeriod",
		data.PlanUsage:       "DescribeResourceUsageDetail",
		data.Coverage:        "DescribeResourceCoverageDetail",
		data.CoverageTotal:   "DescribeResourceCoverageTotal",
		data.SavingsUsage:    "DescribeSavingsPlansUsageDetail",
		data.SavingsTotal:    "DescribeSavingsPlansUsageTotal",
		data.SavingsCoverage: "DescribeSavingsPlansCoverageTotal",
	}[set]
}

// listMonths writes runs of months as ranges: 2026-01..2026-03, 2026-07.
func listMonths(months []data.Month) string {
	var runs []string
	first := months[0]
	for i, month := range months {
		if i+1 == len(months) || months[i+1] != month+1 {
			runs = append(runs, data.Span{First: first, Last: month}.String())
			first = months[min(i+1, len(months)-1)]
		}
	}
	return strings.Join(runs, ", ")
}
