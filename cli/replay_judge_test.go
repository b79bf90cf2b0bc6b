package cli

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// toldDigest is a digest as its reader takes it.
type toldDigest struct {
	text, forecast string
	alerts         []toldAlert
}

type toldAlert struct{ heading, text string }

var (
	moneyInText = regexp.MustCompile(`[¥$]([\d,]+(?:\.\d+)?)`)
	dateInText  = regexp.MustCompile(`\d{4}-\d\d-\d\d`)
	// The groups are the month, where it is not the current one, and the name.
	budgetAlert  = regexp.MustCompile(`^(\d{4}-\d\d, )?(Budget\w+):`)
	balanceAlert = regexp.MustCompile(`^The balance`)
	debtAlert    = regexp.MustCompile(`(?i)unpaid|outstanding`)
)

func readDigest(text string) toldDigest {
	told := toldDigest{text: text}
	var heading string
	for line := range strings.Lines(text) {
		row := strings.TrimSpace(line)
		switch {
		case !strings.HasPrefix(line, " "):
			heading = row
		case strings.HasPrefix(row, "! "):
			told.alerts = append(told.alerts, toldAlert{heading, row[2:]})
		case strings.HasPrefix(row, "Forecast"):
			told.forecast = row
		}
	}
	return told
}

func asFloat(text string) float64 {
	n, _ := strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64)
	return n
}

// judgeForecast leaves no day out: where a surprise is still to come, the range may hold the total without it.
func (r *replay) judgeForecast(told toldDigest) {
	if r.today.Day() <= 5 {
		return
	}
	r.days++
	amounts := moneyInText.FindAllStringSubmatch(told.forecast, -1)
	if len(amounts) < 3 {
		r.outOfRange = append(r.outOfRange, r.placed("no forecast with a range: %q", told.forecast))
		return
	}
	mid, low, high := asFloat(amounts[0][1]), asFloat(amounts[1][1]), asFloat(amounts[2][1])
	final := asFloat(r.finalBill(data.MonthOf(r.today)).total("").String())
	foreseeable := asFloat(r.foreseeableBill(r.today).total("").String())
	r.forecasts++
	r.error += math.Abs(mid-foreseeable) / foreseeable
	r.surprise += math.Abs(mid-final) / final
	r.width += (high - low) / foreseeable
	holds := func(total float64) bool { return low <= math.Round(total) && math.Round(total) <= high }
	if !holds(foreseeable) && !holds(final) {
		miss := r.placed("%s, but %.0f was foreseeable and %.0f billed", told.forecast, foreseeable, final)
		r.outOfRange = append(r.outOfRange, miss)
	}
}

func isAbout(text string, s demo.Subscription) bool {
	return strings.Contains(text, s.Name) || strings.Contains(text, s.ID)
}

// want requires an alert today.
func (r *replay) want(told toldDigest, what string, matches func(text string) bool) {
	if r.isFirst("due " + what) {
		r.alertsDue++
	}
	isTold := slices.ContainsFunc(told.alerts, func(a toldAlert) bool { return matches(a.text) })
	if !isTold && r.isFirst("missed "+what) {
		r.alertsMissing++
		r.Error(r.placed("no alert that %s, in\n%s", what, told.text))
	}
}

// judgeSilence looks for each alert that is due today.
func (r *replay) judgeSilence(told toldDigest) {
	inTwoDays, month := after(r.today, 2), data.MonthOf(r.today)
	for _, s := range r.subscriptionsOn(r.today) {
		if s.Ends.Equal(inTwoDays) && r.isUnrenewedOn(after(s.Ends, 1), s) {
			r.want(told, s.Name+" lapses on "+date(s.Ends), func(text string) bool { return isAbout(text, s) })
		}
	}
	if r.isOverdrawnOn(after(inTwoDays, 1)) && !r.isOverdrawnOn(inTwoDays) {
		r.want(told, "the balance runs out on "+date(inTwoDays), balanceAlert.MatchString)
	}
	// By the 5th the month before is final.
	if r.today.Day() >= 5 && r.owesFor(month-1, r.today) {
		r.want(told, (month-1).String()+" is unpaid", debtAlert.MatchString)
	}
	months := []data.Month{month}
	if r.today.Day() == 1 {
		months = append(months, month-1) // its last day shows only now
	}
	for _, m := range months {
		bill := r.billOn(r.today, m)
		for _, b := range r.budgets {
			if bill.total(b.product).Cmp(b.limit) > 0 {
				r.want(told, b.name+" is overspent in "+m.String(), func(text string) bool {
					name, of := r.budgetIn(text)
					return name == b.name && of == m
				})
			}
		}
	}
}

