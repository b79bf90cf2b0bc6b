package billfile

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/alicost/alicost/data"
)

// bundle is all parts of one shape, with each line counted once.
type bundle struct {
	extent
	shape shape
	parts []*part

	instanceIDs map[string]bool // filled on first use
}

// keyFields lists what identifies a row that has no line ID. Amounts, names
// and tags are not among them, as they change while a month is open.
func keyFields(table *data.Table) []data.Field {
	fields := []data.Field{
		data.Currency, data.OwnerID, data.BillAccountID, data.UserID, data.ProductCode, data.ProductType, data.CommodityCode,
		data.SubscriptionType, data.Item, data.InstanceID, data.RegionNo, data.BillingItemCode, data.RecordID,
		data.BillingDate, data.UsageStartTime, data.UsageEndTime, data.PaymentTime, data.SplitItemID, data.SplitBillingDate,
		data.ConsumePeriod, data.AmortizationPeriod, data.ResourceInstanceID, data.StartTime, data.StartPeriod,
	}
	if !table.Has(data.BillingItemCode) {
		fields = append(fields, data.BillingItem)
	}
	return slices.DeleteFunc(fields, func(f data.Field) bool { return !table.Has(f) })
}

// keyFields leaves out what FOCUS rows are given or not, depending on the other rows of their file.
func (p *part) keyFields() []data.Field {
	return slices.DeleteFunc(keyFields(p.table), func(f data.Field) bool {
		return p.focus && (f == data.BillingDate || f == data.SubscriptionType)
	})
}

// describingFields lists what all the tables have to tell apart rows that name no instance.
func describingFields(tables ...*data.Table) []data.Field {
	fields := []data.Field{
		data.NickName, data.InstanceSpec, data.InstanceConfig, data.InternetIP, data.IntranetIP, data.Region, data.Zone,
		data.ResourceGroup, data.CostUnit, data.Tag, data.ProductDetail, data.BillingItem, data.BillingType, data.BizType,
		data.SubOrderID, data.SplitItemName, data.ServiceCategory,
	}
	return slices.DeleteFunc(fields, func(f data.Field) bool {
		return slices.ContainsFunc(tables, func(t *data.Table) bool { return !t.Has(f) })
	})
}

// keysOf returns each row's line ID or, without one, a digest of its key fields.
func (r *reading) keysOf(p *part, describing []data.Field) func(row int) digest {
	return r.keysBy(p, p.keyFields(), describing)
}

func (r *reading) keysBy(p *part, fields, describing []data.Field) func(row int) digest {
	lengths := make([]int, len(fields))
	for i, f := range fields {
		lengths[i] = maxLine
		if slices.Contains(timeFields, f) {
			lengths[i] = len("2006-01-02 15:04") // Excel drops the seconds
		}
	}
	var key []byte
	return func(row int) digest {
		if p.lineIDs != nil && p.lineIDs[row] != (digest{}) {
			return p.lineIDs[row]
		}
		key = key[:0]
		for i, f := range fields {
			key = append(key, prefix(p.table.Text(f, row), lengths[i])...)
			key = append(key, 0)
		}
		if p.table.Text(data.InstanceID, row) == "" {
			for _, f := range describing {
				key = append(key, p.table.Text(f, row)...)
				key = append(key, 0)
			}
			key = append(key, p.soleIdentity(row)...)
		}
		key = binary.LittleEndian.AppendUint64(key, p.markOf(row).identity)
		return r.hasher.sum(key)
	}
}

// soleIdentity is the provider of a row with no account. Elsewhere it is no part of a key, as its spelling varies.
func (p *part) soleIdentity(row int) string {
	if p.table.Text(data.OwnerID, row) != "" {
		return ""
	}
	return p.table.Text(data.ProviderName, row)
}

// fullerFirst orders parts of one shape by how likely they are to have the newer version of a line.
func fullerFirst(a, b *part) int {
	days := cmp.Compare(b.lastDay, a.lastDay)
	return cmp.Or(b.stated.compare(a.stated), days, b.volume.Cmp(a.volume), cmp.Compare(b.rows, a.rows))
}

