package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Balance is what an account can still spend.
type Balance struct {
	Available data.Money
	Currency  string
	Payer     query.Value // set where there are several
}

func (s *Summary) addBalance(r data.Reader, q Query) {
	q.eachPayer(r, func(r data.Reader) Status {
		read := snapshot(r, data.Request{Set: data.Balance}, q.want())
		if read.Complete && read.Rows.Len() > 0 {
			available := read.Rows.Number(data.AvailableAmount, 0)
			s.Balances = append(s.Balances, Balance{available, read.Rows.Text(data.Currency, 0), payerOf(r)})
		}
		s.Rows.dependOn(statusOf(read))
		return Status{}
	})
	if len(s.Balances) == 1 && s.Balances[0].Payer.Key == "" {
		s.Balance = &s.Balances[0]
	}
}
