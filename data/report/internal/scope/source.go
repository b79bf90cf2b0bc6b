package scope

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
)

// Source is what the rows' source can and cannot say. A calculation asks for the
// one property that it relies on, and never which source it has.
type Source struct {
	// IsLive says that rows run from each month's first day, and can be fetched up to
	// the present. Otherwise they hold only the days that somebody exported.
	IsLive bool
	// IsMetered says that rows take time and quota, so that it pays to ask for fewer.
	IsMetered bool
	// HasSeparateSets says that each data set is an answer of its own, which can check
	// or complete another. Otherwise the fullest rows answer whatever is asked.
	HasSeparateSets bool
	// OmitsEmptyColumns says that a column which the rows lack is empty, rather than unknown.
	OmitsEmptyColumns bool
	// HasExpiryLists says that it knows what expires, and the balance.
	HasExpiryLists bool
	// HasFocusColumns says that rows may name their provider and service category.
	HasFocusColumns bool
	// NamesPayers says that rows name their own root accounts, of which there may be several.
	NamesPayers bool

	// ForLaterRows and ForLaterDetail advise on rows that end too soon.
	ForLaterRows, ForLaterDetail data.Phrase
}

// API is the billing service, or a cache of its answers.
func API() *Source {
	return &Source{
		IsLive: true, IsMetered: true, HasSeparateSets: true, OmitsEmptyColumns: true, HasExpiryLists: true,
		ForLaterRows:   data.Say("Fetch them again where the API can be reached, or choose an earlier day."),
		ForLaterDetail: data.Say("Run alicost sync --daily where the API can be reached, or leave out --offline."),
	}
}

// Exports is bill files.
func Exports() *Source {
	later := data.Say("Open a later export, or choose an earlier day.")
	return &Source{HasFocusColumns: true, NamesPayers: true, ForLaterRows: later, ForLaterDetail: later}
}

// CheckDimensions says what no row can have, before any is fetched.
func (s *Source) CheckDimensions(q ask.Question) error {
	for _, d := range ask.FocusDimensions() {
		if !s.HasFocusColumns && q.Uses(d) {
			return data.Fail(data.Unavailable, data.Say("The API's rows have no %s; only FOCUS files do.", string(d)),
				data.Say("Leave it out, or open a FOCUS file with --file."))
		}
	}
	return nil
}

// LacksColumn reports that the rows' values of a dimension are unknown, rather than empty.
func (s *Source) LacksColumn(table *data.Table, d query.Dimension) bool {
	if slices.Contains(ask.ModelDimensions(), d) {
		return s.LacksColumn(table, query.Instance) || s.LacksColumn(table, query.Product)
	}
	neverEmpty := append(ask.FocusDimensions(), query.Type, query.Subscription, query.Day, query.Week)
	return !d.In(table) && (!s.OmitsEmptyColumns || slices.Contains(neverEmpty, d))
}

// MissingColumn is the error for a column that a figure on the given basis cannot do without.
func (s *Source) MissingColumn(name string, basis ask.Basis) error {
	switch {
	case !s.OmitsEmptyColumns:
		return data.Fail(data.Unavailable, data.Say("These files have no column for %s.", name),
			data.Say("Open an export that has one, or use an access key."))
	case name == data.PaymentAmount.String() && basis == ask.Cash:
		return data.Fail(data.Unavailable, data.Say("The service gives cash only for the bill, not for these rows."),
			data.Say("See it with alicost report bill --basis cash, by product, account, subscription or type."))
	}
	return data.Fail(data.Unavailable, data.Say("The service sent no %s for these rows.", name),
		data.Say("Leave it out, or choose another report."))
}

// RowsEnd is the error for days that the rows do not reach.
func (s *Source) RowsEnd(extent data.Extent, wanted string) error {
	end := extent.AsOf.In(data.BillingZone).Format("2006-01-02 15:04")
	return data.Fail(data.Unavailable, data.Say("These rows end at %s, so they do not hold %s.", end, wanted), s.ForLaterRows)
}