// laterFirst ranks parts by their fullness, and those that have a time by that among themselves.
func laterFirst(parts []*part) []*part {
	ranked := slices.SortedStableFunc(slices.Values(parts), fullerFirst)
	isUntimed := func(p *part) bool { return p.name.made.first.IsZero() }
	timed := slices.DeleteFunc(slices.Clone(ranked), isUntimed)
	slices.SortStableFunc(timed, func(a, b *part) int { return compareAge(b, a) })
	for i, p := range ranked {
		if !isUntimed(p) {
			ranked[i] = timed[0]
			timed = timed[1:]
		}
	}
	return ranked
}

// addPart lets go of earlier copies as soon as a fuller one is read, so that a
// month of daily full copies takes the memory of two.
func (r *reading) addPart(p *part) {
	var amounts map[digest]data.Money
	describing := describingFields(p.table)
	r.parts = slices.DeleteFunc(r.parts, func(old *part) bool {
		if old.shape != p.shape || old.rows >= p.rows {
			return false
		}
		mayBePiece := old.lineIDs == nil && (old.name.prefix != "" || old.name.delivery.batch != "")
		isComparable := !old.needsProof() && !haveOtherProviders(old, p) &&
			slices.Equal(describing, describingFields(old.table))
		if mayBePiece || !isComparable || cmp.Or(compareAge(old, p), fullerFirst(p, old)) >= 0 {
			return false
		}
		if amounts == nil {
			amounts = r.amountsByKey(p, describing)
		}
		var shared overlap
		key := r.keysOf(old, describing)
		own := old.amounts()
		for row := range old.rows {
			k := key(row)
			kept, isHeld := amounts[k]
			if !isHeld {
				return false
			}
			shared.add(k, row, own.At(row), kept)
		}
		r.noteOverlap(old, p, &shared, true)
		return true
	})
	r.parts = append(r.parts, p)
}

func (r *reading) amountsByKey(p *part, describing []data.Field) map[digest]data.Money {
	sums := make(map[digest]data.Money, p.rows)
	key := r.keysOf(p, describing)
	amounts := p.amounts()
	for row := range p.rows {
		k := key(row)
		sums[k] = sums[k].Add(amounts.At(row))
	}
	return sums
}

func (r *reading) bundles() ([]*bundle, error) {
	var bundles []*bundle
	byShape := map[shape]*bundle{}
	for _, p := range r.parts {
		if byShape[p.shape] == nil {
			byShape[p.shape] = &bundle{shape: p.shape}
			bundles = append(bundles, byShape[p.shape])
		}
		byShape[p.shape].parts = append(byShape[p.shape].parts, p)
	}
	for _, b := range bundles {
		if err := r.merge(b); err != nil {
			return nil, err
		}
		if b.isFocus() {
			b.settleFocusShape()
		}
	}
	return bundles, checkFormats(bundles)
}

// merge gives each line to the latest or fullest part that has it. A part's own repeated
// lines are real, and all count.
func (r *reading) merge(b *bundle) error {
	if b.isFocus() {
		if err := r.dropRestated(b); err != nil {
			return err
		}
	}
	if len(b.parts) == 1 {
		b.extent = b.parts[0].extent
		return nil
	}
	ranked := laterFirst(b.parts)
	var tables []*data.Table
	for _, p := range ranked {
		tables = append(tables, p.table)
	}
	lines := &claims{parts: ranked, describing: describingFields(tables...)}
	lines.owners = make(map[digest]claimedLine, ranked[0].rows)
	claimed := map[*part][]int32{}
	for i, p := range ranked {
		rows, err := r.claim(lines, int32(i))
		if err != nil {
			return err
		}
		claimed[p] = rows
	}
	var kept joiner
	for _, p := range b.parts {
		if len(claimed[p]) > 0 {
			kept.add(selection{table: p.keepOnly(claimed[p])})
		}
		p.table = nil
		p.rowKeys = rowKeys{}
	}
	b.parts = slices.DeleteFunc(b.parts, func(p *part) bool { return len(claimed[p]) == 0 })
	b.extent = measure(b.shape.Set, r.joined(&kept, filesOf(b.parts)))
	return nil
}
