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

	rowsAt    []string // the members that hold the rows, where those are not Items
	perMinute int      // a further quota

	account  bool   // Data names the account
	cycle    bool   // Data repeats BillingCycle
	nested   bool   // the rows are at Items.Item rather than Items
	capped   bool   // nothing past Options.RowLimit is served
	single   bool   // the only row is Data itself
	optional bool   // it need not apply to every account
	needs    string // the feature that must be switched on
}

const (
	splitBills    = "Split Bill"
	amortizedCost = "Amortized Cost"

	linesOperation   = "QueryBill"
	balanceOperation = "QueryAccountBalance"
	couponsOperation = "QueryCashCoupons"

	// This one gives its counts as text, and repeats them as numbers beside Data.
	packagesOperation = "QueryResourcePackageInstances"
)

var operations = map[string]operation{
	"QueryBillOverview": {list: (*query).overview, account: true, cycle: true, nested: true},
	linesOperation:      {list: (*query).settlements, paging: byNumber, account: true, cycle: true, nested: true},
	"QueryAccountBill": {
		list: (*query).accountBill, paging: byNumber, history: 18, account: true, cycle: true, nested: true,
	},
	"QueryInstanceBill": {
		list: (*query).oldInstanceBill, paging: byNumber, history: 18, account: true, cycle: true, nested: true, capped: true,
	},
	"DescribeInstanceBill": {list: (*query).instanceBill, paging: byToken, history: 18, account: true, cycle: true},
	"DescribeSplitItemBill": {
		list: (*query).splitItemBill, paging: byToken, history: 12, account: true, cycle: true,
		optional: true, needs: splitBills,
	},
	"DescribeInstanceAmortizedCostByAmortizationPeriod": {
		list: (*query).amortizedIn, paging: byToken, form: true, history: 12, code: "200", account: true,
		optional: true, needs: amortizedCost,
	},
	"DescribeInstanceAmortizedCostByConsumePeriod": {
		list: (*query).amortizedFrom, paging: byToken, form: true, history: 12, code: "200", account: true,
		optional: true, needs: amortizedCost,
	},
	"DescribeResourceUsageDetail":    {list: (*query).reservationUsage, paging: byToken, optional: true},
	"DescribeResourceCoverageDetail": {list: (*query).reservationCoverage, paging: byToken, optional: true},
	"DescribeResourceCoverageTotal":  {list: (*query).reservationCoverageTotal, single: true, optional: true},
	"DescribeSavingsPlansUsageDetail": {
		list: (*query).savingsUsage, paging: byToken, token: "Token", code: "success", optional: true,
	},
	"DescribeSavingsPlansUsageTotal":    {list: (*query).savingsUsageTotal, single: true, code: "success", optional: true},
	"DescribeSavingsPlansCoverageTotal": {list: (*query).savingsCoverageTotal, single: true, optional: true},
	balanceOperation:                    {list: (*query).balance, single: true, code: "200", optional: true},

	"QueryAvailableInstances": {
		list: (*query).availableInstances, paging: byNumber, rowsAt: []string{"InstanceList"}, optional: true,
	},
	packagesOperation: {
		list: (*query).packages, paging: byNumber, rowsAt: []string{"Instances", "Instance"}, perMinute: 100, optional: true,
	},
	"QuerySavingsPlansInstance": {list: (*query).savingsInstances, paging: byNumber, optional: true},
	couponsOperation:            {list: (*query).coupons, rowsAt: []string{"CashCoupon"}, optional: true},
}

// findOperation returns an operation that has its name even if it is unknown.
func findOperation(name string) (operation, bool) {
	op, known := operations[name]
	op.name = name
	return op, known
}
