package forecast

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/expiry"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Forecast is one currency's month. Mid is Usage + Orders + Due; Low has only the orders that are certain.
type Forecast struct {
	Currency       string
	Low, Mid, High data.Money
	Usage          data.Money
	Orders         data.Money
	Due            data.Money
}

// estimate is a forecast of as much as can be foreseen.
type estimate struct {
	Forecast
	hasRate      bool // some of it is more than what is spent or ordered
	isLowerBound bool // some of it cannot be foreseen
}

func (e estimate) plus(other estimate) estimate {
	sum := Forecast{
		Currency: other.Currency,
		Low:      e.Low.Add(other.Low), Mid: e.Mid.Add(other.Mid), High: e.High.Add(other.High),
		Usage: e.Usage.Add(other.Usage), Orders: e.Orders.Add(other.Orders), Due: e.Due.Add(other.Due),
	}
	return estimate{sum, e.hasRate || other.hasRate, e.isLowerBound || other.isLowerBound}
}

// Month is what can be said of the rest of a month. Each account has its own
// rhythm and its own last day, so each is forecast alone, and the forecasts are added.
type Month struct {
	// IsOver says that every bill was fetched after the month's end.
	IsOver bool
	// CanForecast says that every account has the rows for it.
	CanForecast bool
	accounts    []account // nil while any is loading
}

// Read takes the span's last month. It needs a scope of its own.
func Read(s scope.Scope, q ask.Question) Month {
	var accounts []account
	for a := range s.Accounts(q) {
		accounts = append(accounts, readAccount(a, q))
	}
	addRenewals(s, q, accounts)
	if s.IsAwaited() {
		return Month{}
	}
	isOpen := func(a account) bool { return !a.isMonthOver }
	isUnknown := func(a account) bool { return !a.isMonthOver && !a.canForecast }
	m := Month{accounts: accounts, IsOver: s.Complete() && !slices.ContainsFunc(accounts, isOpen)}
	m.CanForecast = s.Complete() && !m.IsOver && !slices.ContainsFunc(accounts, isUnknown)
	for _, currency := range m.Currencies() {
		if e := m.estimateIn(currency); e.hasRate && e.isLowerBound {
			s.Note(data.Say("The forecast may be too low, as some of the cost cannot be foreseen."))
		}
	}
	return m
}

// addRenewals works them out once for all the accounts, as a member's are on its payer's bill.
func addRenewals(s scope.Scope, q ask.Question, accounts []account) {
	var open []*account
	var bills []expiry.OpenBill
	for i := range accounts {
		if accounts[i].isOpen {
			open = append(open, &accounts[i])
			bills = append(bills, accounts[i].bill)
		}
	}
	canKnow := len(open) > 0 && expiry.CanKnowRenewals(s, q)
	if canKnow {
		for i, renewals := range expiry.ReadRenewals(s, q, bills) {
			open[i].renewals = renewals
		}
	}
	for _, o := range open {
		if names := o.renewals.Unpriced; names != "" && !s.IsAwaited() {
			s.Note(data.Say("The forecast leaves out renewals whose last order was not found: %s.", names))
		}
		switch before := (q.Span.Last - 1).String(); {
		case s.IsAwaited() || !o.canForecast || o.renewals.AreAll:
		case o.lastOrders == nil:
			note := data.Say("Without the days of %s, the forecast leaves out orders that will fall due.", before)
			s.Note(notice.About(o.bill.Payer, note))
		case canKnow:
			s.Note(notice.About(o.bill.Payer, data.Say("The forecast goes by last month's orders, not by known renewals.")))
		}
	}
}

// estimateIn passes over an account that could be read, and has nothing in the currency.
func (m Month) estimateIn(currency string) (sum estimate) {
	isCharged := slices.Contains(m.Currencies(), currency)
	for _, account := range m.accounts {
		own := account.estimateIn(currency)
		if isCharged && !slices.Contains(account.currencies(), currency) {
			own.hasRate = false
			own.isLowerBound = own.isLowerBound && (!account.canForecast || account.lacksOrders())
		}
		sum = sum.plus(own)
	}
	return sum
}

// Against returns the forecast that a limit is judged by. It is unknown where nothing has a rate,
// unless the orders alone pass the limit. It takes "" as the only currency, for rows that have
// no charge yet to name it.
func (m Month) Against(limit data.Money, currency string) (mid figure.Figure, isLowerBound bool) {
	currencies := m.Currencies()
	if currency == "" && len(currencies) == 1 {
		currency = currencies[0]
	}
	e := m.estimateIn(currency)
	isOverByOrders := e.Due.Sign() > 0 && e.Mid.Cmp(limit) > 0
	if currency == "" && len(currencies) > 1 || !e.hasRate && !isOverByOrders {
		return figure.Figure{}, true
	}
	return figure.Known(e.Mid), e.isLowerBound
}

// Currencies lists those that should have a forecast.
func (m Month) Currencies() []string {
	var all []string
	for _, account := range m.accounts {
		all = append(all, account.currencies()...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// Forecasts returns those that can be made.
func (m Month) Forecasts() []Forecast {
	var all []Forecast
	for _, currency := range m.Currencies() {
		if e := m.estimateIn(currency); e.hasRate {
			all = append(all, e.Forecast)
		}
	}
	return all
}
