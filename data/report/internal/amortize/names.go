package amortize

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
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

// Names holds what amortized rows lack: the names of their instances.
type Names map[instanceKey]string

// Of returns the name for one row, or "".
func (n Names) Of(t *data.Table, row int) string { return n[instanceKeyOf(t, row)] }

// ReadNames looks up some rows in the instance rows of the months that they were billed in. No
// figure or filter depends on them, so those rows load behind the rest, and their failure is no loss.
func ReadNames(s scope.Scope, q ask.Question, rows iter.Seq2[*data.Table, int]) Names {
	names := Names{}
	sources := nameSources(q, rows)
	instance, isOneInstance, _ := q.Filter.Only(query.Instance)
	for a := range s.InBackground().Child().Accounts(q) {
		for _, source := range sources {
			if payer := a.Payer().Key; payer != "" && payer != source.payer {
				continue
			}
			if isOneInstance {
				source.request.Instance = instance
			}
			// A later month's name replaces an earlier one's.
			addNames(names, a.Read(source.request).Rows)
		}
	}
	return names
}

// nameSources lists them from the oldest month on. An order of an earlier month is
// among that month's subscriptions, which are few.
func nameSources(q ask.Question, rows iter.Seq2[*data.Table, int]) []nameSource {
	type billed struct{ payer, month string }
	seen := map[billed]bool{}
	product, isOneProduct, _ := q.Filter.Only(query.Product)
	if !isOneProduct {
		product = ""
	}
	for t, at := range rows {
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
		if month < q.Span.First {
			request.Subscription = data.Subscription
		}
		sources = append(sources, nameSource{b.payer, request})
	}
	return sources
}

func addNames(names Names, t *data.Table) {
	owner := query.Cell(t, query.Account)
	for row := range t.Len() {
		if name := t.Text(data.NickName, row); name != "" {
			names[instanceKey{t.Text(data.InstanceID, row), t.Text(data.ProductCode, row), owner(row).Key}] = name
		}
	}
}
