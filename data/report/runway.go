package report

import (
	"cmp"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/expiry"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// Runway is how long one payer's balance lasts, at the forecast's pay-as-you-go cost
// and with every automatic renewal.
type Runway struct {
	Balance
	Daily Cell // the pay-as-you-go cost of a day

	// Days is the last day from today that the balance covers, if IsKnown. It is
	// negative if the balance is gone.
	Days    int
	IsKnown bool
	// Outlasts says that the balance still had money after Days, which is as far as it was followed.
	Outlasts bool
	// IsAtMost says that some charges could not be counted.
	IsAtMost bool
	// PaysByCard says that the balance pays for nothing. Unpaid is then what closed months still owe.
	PaysByCard bool
	Unpaid     data.Money

	isNamed bool // there are several payers
}

func runwayOf(r expiry.Runway) Runway {
	return Runway{
		Balance: Balance{r.Available, r.Currency, r.Payer}, Daily: cellOf(r.Daily),
		Days: r.Days, IsKnown: r.IsKnown, Outlasts: r.Outlasts, IsAtMost: r.IsAtMost, isNamed: r.IsOneOfSeveral,
		PaysByCard: r.PaysByCard, Unpaid: r.Unpaid,
	}
}

// EndsWithin reports that the balance is known to be gone within so many days.
func (r Runway) EndsWithin(days int) bool { return r.IsKnown && !r.Outlasts && r.Days < days }

// needsMoney reports that somebody has to pay, or to top up, within so many days.
func (r Runway) needsMoney(days int) bool { return r.EndsWithin(days) || r.Unpaid.Sign() > 0 }

// Sentence says how long the balance lasts.
func (r Runway) Sentence() data.Phrase {
	balance := notice.Amount(r.Available, r.Currency)
	if r.PaysByCard {
		balance = notice.Amount(r.Unpaid, r.Currency)
	}
	if r.isNamed {
		balance += " (" + cmp.Or(r.Payer.Name, r.Payer.Key) + ")"
	}
	days := strconv.Itoa(r.Days)
	switch {
	case r.Unpaid.Sign() > 0:
		return data.Say("%s of closed months is unpaid, so the card may have failed. Pay it in the console.", balance)
	case r.PaysByCard:
		return data.Say("The account pays by card, and owes %s for closed months.", balance)
	case r.Available.Sign() < 0:
		return data.Say("The balance is %s: the account is in arrears.", balance)
	case !r.IsKnown:
		return data.Say("The balance is %s. How long it lasts is not known.", balance)
	case r.Days < 0:
		return data.Say("The balance was %s, and may be gone by now.", balance)
	case r.Outlasts && r.IsAtMost:
		return data.Say("The balance of %s covers the known charges of over %s days.", balance, days)
	case r.Outlasts:
		return data.Say("The balance of %s lasts over %s days.", balance, days)
	case r.Days <= 1:
		return data.Say("The balance of %s lasts a day at most.", balance)
	case r.IsAtMost:
		return data.Say("The balance of %s lasts at most %s days.", balance, days)
	}
	return data.Say("The balance of %s lasts about %s days.", balance, days)
}
