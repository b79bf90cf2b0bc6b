package chargeback

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/provenance"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
)

// The keys of money that is charged to nobody. It has one in each dimension that the bill
// does not know, so that no grouping mixes it with untagged cost.
const (
	Unsettled   = "(unsettled)"
	Unexplained = "(unexplained)"
)

// IsRemainder reports whether a key is one of those.
func IsRemainder(key string) bool { return key == Unsettled || key == Unexplained }

// setAside divides the row's cents into what is charged and the remainder.
func (b *billRow) setAside(cents data.Money) {
	b.remainder = b.gap.Round(2)
	b.charged = cents.Sub(b.remainder)
	// The rounding of rows that are missing must not turn the others into a credit.
	if b.detailed.IsZero() || !b.remainder.IsZero() && b.charged.Sign() == -b.detailed.Sign() {
		b.charged, b.remainder = data.Money{}, cents
	}
}

func (b *billRow) remainderSum() *data.Money {
	if b.isUnsettled {
		return &b.bill.Unsettled
	}
	return &b.bill.Unexplained
}

func (b *billRow) remainderKey() string {
	if b.isUnsettled {
		return Unsettled
	}
	return Unexplained
}

// leaveOutGapRows is for alicost's own export, which has a row for each product's rounding and remainder.
// Those are the bill's, and would pass for untagged charges of the payer.
func (m *month) leaveOutGapRows() {
	t := m.details.Table
	// Without commodities, a charge could be as bare as a gap.
	if m.Source.HasSeparateSets || m.isAmortized() || t.Texts(data.CommodityCode).Distinct() <= 1 {
		return
	}
	files, fileOf := provenance.Of(t)
	isExport := make([]bool, len(files))
	for code, file := range files {
		// Only FOCUS names a provider, and only alicost's adds a column for the rounding.
		isExport[code] = slices.Contains(file.Fields, data.ProviderName) && slices.Contains(file.Fields, data.RoundDownDiscount)
	}
	costs := m.costs(t)
	charges := m.details.Where(func(row int) bool {
		return !isExport[fileOf.Code(row)] || costs.At(row).IsZero() || !isOfWholeProduct(t, row)
	})
	m.hasGapRows = len(charges.Rows) < len(m.details.Rows)
	m.details.Selection = charges
}

// isOfWholeProduct reports that a row of the export says nothing of what it is for, or whose it is.
func isOfWholeProduct(t *data.Table, row int) bool {
	describing := []data.Field{
		data.InstanceID, data.NickName, data.CommodityCode, data.ProductDetail, data.SubscriptionType, data.BillingItem,
		data.Tag, data.CostUnit, data.ResourceGroup, data.Region,
	}
	// Without a sub-account, a row is read as the payer's.
	isOfPayer := t.Text(data.OwnerID, row) == t.Text(data.BillAccountID, row)
	return isOfPayer && !slices.ContainsFunc(describing, func(f data.Field) bool { return t.Text(f, row) != "" })
}

// remainderRows has a row for each remainder, with every column that the question uses.
func (m *month) remainderRows() *data.Table {
	var b data.Builder
	var numbered, marked []uint32
	marks := []string{"", Unsettled, Unexplained}
	numbers := []string{""}
	for number := 1; number < len(m.billRows); number++ {
		numbers = append(numbers, strconv.Itoa(number))
		row := m.billRows[number]
		if row.remainder.IsZero() {
			continue
		}
		m.writeRemainder(&b, row)
		numbered = append(numbered, uint32(number))
		if row.isUnsettled {
			marked = append(marked, 1)
		} else {
			marked = append(marked, 2)
		}
	}
	if b.Len() == 0 {
		return nil
	}
	table := billRowNumber.AddTo(b.Table(), detail.TextsAt(numbers, numbered), nil)
	for _, d := range append(m.Categories.Dimensions(), ask.ModelDimensions()...) {
		table = d.AddTo(table, detail.TextsAt(marks, marked), nil)
	}
	return table
}

func (m *month) writeRemainder(b *data.Builder, row *billRow) {
	mark := row.remainderKey()
	known := func(d query.Dimension) query.Value {
		if value, isKnown := row.values[d]; isKnown && d != m.q.Among {
			return value
		}
		return query.Value{Key: mark}
	}
	setNamed := func(key, name data.Field, value query.Value) {
		b.SetText(key, value.Key)
		b.SetText(name, value.Name)
	}
	setNamed(data.ProductCode, data.ProductName, known(query.Product))
	setNamed(data.CommodityCode, data.ProductDetail, known(query.ProductDetail))
	setNamed(data.BillOwnerID, data.OwnerName, known(query.Account))
	setNamed(data.PayerID, data.PayerProfile, m.payerOf(row))
	b.SetText(data.SubscriptionType, known(query.Subscription).Key)
	b.SetText(data.Item, known(query.Type).Key)
	for _, f := range []data.Field{
		data.InstanceID, data.SplitItemID, data.InstanceSpec, data.Region, data.Zone, data.CostUnit, data.ResourceGroup,
	} {
		b.SetText(f, mark)
	}
	var tags []string
	for _, d := range m.q.asked().Used() {
		if key, isTag := d.TagKey(); isTag {
			tags = append(tags, "key:"+key+" value:"+mark)
		}
	}
	b.SetText(data.Tag, strings.Join(tags, "; "))
	b.SetText(data.BillingCycle, m.month.String())
	b.SetText(data.Currency, row.currency)
	b.SetNumber(data.PretaxAmount, row.remainder)
	b.EndRow()
}

// payerOf falls back on the bill's own word, where the run has a single account.
func (m *month) payerOf(row *billRow) query.Value {
	if m.bill.Table.Len() == 0 {
		return row.bill.Payer
	}
	return cmp.Or(row.bill.Payer, query.Cell(m.bill.Table, query.Payer)(0))
}
