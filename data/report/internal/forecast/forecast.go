// Package forecast says where an open month is heading.
package forecast

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Forecast is one currency's month. Mid is Usage + Orders + Due; Low assumes that no further order comes.
type Forecast struct {
	Currency       string
	Low, Mid, High data.Money
	Usage          data.Money
	Orders         data.Money
	Due            data.Money
}

// Month is what can be said of the rest of a month. Each account has its own
// rhythm and its own last day, so each is forecast alone, and the forecasts are added.
type Month struct {
	// IsOver says that every bill was fetched after the month's end.
	IsOver      bool
	CanForecast bool
	accounts    []account
}

// Read takes the span's last month. It needs a scope of its own.
func Read(s scope.Scope, q ask.Question) Month {
	var o Month
	for a := range s.Accounts(q) {
		o.accounts = append(o.accounts, readAccount(a, q))
	}
	isOpen := func(a account) bool { return !a.isMonthOver }
	isUnknown := func(a account) bool { return !a.isMonthOver && !a.canForecast }
	o.IsOver = s.Complete() && !slices.ContainsFunc(o.accounts, isOpen)
	o.CanForecast = s.Complete() && !o.IsOver && !slices.ContainsFunc(o.accounts, isUnknown)
	return o
}

// forecastIn is false unless each account with charges in the currency has a forecast.
func (o Month) forecastIn(currency string) (Forecast, bool) {
	if !o.CanForecast {
		return Forecast{}, false
	}
	isCharged := slices.Contains(o.Currencies(), currency)
	sum := Forecast{Currency: currency}
	for _, account := range o.accounts {
		if isCharged && !slices.Contains(account.currencies(), currency) {
			continue
		}
		f, possible := account.forecastIn(currency)
		if !possible {
			return Forecast{}, false
		}
		sum = sum.plus(f)
	}
	return sum, true
}

func (f Forecast) plus(other Forecast) Forecast {
	return Forecast{
		Currency: f.Currency,
		Low:      f.Low.Add(other.Low), Mid: f.Mid.Add(other.Mid), High: f.High.Add(other.High),
		Usage: f.Usage.Add(other.Usage), Orders: f.Orders.Add(other.Orders), Due: f.Due.Add(other.Due),
	}
}

// MidIn takes "" as the only currency, for rows that have no charge yet to name it.
func (o Month) MidIn(currency string) figure.Figure {
	if currencies := o.Currencies(); currency == "" && len(currencies) > 1 {
		return figure.Figure{}
	} else if currency == "" && len(currencies) == 1 {
		currency = currencies[0]
	}
	if f, possible := o.forecastIn(currency); possible {
		return figure.Known(f.Mid)
	}
	return figure.Figure{}
}

// Currencies lists those that should have a forecast.
func (o Month) Currencies() []string {
	var all []string
	for _, account := range o.accounts {
		all = append(all, account.currencies()...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// Forecasts returns those that can be made.
func (o Month) Forecasts() []Forecast {
	var all []Forecast
	for _, currency := range o.Currencies() {
		if f, possible := o.forecastIn(currency); possible {
			all = append(all, f)
		}
	}
	return all
}
