package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// instanceKey is an ID with its product and owner, as IDs repeat across those.
type instanceKey struct{ id, product, owner string }

func instanceKeyOf(t *data.Table, row int) instanceKey {
	return instanceKey{
		id:      t.Text(data.InstanceID, row),
		product: t.Text(data.ProductCode, row),
		owner:   query.Cell(t, query.Account)(row).Key,
	}
}

// nameSource is instance rows that may name some of the amortized ones.
type nameSource struct {
	payer   string
	request data.Request
}

// nameAmortizedInstances shows names, which amortized rows lack, from the instance
// rows of the months that they were billed in. No figure or filter depends on them,
// so those rows load behind the rest, and their failure is no loss.
func (r *Result) nameAmortizedInstances(reader data.Reader) {
	at := slices.IndexFunc(r.Columns, func(c Column) bool { return c.Dimension == query.Instance })
	if !r.Query.readsAmortized() || at < 0 || !r.Status.Complete() {
		return
	}
	names := r.Query.instanceNames(reader, r.nameSources())
	bare := r.Columns[at].text
	r.Columns[at].text = func(row int) Cell {
		cell := bare(row)
		if cell.Name == "" && cell.Key != "" {
			cell.Name = names[instanceKeyOf(r.rows.Sample(row))]
		}
		return cell
	}
}

// nameSources lists them from the oldest month on. An order of an earlier month is
// among that month's subscriptions, which are few.
func (r *Result) nameSources() []nameSource {
	type billed struct{ payer, month string }
	seen := map[billed]bool{}
	product, isOneProduct, _ := r.Query.Filter.Only(query.Product)
	if !isOneProduct {
		product = ""
	}
	for row := range r.size {
		t, at := r.rows.Sample(row)
		if t.Text(data.NickName, at) == "" {
			seen[billed{t.Text(data.PayerID, at), t.Text(data.ConsumePeriod, at)}] = true
		}
	}
	var sources []nameSource
	for _, b := range slices.SortedFunc(maps.Keys(seen), func(a, b billed) int { return cmp.Compare(a.month, b.month) }) {
		month, err := data.ParseMonth(b.month)
		if err != nil {
			continue
		}
		request := data.Request{Set: data.Instances, Month: month, Narrow: data.Narrow{Product: product}}
		if month < r.Query.Span.First {
			request.Subscription = data.Subscription
		}
		sources = append(sources, nameSource{b.payer, request})
	}
	return sources
}

// instanceNames lets a later month's name replace an earlier one's.
func (q Query) instanceNames(r data.Reader, sources []nameSource) map[instanceKey]string {
	names := map[instanceKey]string{}
	instance, isOneInstance, _ := q.Filter.Only(query.Instance)
	q.eachPayer(r, func(r data.Reader) Status {
		for _, source := range sources {
			if payer := payerOf(r).Key; payer != "" && payer != source.payer {
				continue
			}
			if isOneInstance {
				source.request.Instance = instance
			}
			addNames(names, r.Read(source.request, data.Want{Background: true}).Rows)
		}
		return Status{}
	})
	return names
}

func addNames(names map[instanceKey]string, t *data.Table) {
	owner := query.Cell(t, query.Account)
	for row := range t.Len() {
		if name := t.Text(data.NickName, row); name != "" {
			names[instanceKey{t.Text(data.InstanceID, row), t.Text(data.ProductCode, row), owner(row).Key}] = name
		}
	}
}
