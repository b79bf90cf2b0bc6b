package expiring

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/names"
)

// fewestRows is how many rows of the list the timeline must leave.
const fewestRows = 6

// above returns the headline, the timeline and a line on the selected row. Their
// number does not depend on the cursor.
func (m *model) above() []string {
	result := m.Result()
	if result == nil {
		return nil
	}
	width, height := m.Host.Size()
	look := m.Host.Look()
	list := result.Expiries()
	lines := missingLines(look, list, width-2)
	if !result.Status.Complete() && result.Status.Loading {
		if result.Len() > 0 {
			note := look.T("Not the whole picture yet: the lists, the bill and the balance are loading.")
			lines = append(lines, ui.Wrap(note, width-2, look.Quiet)...)
		}
		return lines
	}
	lines = slices.Concat(lines, summaryLines(look, list, width-2), runwayLines(look, list, width-2, max(2, height/8)))
	selected := m.selectedLine(width - 2)
	room := height - len(lines) - len(selected) - 1 - min(result.Len(), max(fewestRows, height/2-3))
	if drawn := m.timeline(list).draw(look, width-2, room); drawn != nil {
		lines = append(lines, drawn...)
	}
	return append(lines, selected...)
}

func missingLines(look views.Look, list report.Expiries, width int) []string {
	var sentences []string
	for _, gap := range list.Gaps {
		sentences = append(sentences, look.Say(gap))
	}
	if len(sentences) == 0 {
		return nil
	}
	return ui.Wrap("! "+strings.Join(sentences, " "), width, look.Warning)
}

func summaryLines(look views.Look, list report.Expiries, width int) []string {
	if len(list.Items) == 0 {
		return nil
	}
	all, days := views.Count(len(list.Items)), views.Count(list.Within)
	items := []string{look.T("%s end within %s days", all, days)}
	if list.Lapsing > 0 {
		text := look.T("%s of %s need action within %s days", views.Count(list.Lapsing), all, days)
		items = []string{look.Warning.Paint("! " + text)}
	}
	for _, timeline := range list.Timelines {
		var automatic, byHand data.Money
		for _, day := range timeline.Days {
			automatic = automatic.Add(day.Automatic)
			byHand = byHand.Add(day.ByHand)
		}
		sum := look.WholeMoney(automatic.Add(byHand), timeline.Currency)
		item := look.T("Falls due, estimated") + " " + look.Strong.Paint(sum)
		if !byHand.IsZero() && width >= 100 {
			item += look.Quiet.Paint(" (" + look.T("%s by hand", look.WholeMoney(byHand, timeline.Currency)) + ")")
		}
		items = append(items, item)
	}
	return ui.Flow(items, "   ", width)
}

// runwayLines puts the shortest first, and counts those that have no room.
func runwayLines(look views.Look, list report.Expiries, width, room int) []string {
	runways := slices.Clone(list.Runways)
	slices.SortStableFunc(runways, func(a, b report.Runway) int { return cmp.Compare(a.Days, b.Days) })
	var lines []string
	for i, runway := range runways {
		if i == room-1 && len(runways) > room {
			return append(lines, look.Quiet.Paint(look.T("%s more balances are not shown.", views.Count(len(runways)-i))))
		}
		line := look.Say(runway.Sentence())
		if runway.EndsWithin(list.Within) || runway.Unpaid.Sign() > 0 {
			line = look.Warning.Paint("! " + line)
		}
		if daily, isKnown := runway.Daily.Value(); isKnown && !runway.PaysByCard {
			rate := look.WholeMoney(daily, runway.Currency)
			basis := " " + look.T("It pays %s a day of pay-as-you-go, and the automatic renewals.", rate)
			if ui.Width(line+basis) <= width {
				line += look.Quiet.Paint(basis)
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// selectedLine holds what a narrow table has no columns for.
func (m *model) selectedLine(width int) []string {
	row, isSelected := m.Selected()
	if !isSelected {
		return nil
	}
	expiry, isExpiry := m.Result().Expiry(row)
	if !isExpiry {
		return nil
	}
	look := m.Host.Look()
	facts := []string{look.Say(expiry.Kind.Title())}
	if left := expiry.Left(); left != "" {
		facts = append(facts, look.T("%s left", left))
	}
	if expiry.Ends.Before(expiry.Expires) {
		facts = append(facts, look.T("expires on %s", expiry.Expires.Format(time.DateOnly)))
	}
	if !expiry.Released.IsZero() && expiry.Lapses() && expiry.Kind == report.SubscriptionExpiry {
		facts = append(facts, look.T("data is released on %s", expiry.Released.Format(time.DateOnly)))
	}
	facts = append(facts, ui.Clean(expiry.ID))
	if expiry.Estimate.Known {
		facts = append(facts, look.T("estimated from the order of %s", expiry.OrderedIn.String()))
	}
	if product := names.OfValue(look, query.Product, expiry.Product); product != "" {
		facts = append(facts, product)
	}
	return []string{look.Quiet.Paint(ui.Flow(facts, " · ", width)[0])}
}
