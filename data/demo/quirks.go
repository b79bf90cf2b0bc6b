package demo

import "slices"

// Quirk is a lasting way in which the service is less tidy than its documents
// suggest. Unlike a Fault, it is the same at every attempt. Quirks combine freely.
type Quirk uint8

// The quirks. Of two that contradict each other, the comment names the one that wins.
const (
	// PipCodes gives kvstore the PipCode redisa, and sfm bailian. QueryAccountBill
	// takes and gives PipCodes as its ProductCode, names no product, and spells the
	// owner OwnerId.
	PipCodes Quirk = iota + 1
	// SharedPipCode is PipCodes, and gives polardb the PipCode rds besides.
	SharedPipCode
	// BalanceError refuses QueryAccountBalance with InternalError.
	BalanceError
	// NotApplicable refuses the balance, split bills, amortized cost, every plan
	// operation and the lists of what expires with that code. It wins over their other refusals.
	NotApplicable
	// SplitDates leaves a split row's day to SplitBillingDate.
	SplitDates
	// SlowReplies makes every reply take at least 13 seconds.
	SlowReplies
	// NoPaymentFields leaves out of instance, item and split rows how they were paid.
	NoPaymentFields
	// BlankProductType blanks the ProductType of pay-as-you-go ecs, but not of prepaid ecs.
	BlankProductType
	// LinesEndEmpty makes QueryBill count every line, but serve none past Options.RowLimit.
	LinesEndEmpty
	// LinesCountCapped makes it count none past the limit either. It wins over LinesEndEmpty.
	LinesCountCapped
	// LinesRefused makes it refuse a page that passes the limit. It wins over LinesEndEmpty.
	LinesRefused
	// UnroundedLines leaves the rounding out of settlement lines, which then exceed
	// the overview by its RoundDownDiscount.
	UnroundedLines
	// RoundingRows rounds each resource's month rather than its days. A closed month's
	// monthly instance, item and split rows hold that rounding as rows of their own.
	RoundingRows
	// SomeRoundingRows gives only nat such rows, one for each day. RoundingRows wins over it.
	SomeRoundingRows
	// TrailingToken makes DescribeSplitItemBill send new tokens for ever, on empty pages.
	TrailingToken
	// TrailingTokens does so on every operation that has tokens.
	TrailingTokens
	// ValuelessTags tags a few instances "key:backup;", and a few "key:backup value:daily".
	ValuelessTags
	// NoFutureEnd refuses an EndPeriod in the future.
	NoFutureEnd

	// UTCTimes reads StartPeriod and EndPeriod as UTC. Replies stay in UTC+8.
	UTCTimes
	// ShortHourlySpans refuses more than a week of hours.
	ShortHourlySpans
	// ShortHistory keeps one month less than is documented. It wins over LongHistory.
	ShortHistory
	// LongHistory keeps one month more.
	LongHistory
	// LateFinality leaves the usage of last month's last day unsettled.
	LateFinality
	// LowQuota admits at most 3 calls of an operation in a second, whatever Options.QPS says.
	LowQuota
	// CountOnFirstPageOnly gives later pages a TotalCount of 0.
	CountOnFirstPageOnly
	// UnstableOrder makes each numbered page repeat rows of the one before. As many
	// rows are never served, and the count stays the same.
	UnstableOrder
	// FiltersIgnored ignores the ProductType and owner filters.
	FiltersIgnored
	// FiltersFindNothing makes them match no row. It wins over FiltersIgnored.
	FiltersFindNothing
	// PlainInstanceIDsOnly makes an instance ID with a semicolon match no row.
	PlainInstanceIDsOnly
	// SparseAmounts leaves out every amount that is zero, the main one too.
	SparseAmounts
	// OtherErrorCodes throttles with RequestLimitExceeded, and refuses split bills
	// that are switched off with SplitBillNotOpen.
	OtherErrorCodes
	// OtherAmortizedTags spells the tags of amortized rows "team:web;env:prod".
	OtherAmortizedTags
	// FutureAmortization sends amortized rows for the months to come.
	FutureAmortization
	// NoPlanTotals makes the operations that total plans send no total.
	NoPlanTotals
	// CouponsError refuses QueryCashCoupons with InternalError.
	CouponsError
	// DisabledTagKey keeps the tag project out of every row, as if it were not enabled for cost allocation.
	DisabledTagKey
	// SpentPackagesUnlisted leaves a package out of its list while nothing is left of it.
	SpentPackagesUnlisted
	// AveragedUsage gives a month's rows of oss the usage of an average day, rather than the sum.
	AveragedUsage
	quirkCount
)

var quirkNames = [quirkCount]string{
	PipCodes:              "PipCodes",
	SharedPipCode:         "SharedPipCode",
	BalanceError:          "BalanceError",
	NotApplicable:         "NotApplicable",
	SplitDates:            "SplitDates",
	SlowReplies:           "SlowReplies",
	NoPaymentFields:       "NoPaymentFields",
	BlankProductType:      "BlankProductType",
	LinesEndEmpty:         "LinesEndEmpty",
	LinesCountCapped:      "LinesCountCapped",
	LinesRefused:          "LinesRefused",
	UnroundedLines:        "UnroundedLines",
	RoundingRows:          "RoundingRows",
	SomeRoundingRows:      "SomeRoundingRows",
	TrailingToken:         "TrailingToken",
	TrailingTokens:        "TrailingTokens",
	ValuelessTags:         "ValuelessTags",
	NoFutureEnd:           "NoFutureEnd",
	UTCTimes:              "UTCTimes",
	ShortHourlySpans:      "ShortHourlySpans",
	ShortHistory:          "ShortHistory",
	LongHistory:           "LongHistory",
	LateFinality:          "LateFinality",
	LowQuota:              "LowQuota",
	CountOnFirstPageOnly:  "CountOnFirstPageOnly",
	UnstableOrder:         "UnstableOrder",
	FiltersIgnored:        "FiltersIgnored",
	FiltersFindNothing:    "FiltersFindNothing",
	PlainInstanceIDsOnly:  "PlainInstanceIDsOnly",
	SparseAmounts:         "SparseAmounts",
	OtherErrorCodes:       "OtherErrorCodes",
	OtherAmortizedTags:    "OtherAmortizedTags",
	FutureAmortization:    "FutureAmortization",
	NoPlanTotals:          "NoPlanTotals",
	CouponsError:          "CouponsError",
	DisabledTagKey:        "DisabledTagKey",
	AveragedUsage:         "AveragedUsage",
	SpentPackagesUnlisted: "SpentPackagesUnlisted",
}

// String returns the name of the quirk's constant.
func (q Quirk) String() string {
	if q == 0 || q >= quirkCount {
		return "UnknownQuirk"
	}
	return quirkNames[q]
}

// AllQuirks lists every quirk.
func AllQuirks() []Quirk {
	var all []Quirk
	for q := PipCodes; q < quirkCount; q++ {
		all = append(all, q)
	}
	return all
}

// KnownQuirks lists those that other people's bills and recorded replies show,
// and that neither take a figure away nor change the bill.
func KnownQuirks() []Quirk {
	return []Quirk{PipCodes, SplitDates, BlankProductType, SomeRoundingRows, TrailingToken, ValuelessTags}
}

// quirkSet says which quirks are switched on.
type quirkSet [quirkCount]bool

func quirkSetOf(quirks []Quirk) *quirkSet {
	var set quirkSet
	for _, q := range AllQuirks() {
		set[q] = slices.Contains(quirks, q)
	}
	set[PipCodes] = set[PipCodes] || set[SharedPipCode]
	return &set
}
