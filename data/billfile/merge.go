package billfile

import (
	"cmp"
	"encoding/binary"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"time"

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

// fullerFirst orders parts of one shape. Where two hold the same line, the
// first has the newer version of it.
func fullerFirst(a, b *part) int {
	order := cmp.Or(cmp.Compare(b.lastDay, a.lastDay), cmp.Compare(b.table.Len(), a.table.Len()))
	aTime, bTime := exportTime(a.file), exportTime(b.file)
	if !aTime.IsZero() && !bTime.IsZero() {
		order = cmp.Or(bTime.Compare(aTime), order)
	}
	return cmp.Or(b.stated.compare(a.stated), order, b.volume.Cmp(a.volume))
}

var (
	exportStamp = regexp.MustCompile(`\d{8,}-(20\d{12})_[^/\\]*$`)
	pieceName   = regexp.MustCompile(`(?i)^(.*(?:\d{8,}[-_][^/\\]*_|detail_|part[-_]?))(\d{1,3})(?:\.[a-z]+)*$`)
	// FOCUS comes as costs-00001.csv.gz, part_0_0001.csv, part-00001-UUID.parquet or bill_part_001.zip/bill.csv.
	focusPieceName = regexp.MustCompile(`(?i)^(.*?(?:part[-_]?|[-_]00))(\d{1,10})` +
		`(?:_0\d{3}|-[-\da-z]{36,})?(?:\.[a-z][a-z\d]*)*(?:\.zip/[^/]*)?$`)
)

// exportTime reads the time that the console puts in a file's name, if it is there.
func exportTime(file string) time.Time {
	var exported time.Time
	if parts := exportStamp.FindStringSubmatch(file); parts != nil {
		exported, _ = time.ParseInLocation("20060102150405", parts[1], data.BillingZone)
	}
	return exported
}

// piece returns what the names of an export's pieces have in common, and this one's number.
func (p *part) piece() (export, number string) {
	parts := pieceName.FindStringSubmatch(p.file)
	if parts == nil && p.focus {
		parts = focusPieceName.FindStringSubmatch(p.file)
	}
	if parts == nil {
		return "", ""
	}
	return parts[1], parts[2]
}

// arePieces reports whether two files are named as pieces of one export.
func arePieces(a, b *part) bool {
	export, number := a.piece()
	otherExport, otherNumber := b.piece()
	return export != "" && export == otherExport && number != otherNumber
}

// addPart lets go of earlier copies as soon as a fuller one is read, so that a
// month of daily full copies takes the memory of two.
func (r *reading) addPart(p *part) {
	var keys map[digest]struct{}
	describing := describingFields(p.table)
	r.parts = slices.DeleteFunc(r.parts, func(old *part) bool {
		if old.shape != p.shape || old.table.Len() >= p.table.Len() {
			return false
		}
		export, _ := old.piece()
		mayBePiece := old.lineIDs == nil && export != ""
		isComparable := !old.needsProof() && !haveOtherProviders(old, p) &&
			slices.Equal(describing, describingFields(old.table))
		if mayBePiece || !isComparable || fullerFirst(p, old) >= 0 {
			return false
		}
		if keys == nil {
			keys = r.keySet(p, describing)
		}
		key := r.keysOf(old, describing)
		for row := range old.table.Len() {
			if _, held := keys[key(row)]; !held {
				return false
			}
		}
		r.noteCopy(old, p)
		return true
	})
	r.parts = append(r.parts, p)
}

func (r *reading) keySet(p *part, describing []data.Field) map[digest]struct{} {
	keys := make(map[digest]struct{}, p.table.Len())
	key := r.keysOf(p, describing)
	for row := range p.table.Len() {
		keys[key(row)] = struct{}{}
	}
	return keys
}

func (r *reading) noteCopy(dropped, kept *part) {
	if dropped.shape.Set.HasMonth() {
		r.notify(data.Say("Left out %s for %s: its lines are also in %s.", dropped.file, dropped.shape.Month.String(), kept.file))
	}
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

// merge gives each line to the fullest part that has it. A part's own repeated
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
	ranked := slices.SortedStableFunc(slices.Values(b.parts), fullerFirst)
	var tables []*data.Table
	for _, p := range ranked {
		tables = append(tables, p.table)
	}
	lines := &claims{parts: ranked, describing: describingFields(tables...)}
	lines.owners = make(map[digest]int32, ranked[0].table.Len())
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
			kept.add(selection{p.table, claimed[p]})
		}
		p.table = nil
		p.rowKeys = rowKeys{}
	}
	b.parts = slices.DeleteFunc(b.parts, func(p *part) bool { return len(claimed[p]) == 0 })
	b.extent = measure(b.shape.Set, r.joined(&kept, filesOf(b.parts)))
	return nil
}

// claims says which part has each line.
type claims struct {
	parts      []*part // the fullest first
	describing []data.Field
	owners     map[digest]int32
}

// claim returns the rows of a part that no fuller part has.
func (r *reading) claim(lines *claims, own int32) ([]int32, error) {
	parts := lines.parts
	owners := lines.owners
	p := parts[own]
	key := r.keysOf(p, lines.describing)
	ownerOfRow := make([]int32, p.table.Len())
	shared := map[int32]int{}
	fresh := 0
	for row := range ownerOfRow {
		k := key(row)
		owner, taken := owners[k]
		if !taken {
			owner = own
			owners[k] = own
		}
		ownerOfRow[row] = owner
		if owner == own {
			fresh++
		} else {
			shared[owner]++
		}
	}
	// Rows that look alike can fall on both sides of the cut between two pieces
	// of one export. Files that share most of their rows are copies, whatever their names.
	const few = 3
	maps.DeleteFunc(shared, func(owner int32, count int) bool {
		return p.lineIDs == nil && count <= max(few, fresh) && arePieces(p, parts[owner])
	})
	rows := make([]int32, 0, fresh)
	for row, owner := range ownerOfRow {
		if shared[owner] == 0 {
			rows = append(rows, int32(row))
		}
	}
	for _, owner := range slices.Sorted(maps.Keys(shared)) {
		if err := r.proveSame(p, parts[owner], lines.describing, len(rows) == 0); err != nil {
			return nil, err
		}
	}
	for _, owner := range slices.Sorted(maps.Keys(shared)) {
		if len(rows) == 0 {
			r.noteCopy(p, parts[owner])
			break
		}
		count := strconv.Itoa(shared[owner])
		r.notify(data.Say("%s lines of %s are also in %s, and count once.", count, p.file, parts[owner].file))
	}
	return rows, nil
}
