package export

import (
	"strconv"
	"strings"

	"github.com/alicost/alicost/data/report"
)

// expiringHead returns the members that only the expiring report has.
func (d Document) expiringHead() []string {
	if d.Result.Query.Kind != report.Expiring {
		return nil
	}
	list := d.Result.Expiries()
	var missing, balances []string
	for _, kind := range list.Missing {
		missing = append(missing, quote(string(kind)))
	}
	for _, runway := range list.Runways {
		balances = append(balances, "{"+strings.Join(runwayMembers(runway), ", ")+"}")
	}
	return []string{
		`"within": ` + strconv.Itoa(list.Within),
		`"estimated": true`,
		`"missing": [` + strings.Join(missing, ", ") + "]",
		`"balances": [` + strings.Join(balances, ", ") + "]",
	}
}

func runwayMembers(r report.Runway) []string {
	days := "null"
	if r.IsKnown {
		days = strconv.Itoa(r.Days)
	}
	return []string{
		member("payer", r.Payer.Key),
		member("currency", r.Currency),
		member("available", r.Available.String()),
		numberMember("daily", r.Daily),
		`"days": ` + days,
		`"lasts_longer": ` + strconv.FormatBool(r.IsKnown && r.Outlasts),
		`"at_most": ` + strconv.FormatBool(r.IsAtMost),
		`"pays_by_card": ` + strconv.FormatBool(r.PaysByCard),
		member("unpaid", r.Unpaid.String()),
	}
}
