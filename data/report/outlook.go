package report

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// monthOutlook is what can be said of the rest of a month. Each account has its own
// rhythm and its own last day, so each is forecast alone, and the forecasts are added.
type monthOutlook struct {
	// isMonthOver says that every bill was fetched after the month's end.
	isMonthOver bool
	canForecast bool
	status      Status
	notes       []data.Phrase
	accounts    []accountOutlook
}

func (q Query) outlook(r data.Reader) monthOutlook {
	var o monthOutlook
	o.status = q.eachPayer(r, func(r data.Reader) Status {
		account := q.accountOutlook(r)
		o.accounts = append(o.accounts, account)
		o.notes = withNew(o.notes, about(r, account.notes...)...)
		return account.status
	})
	isOpen := func(a accountOutlook) bool { return !a.isMonthOver }
	isUnknown := func(a accountOutlook) bool { return !a.isMonthOver && !a.canForecast }
	o.isMonthOver = o.status.Complete() && !slices.ContainsFunc(o.accounts, isOpen)
	o.canForecast = o.status.Complete() && !o.isMonthOver && !slices.ContainsFunc(o.accounts, isUnknown)
	return o
}

// forecastIn is false unless each account with charges in the currency has a forecast.
func (o monthOutlook) forecastIn(currency string) (Forecast, bool) {
	if !o.canForecast {
		return Forecast{}, false
	}
	isCharged := slices.Contains(o.currencies(), currency)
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

// midIn takes "" as the only currency, for rows that have no charge yet to name it.
func (o monthOutlook) midIn(currency string) Cell {
	if currencies := o.currencies(); currency == "" && len(currencies) > 1 {
		return Cell{}
	} else if currency == "" && len(currencies) == 1 {
		currency = currencies[0]
	}
	if f, possible := o.forecastIn(currency); possible {
		return known(f.Mid)
	}
	return Cell{}
}

func (o monthOutlook) currencies() []string {
	var all []string
	for _, account := range o.accounts {
		all = append(all, account.currencies()...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (o monthOutlook) forecasts() []Forecast {
	var all []Forecast
	for _, currency := range o.currencies() {
		if f, possible := o.forecastIn(currency); possible {
			all = append(all, f)
		}
	}
	return all
}
