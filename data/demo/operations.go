package demo

type paging uint8

const (
	unpaged paging = iota
	byNumber
	byToken
)

// operation declares how one API call is read and how its reply is laid out.
type operation struct {
	name    string
	list    func(*query) listing
	paging  paging
	token   string // the request's name for the token, where it is not NextToken
	form    bool   // the parameters come in the body
	history int    // months kept, the current one included; 0 for no limit
	code    string // of a successful reply, where it is not Success

	account bool   // Data names the account
	cycle   bool   // Data repeats BillingCycle
	nested  bool   // the rows are at Items.Item rather than Items
	capped  bool   // nothing past Options.RowLimit is served
	single  bool   // the only row is Data itself
	needs   string // the feature that must be switched on
}

const (
	splitBills    = "Split Bill"
	amortizedCost = "Amortized Cost"
)

func findOperation(name string) (operation, bool) {
	switch name {
	case "QueryBillOverview":
		return operation{list: (*query).overview, account: true, cycle: true, nested: true}, true
	case "QueryBill":
		return operation{list: (*query).settlements, paging: byNumber, account: true, cycle: true, nested: true}, true
	case "QueryAccountBill":
		return operation{list: (*query).accountBill, paging: byNumber, history: 18, account: true, cycle: true, nested: true}, true
	case "QueryInstanceBill":
		return operation{list: (*query).oldInstanceBill, paging: byNumber, history: 18, account: true, cycle: true, nested: true, capped: true}, true
	case "DescribeInstanceBill":
		return operation{list: (*query).instanceBill, paging: byToken, history: 18, account: true, cycle: true}, true
	case "DescribeSplitItemBill":
		return operation{list: (*query).splitItemBill, paging: byToken, history: 12, account: true, cycle: true, needs: splitBills}, true
	case "DescribeInstanceAmortizedCostByAmortizationPeriod":
		return operation{list: (*query).amortizedIn, paging: byToken, form: true, history: 12, code: "200", account: true, needs: amortizedCost}, true
	case "DescribeInstanceAmortizedCostByConsumePeriod":
		return operation{list: (*query).amortizedFrom, paging: byToken, form: true, history: 12, code: "200", account: true, needs: amortizedCost}, true
	case "DescribeResourceUsageDetail":
		return operation{list: (*query).reservationUsage, paging: byToken}, true
	case "DescribeResourceCoverageDetail":
		return operation{list: (*query).reservationCoverage, paging: byToken}, true
	case "DescribeResourceCoverageTotal":
		return operation{list: (*query).reservationCoverageTotal, single: true}, true
	case "DescribeSavingsPlansUsageDetail":
		return operation{list: (*query).savingsUsage, paging: byToken, token: "Token", code: "success"}, true
	case "DescribeSavingsPlansUsageTotal":
		return operation{list: (*query).savingsUsageTotal, single: true, code: "success"}, true
	case "DescribeSavingsPlansCoverageTotal":
		return operation{list: (*query).savingsCoverageTotal, single: true}, true
	case "QueryAccountBalance":
		return operation{list: (*query).balance, single: true, code: "200"}, true
	}
	return operation{}, false
}
