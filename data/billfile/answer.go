package billfile

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// sourceSets lists the kinds of row that can answer a data set, best first.
func sourceSets(set data.Dataset) []data.Dataset {
	switch set {
	case data.Overview:
		return []data.Dataset{data.Overview, data.Instances, data.Settlements, data.AccountBill, data.SplitItems}
	case data.Settlements:
		return []data.Dataset{data.Settlements, data.Instances}
	case data.AccountBill:
		return []data.Dataset{data.AccountBill, data.Instances, data.Overview, data.SplitItems}
	case data.Instances, data.Items:
		return []data.Dataset{data.Instances, data.SplitItems}
	}
	return []data.Dataset{set}
}

func (b *bundle) canAnswer(request data.Request) bool {
	return slices.Contains(sourceSets(request.Set), b.shape.Set) && b.shape.Resource == request.Resource &&
		b.shape.Period >= request.Period && (b.shape.items || request.Set != data.Items)
}

// answer serves every request that the bundles can answer, and says which
// files none of the answers uses.
func (r *reading) answer(bundles []*bundle) map[data.Request]data.Page {
	byMonth := map[data.Month][]*bundle{}
	for _, b := range bundles {
		byMonth[b.shape.Month] = append(byMonth[b.shape.Month], b)
	}
	answers := map[data.Request]data.Page{}
	for _, month := range slices.Sorted(maps.Keys(byMonth)) {
		r.answerMonth(month, r.dropOutdated(byMonth[month]), answers)
	}
	if len(bundles) == 0 && r.hasEmptyFile && r.options.Month != 0 {
		r.emptyMonths = append(r.emptyMonths, r.options.Month)
	}
	for _, month := range r.emptyMonths {
		if slices.ContainsFunc(byMonth[month], func(b *bundle) bool { return holdsPayableAmount(b.shape.Set) }) {
			continue
		}
		for _, request := range requestsOf(month) {
			if holdsPayableAmount(request.Set) {
				isFinal := request.Set.IsFinal(month, r.options.Now)
				answers[request] = data.Page{Rows: data.NewTable(0, nil, nil), Provisional: !isFinal}
			}
		}
	}
	return answers
}

func requestsOf(month data.Month) []data.Request {
	var requests []data.Request
	for _, set := range data.Datasets() {
		resources := set.Definition().Resources
		if len(resources) == 0 {
			resources = []data.Resource{""}
		}
		for _, resource := range resources {
			for period := data.Monthly; period <= data.Hourly; period++ {
				requests = append(requests, data.Request{Set: set, Month: month, Period: period, Resource: resource})
			}
		}
	}
	return requests
}

func (r *reading) answerMonth(month data.Month, bundles []*bundle, answers map[data.Request]data.Page) {
	type joinedPage struct {
		chosen []*bundle
		page   data.Page
	}
	var pages []joinedPage
	used := map[*bundle]bool{}
	for _, request := range requestsOf(month) {
		chosen := choose(bundles, request)
		if len(chosen) == 0 || isPartial(chosen, bundles, request) {
			continue
		}
		at := slices.IndexFunc(pages, func(j joinedPage) bool { return slices.Equal(j.chosen, chosen) })
		if at < 0 {
			at = len(pages)
			pages = append(pages, joinedPage{chosen, r.page(chosen)})
		}
		answers[request] = pages[at].page
		for _, b := range chosen {
			used[b] = true
		}
	}
	for _, b := range bundles {
		if used[b] {
			continue
		}
		preferred := choose(bundles, data.Request{Set: b.shape.Set, Month: month, Resource: b.shape.Resource})
		kept := preferred[max(slices.IndexFunc(preferred, b.overlaps), 0)]
		r.notify(whyLeftOut(b, kept))
	}
	r.noteAdded(choose(bundles, data.Request{Set: data.Instances, Month: month}))
	r.noteUnamortized(month, bundles)
}

// choose takes the fullest bundle that can answer the request, and those others
// that are provably different money.
func choose(bundles []*bundle, request data.Request) []*bundle {
	candidates := slices.DeleteFunc(slices.Clone(bundles), func(b *bundle) bool { return !b.canAnswer(request) })
	// A saved overview or QueryBill comes from the service itself, and has the rounding that details lack.
	precedence := func(b *bundle) int {
		switch {
		case b.shape.Set == request.Set && request.Set <= data.Settlements:
			return 0
		case b.shape.Set == data.SplitItems:
			return 2
		}
		return 1
	}
	kinds := sourceSets(request.Set)
	slices.SortStableFunc(candidates, func(a, b *bundle) int {
		money := 0
		if !isWithinCent(a.net, b.net) {
			money = b.volume.Cmp(a.volume)
		}
		kind := cmp.Compare(slices.Index(kinds, a.shape.Set), slices.Index(kinds, b.shape.Set))
		detail := cmp.Compare(b.detail(), a.detail())
		return cmp.Or(cmp.Compare(precedence(a), precedence(b)), money, kind, detail)
	})
	var chosen []*bundle
	for _, b := range candidates {
		if !slices.ContainsFunc(chosen, b.overlaps) {
			chosen = append(chosen, b)
		}
	}
	return chosen
}

