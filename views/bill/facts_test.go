package bill

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views/internal/list"
	"github.com/alicost/alicost/views/internal/viewtest"
)

func inFull(d *viewtest.Driver) (alarms, others string) {
	alarmList, otherList := d.Page.(list.Abridged).InFull()
	return strings.Join(alarmList, "\n"), strings.Join(otherList, "\n")
}

func TestAlarmsGoFirstAndWhatIsLeftOutIsCounted(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		d.Scope.Span = data.Only(november + 1)
		spent := d.Ledger.Bill(november + 1).Payable
		d.Scope.Budgets = []report.Budget{
			{Name: "roomy", Amount: spent.Times(9)},
			{Name: "tight", Amount: spent},
			{Name: "first", Amount: data.Whole(500_000)},
			{Name: strings.Repeat("A long name. ", 8), Amount: data.Whole(400_000)},
		}
		m := d.Load().Page.(*model)
		m.summary.Outstanding[0].Amount = data.Whole(77)
		alarms := 4 + len(m.summary.Unusual.UnusualDays)
		for range layouts {
			for _, size := range [][2]int{{60, 15}, {60, 30}, {80, 20}, {80, 24}, {100, 30}, {130, 24}, {130, 30}, {200, 50}} {
				d.Reshape(size[0], size[1])
				checkAlarms(t, d.Screen(), size[0], alarms)
			}
			m.nextLayout()
		}
		d.Reshape(80, 24).Sees("first", "! exceeded").Lacks("balance")
		d.Reshape(200, 50).Lacks("shows all")

		said, others := inFull(d)
		for _, want := range []string{
			m.summary.Lapses.String(), "first is exceeded", "A long name.  is exceeded", "tight is heading over", "raise it.",
			"¥77.00 is outstanding", "Unusual " + m.summary.Unusual.UnusualDays[0].Date,
		} {
			if !strings.Contains(said, want) {
				t.Errorf("%q is not among the alarms:\n%s", want, said)
			}
		}
		if !regexp.MustCompile(`^Forecast .*\nBudgets roomy .*\nbalance `).MatchString(others) {
			t.Errorf("the calm facts are:\n%s", others)
		}
	})
}

var (
	shownAlarm  = regexp.MustCompile(`! exceeded|! heading over|outstanding ¥77|\d{4}-\d\d-\d\d [^▲▼\n]+[▲▼]`)
	calmFact    = regexp.MustCompile(`Forecast|roomy|balance`)
	alarmsTally = regexp.MustCompile(`! (\d+) more to check \(.* shows all\)`)
)

func checkAlarms(t *testing.T, screen string, width, alarms int) {
	t.Helper()
	counted := 0
	if found := alarmsTally.FindStringSubmatch(screen); found != nil {
		counted, _ = strconv.Atoi(found[1])
	}
	if shown := len(shownAlarm.FindAllString(screen, -1)); shown+counted != alarms {
		t.Errorf("of %d alarms, %d are shown and %d counted:\n%s", alarms, shown, counted, screen)
	}
	if counted > 0 && calmFact.MatchString(screen) {
		t.Errorf("a calm fact has an alarm's room:\n%s", screen)
	}
	for line := range strings.SplitSeq(screen, "\n") {
		if ui.Width(line) > width {
			t.Errorf("a line is wider than %d:\n%s", width, screen)
		}
	}
}

func TestNoBudgetIsAbsentWithoutAWord(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		d.Scope.Budgets = []report.Budget{{Name: "one", Currency: "USD"}, {Name: "two", Currency: "USD"}}
		if alarms, _ := inFull(d.Load().Sees("two ! cannot tell")); !strings.Contains(alarms, "budget two holds cannot be told") {
			t.Errorf("in a currency that the bill lacks: %s", alarms)
		}
		if _, others := inFull(d.Filter("product=cdn")); !strings.Contains(others, "without a filter") {
			t.Errorf("under a filter: %s", others)
		}
		day, _ := data.ParseDate(november.Date(3))
		d.Scope.Dates = data.Dates{First: day, Last: day}
		if _, others := inFull(d.Load()); !strings.Contains(others, "go by months") {
			t.Errorf("for a day: %s", others)
		}
	})
}
