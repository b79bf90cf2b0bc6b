package assumptions

import "github.com/alicost/alicost/data"

type assumption struct {
	id                 string
	assumed, otherwise data.Phrase
	try                func(*prober) outcome
}

// assumptions are tried in this order. The last five come last because they
// judge the replies to the others, or use up the quota.
var assumptions = []assumption{
	{
		id: "product-codes", try: (*prober).productCodes,
		assumed:   data.Say("QueryAccountBill uses the overview's product codes."),
		otherwise: data.Say("Codes are mapped through the overview. Instance rows serve where that is ambiguous."),
	},
	{
		id: "product-types", try: (*prober).productTypes,
		assumed:   data.Say("ProductType is never blank."),
		otherwise: data.Say("That product is loaded as one part."),
	},
	{
		id: "finality", try: (*prober).finality,
		assumed:   data.Say("Last month is settled from noon on the 3rd."),
		otherwise: data.Say("A gap to the overview that rounding and unsettled usage cannot explain is a warning."),
	},
	{
		id: "history", try: (*prober).history,
		assumed:   data.Say("The 18 and 12 months of history count the current one."),
		otherwise: data.Say("A refused month is reported. --refresh tries an older one, and keeps its cached rows if refused."),
	},
	{
		id: "balance", try: (*prober).balance,
		assumed:   data.Say("QueryAccountBalance answers."),
		otherwise: data.Say("That part is left out, with one warning."),
	},
	{
		id: "applicable", try: (*prober).applicable,
		assumed:   data.Say("No optional operation answers NotApplicable."),
		otherwise: data.Say("That part is left out, with one warning."),
	},
	{
		id: "line-limit", try: (*prober).lineLimit,
		assumed:   data.Say("QueryBill counts and serves every line, even past row 50,000."),
		otherwise: data.Say("The month is split, or the load fails with the reason."),
	},
	{
		id: "line-rounding", try: (*prober).lineRounding,
		assumed:   data.Say("Settlement lines are rounded to cents."),
		otherwise: data.Say("The difference is counted as rounding."),
	},
	{
		id: "rounding-rows", try: (*prober).roundingRows,
		assumed:   data.Say("Instance bills hold no rounding rows."),
		otherwise: data.Say("Those rows are counted as rounding."),
	},
	{
		id: "days-add-up", try: (*prober).daysAddUp,
		assumed:   data.Say("A billing item's list price and usage in a month are the sums of those of its days."),
		otherwise: data.Say("Changes read each day instead, which takes two to four times as long."),
	},
	{
		id: "payment-fields", try: (*prober).paymentFields,
		assumed:   data.Say("Instance rows say how much was paid in cash."),
		otherwise: data.Say("Cash is shown for the bill only."),
	},
	{
		id: "split-dates", try: (*prober).splitDates,
		assumed:   data.Say("Split rows give their day in BillingDate."),
		otherwise: data.Say("SplitBillingDate is read instead."),
	},
	{
		id: "tag-values", try: (*prober).tagValues,
		assumed:   data.Say("Every tag has a value."),
		otherwise: data.Say("Such a tag is shown as \"(no value)\"."),
	},
	{
		id: "amortized-tags", try: (*prober).amortizedTags,
		assumed:   data.Say("Amortized rows spell tags as bills do."),
		otherwise: data.Say("Tags of another shape bring a warning."),
	},
	{
		id: "future-amortization", try: (*prober).futureAmortization,
		assumed:   data.Say("There are no amortized rows for months to come."),
		otherwise: data.Say("They are never counted as amortized so far."),
	},
	{
		id: "split-filters", try: (*prober).splitFilters,
		assumed:   data.Say("The overview's product types and owners work as filters."),
		otherwise: data.Say("Rows are filtered again locally. Missing rows show as a gap to the overview, with a warning."),
	},
	{
		id: "instance-filter", try: (*prober).instanceFilter,
		assumed:   data.Say("An instance ID with a semicolon works as a filter."),
		otherwise: data.Say("Its product's rows are loaded instead."),
	},
	{
		id: "page-counts", try: (*prober).pageCounts,
		assumed:   data.Say("TotalCount is the full count on every page."),
		otherwise: data.Say("The load fails with the reason."),
	},
	{
		id: "page-order", try: (*prober).pageOrder,
		assumed:   data.Say("Rows keep their order from one numbered page to the next."),
		otherwise: data.Say("A gap to the overview that rounding and unsettled usage cannot explain is a warning."),
	},
	{
		id: "time-zone", try: (*prober).timeZone,
		assumed:   data.Say("Plan rows are of the times asked for, in UTC+8."),
		otherwise: data.Say("Rows from after the month are refused, and other shifted rows bring a warning."),
	},
	{
		id: "hourly-span", try: (*prober).hourlySpan,
		assumed:   data.Say("A whole month of hours can be asked for at once."),
		otherwise: data.Say("That part is left out, with one warning."),
	},
	{
		id: "future-end", try: (*prober).futureEnd,
		assumed:   data.Say("An EndPeriod in the future is accepted."),
		otherwise: data.Say("Nothing changes: EndPeriod is left out for the open month."),
	},
	{
		id: "plan-totals", try: (*prober).planTotals,
		assumed:   data.Say("A reply has no total only where there are no plans."),
		otherwise: data.Say("Coverage is shown as unknown."),
	},
	{
		id: "last-token", try: (*prober).lastToken,
		assumed:   data.Say("The last page has no NextToken."),
		otherwise: data.Say("The load stops at an empty page once the rows equal the count."),
	},
	{
		id: "main-amounts", try: (*prober).mainAmounts,
		assumed:   data.Say("Every row has its main amount, even if that is zero."),
		otherwise: data.Say("The load fails with the reason."),
	},
	{
		id: "quota", try: (*prober).quota,
		assumed:   data.Say("An operation with no stated quota takes 10 requests a second."),
		otherwise: data.Say("Throttling slows the pace."),
	},
	{
		id: "error-codes", try: (*prober).errorCodes,
		assumed:   data.Say("Throttling answers Throttling, and disabled split bills NotActiveService."),
		otherwise: data.Say("The service's own message is shown."),
	},
	{
		id: "speed", try: (*prober).speed,
		assumed:   data.Say("A reply comes within 12 seconds."),
		otherwise: data.Say("Later attempts wait longer, up to 60 seconds or --timeout."),
	},
}