// detail ranks bundles of equal money by how many questions they can answer.
func (b *bundle) detail() int {
	if !holdsPayableAmount(b.shape.Set) {
		return -int(b.shape.Period) // the service's own sums, rather than sums of rounded hours
	}
	rank := 1000*int(b.shape.Period) + len(b.table.Fields())
	if b.shape.items {
		rank += 10_000
	}
	if !b.hasDamagedIDs() {
		rank += 500
	}
	return rank
}

// isPartial reports whether the rows with days or billing items are only some
// of the month's, as others show.
func isPartial(chosen, bundles []*bundle, request data.Request) bool {
	whole := data.Request{Set: request.Set, Month: request.Month, Resource: request.Resource}
	if whole == request && request.Set != data.Items {
		return false
	}
	if holdsPayableAmount(request.Set) && request.Set != data.SplitItems {
		whole.Set = data.Instances
	}
	sum := func(bundles []*bundle) (net, volume data.Money) {
		for _, b := range bundles {
			net = net.Add(b.net)
			volume = volume.Add(b.volume)
		}
		return net, volume
	}
	net, volume := sum(chosen)
	wholeNet, wholeVolume := sum(choose(bundles, whole))
	return !agree(net, wholeNet, wholeVolume) && volume.Cmp(wholeVolume) < 0
}

// agree lets rounding differ by a cent, or a ten-thousandth of the volume.
func agree(a, b, volume data.Money) bool {
	return isWithinCent(a, b) || a.Sub(b).Abs().Times(10_000).Cmp(volume) <= 0
}

// overlaps reports whether two bundles may hold the same money.
func (b *bundle) overlaps(other *bundle) bool {
	return b.sharesScope(other) && !b.hasOtherInstances(other)
}

// sharesScope is false if days, currencies, providers or accounts are all different, and for pieces of one export.
func (b *bundle) sharesScope(other *bundle) bool {
	if b.isCutFrom(other) {
		return false
	}
	equal := func(x, y string) bool { return x == y }
	differIn := func(f data.Field) bool {
		return areDisjoint(values(b.table.Texts(f)), values(other.table.Texts(f)), equal)
	}
	if differIn(data.Currency) || differIn(data.BillingDate) && !b.reachesInto(other) && !other.reachesInto(b) {
		return false
	}
	// One provider goes by several names.
	if areDisjoint(b.providers(), other.providers(), equal) && !b.sharesInstance(other) {
		return false
	}
	if b.hasDamagedIDs() || other.hasDamagedIDs() {
		equal = agreeInSixDigits
	}
	return !areDisjoint(b.accounts(), other.accounts(), equal)
}

// providers spells Alibaba Cloud in one way, as its own formats do not name it.
func (b *bundle) providers() []string {
	const alibaba = "alibaba"
	if !b.isFocus() {
		return []string{alibaba}
	}
	var names []string
	if b.table.Has(data.CommodityCode) || b.parts[0].name.delivery.account != "" {
		names = append(names, alibaba)
	}
	for _, name := range values(b.table.Texts(data.ProviderName)) {
		if alibabaName.MatchString(name) {
			name = alibaba
		}
		names = append(names, foldName(name))
	}
	return names
}

var alibabaName = regexp.MustCompile(`(?i)alibaba|aliyun|alicloud|阿里`)

func (b *bundle) isFocus() bool { return b.shape.dialect == focusDialect }

func areDisjoint(a, b []string, equal func(x, y string) bool) bool {
	return len(a) > 0 && len(b) > 0 && !slices.ContainsFunc(a, func(x string) bool {
		return slices.ContainsFunc(b, func(y string) bool { return equal(x, y) })
	})
}

func agreeInSixDigits(a, b string) bool {
	x, _ := anyNumber(a)
	y, _ := anyNumber(b)
	return x.Sub(y).Abs().Times(100_000).Cmp(x) <= 0
}

// accounts lists the IDs of owners and payers. Names that stand in for IDs prove nothing.
func (b *bundle) accounts() []string {
	ids := slices.Concat(values(b.table.Texts(data.OwnerID)), values(b.table.Texts(data.BillAccountID)))
	for _, p := range b.parts {
		ids = append(ids, p.account.ID)
	}
	slices.Sort(ids)
	return slices.DeleteFunc(slices.Compact(ids), func(id string) bool {
		_, isNumber := anyNumber(id)
		return !isNumber && (!b.isFocus() || id == "")
	})
}

func (b *bundle) hasDamagedIDs() bool {
	return slices.ContainsFunc(b.parts, func(p *part) bool { return p.damagedIDs })
}

// filesOf names only the first and the last of many.
func filesOf(parts []*part) string {
	files := holdingsOf(parts).files()
	if len(files) > 3 {
		files = []string{files[0], "...", files[len(files)-1]}
	}
	return strings.Join(files, ", ")
}
