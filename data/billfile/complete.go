package billfile

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alicost/alicost/data"
)

// complete makes a draft's rows what the API would have sent.
func (r *reading) complete(d *draft) error {
	r.noteEncoding(d)
	if err := d.checkEncoding(); err != nil {
		return err
	}
	r.resolveBlanks(d)
	for _, f := range d.textFields() {
		d.flagTexts(sheetErrorFormat, f, d.texts[f], isSheetError)
	}
	r.restoreIDs(d)
	d.rewrite(data.Item, itemValue)
	d.rewrite(data.SubscriptionType, subscriptionValue)
	d.rewrite(data.Currency, currencyValue)
	d.respellTags()
	for _, f := range []data.Field{data.Usage, data.ListPrice, data.DeductedByResourcePackage, data.ServicePeriod} {
		d.rewrite(f, d.plainQuantity)
	}
	if err := d.respellDates(); err != nil {
		return err
	}
	set := classify(d.has)
	if holdsPayableAmount(set) || set == data.Amortized {
		d.fillProduct()
		d.fillOwner()
		d.fillSubscription()
		d.fillGaps(data.Region, data.RegionNo)
		if d.hasValues(data.BillingItem) {
			d.fillGaps(data.BillingItem, data.BillingItemCode)
		}
	}
	if err := d.fillMonths(set, r.options.Month); err != nil {
		return err
	}
	if set == data.Instances || d.focus {
		d.fillDays()
	}
	return nil
}

func (d *draft) checkEncoding() error {
	// A decoder leaves U+FFFD where the bytes made no sense to it.
	decoded := d.decoder != nil && d.decoder.codePage != nil
	isBroken := func(text string) bool { return !utf8.ValidString(text) || decoded && strings.Contains(text, "\ufffd") }
	for _, f := range d.textFields() {
		column := d.texts[f]
		for code := uint32(1); int(code) < column.Distinct(); code++ {
			if text := column.Value(code); isBroken(text) {
				at := d.placeOf(d.find(f, text))
				cause := data.Say("%s: %s is not in the encoding of the rest of the file.", at.String(), excerpt(text))
				return data.Fail(data.Failed, cause, data.Say("Save the file as UTF-8, or name its encoding with --encoding."))
			}
		}
	}
	return nil
}

// resolveBlanks keeps an empty amount as zero only where the rest of its row
// proves it. Otherwise the column goes, as its sum would be too small.
func (r *reading) resolveBlanks(d *draft) {
	var unknown []data.Field
	for _, f := range slices.Sorted(maps.Keys(d.blanks)) {
		blanks := d.blanks[f]
		at := slices.IndexFunc(blanks, func(row uint32) bool { return !d.provesZero(f, int(row)) })
		if at < 0 {
			continue
		}
		unknown = append(unknown, f)
		if len(blanks) < d.rows() {
			first := d.placeOf(int(blanks[at]))
			r.notify(data.Say("%s: %s has no amount. It is not taken as zero, so that column is left out.",
				first.String(), f.String()))
		}
	}
	for _, f := range unknown {
		delete(d.numbers, f)
	}
}

func (d *draft) provesZero(f data.Field, row int) bool {
	sum := func(fields ...data.Field) (total data.Money) {
		for _, field := range fields {
			total = total.Add(d.numbers[field].At(row))
		}
		return total
	}
	switch f {
	case data.PretaxGrossAmount, data.InvoiceDiscount, data.DeductedByCoupons, data.RoundDownDiscount, data.DeductedBySavingsPlan:
		known := sum(data.PretaxAmount, data.InvoiceDiscount, data.DeductedByCoupons, data.RoundDownDiscount)
		rest := sum(data.PretaxGrossAmount).Sub(known)
		return rest.IsZero() || rest == sum(data.DeductedBySavingsPlan)
	case data.PaymentAmount, data.DeductedByCashCoupons, data.DeductedByPrepaidCard, data.OutstandingAmount:
		paid := sum(data.PaymentAmount, data.DeductedByCashCoupons, data.DeductedByPrepaidCard)
		return sum(data.PretaxAmount) == paid.Add(sum(data.OutstandingAmount))
	}
	return false
}

// fillFrom gives a field that the file lacks the values of another.
func (d *draft) fillFrom(f data.Field, others ...data.Field) {
	for _, other := range others {
		if !d.hasValues(f) && d.hasValues(other) {
			d.texts[f] = d.texts[other]
		}
	}
}

// fillGaps gives each row that leaves a field empty the value of another.
func (d *draft) fillGaps(f, other data.Field) {
	d.fillFrom(f, other)
	own, spare := d.texts[f], d.texts[other]
	if own != spare && d.hasValues(other) && d.find(f, "") >= 0 {
		d.deriveFrom(f, func(row int) string { return cmp.Or(own.At(row), spare.At(row)) }, own, spare)
	}
}

func (d *draft) fillProduct() {
	for _, other := range []data.Field{data.PipCode, data.CommodityCode, data.ProductName} {
		d.fillGaps(data.ProductCode, other)
	}
	d.fillFrom(data.ProductDetail, data.CommodityName)
}

func (d *draft) fillOwner() {
	d.fillGaps(data.OwnerID, data.BillOwnerID)
	d.fillGaps(data.OwnerID, data.UserID)
	d.fillFrom(data.OwnerName, data.BillOwnerName, data.UserName)
	if !d.hasValues(data.OwnerID) && !d.hasValues(data.OwnerName) {
		d.fillFrom(data.OwnerID, data.BillAccountID, data.BillAccountName)
		d.fillFrom(data.OwnerName, data.BillAccountName)
		return
	}
	if d.find(data.OwnerID, "") < 0 {
		return
	}
	// Files of 2019 give the ID of the payer alone. Other owners go by their names.
	owner, ownerID := d.texts[data.OwnerName], d.texts[data.OwnerID]
	payer, payerID := d.texts[data.BillAccountName], d.texts[data.BillAccountID]
	d.derive(data.OwnerID, func(row int) string {
		if name := owner.At(row); name != "" && name != payer.At(row) {
			return cmp.Or(ownerID.At(row), name)
		}
		return cmp.Or(ownerID.At(row), payerID.At(row), owner.At(row))
	})
}

// fillSubscription works out the billing method from the kind of charge, in
// exports that have no column for it.
func (d *draft) fillSubscription() {
	if items := d.texts[data.Item]; items != nil && !d.has(data.SubscriptionType) {
		methods := map[string]string{data.SubscriptionOrder: data.Subscription, data.PayAsYouGoBill: data.PayAsYouGo}
		d.deriveFrom(data.SubscriptionType, func(row int) string { return methods[items.At(row)] }, items)
		if !d.hasValues(data.SubscriptionType) {
			delete(d.texts, data.SubscriptionType)
		}
	}
}
