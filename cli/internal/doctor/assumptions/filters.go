package assumptions

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

func (p *prober) splitFilters() outcome {
	overview := p.page(data.Overview)
	charged := rowsWhere(overview.Rows, isCharged)
	if len(charged) == 0 {
		return overview.inconclusive()
	}
	var outcomes []outcome
	for _, set := range []data.Dataset{data.Settlements, data.Instances} {
		if r, found := typeToTry(charged); found {
			narrow := data.Narrow{Product: r["ProductCode"], ProductType: r["ProductType"]}
			outcomes = append(outcomes, p.filterWorks(set, narrow, data.ProductType, narrow.ProductType))
		}
		if owner := ownerToTry(charged); owner != "" {
			outcomes = append(outcomes, p.filterWorks(set, data.Narrow{Owner: owner}, data.OwnerID, owner))
		}
	}
	return weightiest(outcomes...)
}

// typeToTry prefers a product of several types, where an ignored filter shows.
func typeToTry(overview []row) (row, bool) {
	typed := rowsWhere(overview, func(r row) bool { return r["ProductType"] != "" })
	if len(typed) == 0 {
		return nil, false
	}
	typeCount := func(of row) int {
		product := rowsWhere(typed, func(r row) bool { return r["ProductCode"] == of["ProductCode"] })
		return len(valuesOf(product, data.ProductType))
	}
	return slices.MaxFunc(typed, func(a, b row) int {
		return cmp.Or(typeCount(a)-typeCount(b), amountOf(a, data.PretaxAmount).Cmp(amountOf(b, data.PretaxAmount)))
	}), true
}

// ownerToTry prefers the owner with the fewest rows, whose page others would fill.
func ownerToTry(overview []row) string {
	rowCount := map[string]int{}
	for _, r := range overview {
		rowCount[r["OwnerID"]]++
	}
	return slices.MinFunc(valuesOf(overview, data.OwnerID), func(a, b string) int { return rowCount[a] - rowCount[b] })
}

// filterWorks judges a filter that is known to match some rows.
func (p *prober) filterWorks(set data.Dataset, narrow data.Narrow, field data.Field, value string) outcome {
	filtered := func() answer { return p.pageOf(set, narrow) }
	if taken := accepted(p.page(set), filtered); taken.verdict != Held {
		return taken
	}
	got := filtered()
	isOther := func(found string) bool { return found != value && found != "" }
	switch {
	case len(got.Rows) == 0:
		return outcome{Failed, data.Say("%s finds nothing by %s.", got.Operation, field.String())}
	case slices.ContainsFunc(valuesOf(got.Rows, field), isOther):
		return outcome{Failed, data.Say("%s ignores the filter on %s.", got.Operation, field.String())}
	}
	return held
}

func (p *prober) instanceFilter() outcome {
	first := p.page(data.Instances)
	id := idWithSemicolon(first.Rows)
	if id == "" && first.err == nil && !first.isWhole() {
		// Object storage is billed under such IDs.
		id = idWithSemicolon(p.pageOf(data.Instances, data.Narrow{Product: "oss"}).Rows)
	}
	if id == "" {
		return first.inconclusive()
	}
	return p.filterWorks(data.Instances, data.Narrow{Instance: id}, data.InstanceID, id)
}

func idWithSemicolon(rows []row) string {
	for _, r := range rows {
		if strings.Contains(r["InstanceID"], ";") {
			return r["InstanceID"]
		}
	}
	return ""
}