// budgetIn returns the budget and the month that an alert is about, or no name.
func (r *replay) budgetIn(text string) (string, data.Month) {
	switch found := budgetAlert.FindStringSubmatch(text); {
	case found == nil:
		return "", 0
	case found[1] == "":
		return found[2], data.MonthOf(r.today)
	default:
		return found[2], data.MonthOf(r.today) - 1
	}
}

func (r *replay) judgeAlerts(told toldDigest) {
	for _, alert := range told.alerts {
		if subject, isTrue := r.cause(alert); !isTrue && r.isFirst("false "+subject) {
			m, text := data.MonthOf(r.today), r.placed("false alert under %q: %s", alert.heading, alert.text)
			r.falseAlerts++
			r.falseByMonth[m] = append(r.falseByMonth[m], text)
		}
	}
}

// cause returns what an alert is about, and whether the ledger bears it out.
func (r *replay) cause(alert toldAlert) (subject string, isTrue bool) {
	month := data.MonthOf(r.today)
	if name, m := r.budgetIn(alert.text); name != "" {
		return name + m.String(), !r.hasClearRoom(name, m)
	}
	if strings.HasPrefix(alert.heading, "Unusual days") {
		subject, _, _ = strings.Cut(alert.text, ":")
		return subject, r.followsEvent(subject)
	}
	for _, s := range r.subscriptionsOn(r.today) {
		if isAbout(alert.text, s) {
			hasFailed := !r.steadyFrom(after(s.Ends, -9)).isUnrenewedOn(r.today, s)
			return s.ID + date(s.Ends), hasFailed || r.isUnrenewedOn(after(s.Ends, 1), s) || r.runsDrySoon()
		}
	}
	switch {
	case debtAlert.MatchString(alert.text):
		return "debt" + month.String(), r.owesFor(month-1, r.today) || r.owesFor(month-2, r.today)
	case balanceAlert.MatchString(alert.text):
		return "balance" + month.String(), r.runsDrySoon()
	}
	return alert.text, false
}

// hasClearRoom reports whether a tenth more would fit, both as the month ends and as it looks today.
func (r *replay) hasClearRoom(name string, m data.Month) bool {
	b := r.budgets[slices.IndexFunc(r.budgets, func(b replayBudget) bool { return b.name == name })]
	fits := func(bill charges) bool { return bill.total(b.product).Times(11).Cmp(b.limit.Times(10)) <= 0 }
	return fits(r.finalBill(m)) && (m < data.MonthOf(r.today) || fits(r.foreseeableBill(r.today)))
}

// followsEvent reports whether an event of the week before changed the named product's usage on the named day.
func (r *replay) followsEvent(subject string) bool {
	day, err := time.ParseInLocation(time.DateOnly, dateInText.FindString(subject), data.BillingZone)
	if err != nil {
		return false
	}
	usage := func(t truth) data.Money {
		return t.finalBill(data.MonthOf(day)).where(func(s demo.Settlement) bool {
			return s.Day == day.Day() && s.Type == data.PayAsYouGoBill && strings.Contains(subject, s.ProductName)
		}).total("")
	}
	// What came and went within the week shows only against a later start.
	for back := range 8 {
		if usage(r.steadyFrom(after(day, -back))) != usage(r.truth) {
			return true
		}
	}
	return false
}

// runsDrySoon allows a few days more than the 14 that a digest looks ahead.
func (r *replay) runsDrySoon() bool {
	for days := range 18 {
		if r.isOverdrawnOn(after(r.today, days)) {
			return true
		}
	}
	return false
}
