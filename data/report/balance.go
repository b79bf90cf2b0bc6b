package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Balance is what the account can still spend.
type Balance struct {
	Available data.Money
	Currency  string
	Payer     query.Value
}

func (s *Summary) addBalance(r data.Reader, q Query) {
	balance := snapshot(r, data.Request{Set: data.Balance}, q.want())
	if balance.Complete && balance.Rows.Len() > 0 {
		s.Balance = &Balance{Available: balance.Rows.Number(data.AvailableAmount, 0), Currency: balance.Rows.Text(data.Currency, 0)}
		s.Balances = []Balance{*s.Balance}
	}
	s.Rows.dependOn(statusOf(balance))
}
