package assumptions

import (
	"fmt"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

const (
	// suspectedLineLimit is where QueryBill is taken to stop.
	suspectedLineLimit = 50_000
	smallPageSize      = 20
)

func (p *prober) lineLimit() outcome {
	first := p.page(data.Settlements)
	if len(first.Rows) == 0 || first.Total < len(first.Rows) {
		return first.inconclusive()
	}
	if first.Total == suspectedLineLimit || p.linesCountedByType() > first.Total {
		return outcome{Failed, data.Say("Its count stops short.")}
	}
	size := len(first.Rows)
	pages := (first.Total + size - 1) / size
	last := first
	if pages > 1 {
		last = p.ask(bss.Probe{Request: first.probe.Request, PageSize: size, PageNumber: pages})
	}
	switch {
	case last.isRefused():
		return outcome{Failed, last.refusal()}
	case last.err != nil:
		return last.inconclusive()
	case (pages-1)*size+len(last.Rows) < first.Total:
		return outcome{Failed, data.Say("Its pages end before its count.")}
	case first.Total < suspectedLineLimit:
		return outcome{detail: data.Say("The month has fewer lines than that.")}
	}
	return held
}

// linesCountedByType adds up counts that are capped, if at all, each on its own.
func (p *prober) linesCountedByType() int {
	count := 0
	for _, kind := range []string{data.PayAsYouGoBill, data.SubscriptionOrder} {
		got := p.pageOf(data.Settlements, data.Narrow{Type: kind})
		// A count means nothing here if the filter was ignored.
		if slices.Equal(valuesOf(got.Rows, data.Item), []string{kind}) {
			count += got.Total
		}
	}
	return count
}

// twoPages returns a data set's first two pages, at a size that fills both.
// Where it cannot, the second says why.
func (p *prober) twoPages(set data.Dataset) (first, second answer, found bool) {
	large := p.page(set)
	size := min(len(large.Rows)/2, smallPageSize)
	if size == 0 {
		return large, large, false
	}
	probe := bss.Probe{Request: p.request(set), PageSize: size}
	first = p.ask(probe)
	if first.err != nil {
		return first, first, false
	}
	probe.PageNumber = 2
	probe.Token = first.Token
	second = p.ask(probe)
	return first, second, second.err == nil
}

func (p *prober) pageCounts() outcome {
	var outcomes []outcome
	for _, set := range []data.Dataset{data.Settlements, data.Instances} {
		first, second, found := p.twoPages(set)
		switch {
		case !found:
			outcomes = append(outcomes, second.inconclusive())
		case second.Total == first.Total && first.Total >= len(first.Rows)+len(second.Rows):
			outcomes = append(outcomes, held)
		default:
			outcomes = append(outcomes, outcome{Failed, seenIn(second)})
		}
	}
	return weightiest(outcomes...)
}

// pageOrder expects two pages to hold the rows of one that is twice as large.
func (p *prober) pageOrder() outcome {
	first, second, found := p.twoPages(data.Settlements)
	if !found {
		return second.inconclusive()
	}
	both := p.ask(bss.Probe{Request: first.probe.Request, PageSize: 2 * first.probe.PageSize})
	if both.err != nil {
		return both.inconclusive()
	}
	return heldIf(slices.Equal(sortedContents(slices.Concat(first.Rows, second.Rows)), sortedContents(both.Rows)))
}

func sortedContents(rows []row) []string {
	contents := make([]string, len(rows))
	for i, r := range rows {
		contents[i] = fmt.Sprint(r)
	}
	slices.Sort(contents)
	return contents
}

func (p *prober) lastToken() outcome {
	result := noSample
	// Split bills are the known case, and a large account's do not fit one page.
	p.readWholeProduct(data.SplitItems)
	for _, got := range p.answers {
		switch {
		case !got.isWhole():
		case got.Token != "":
			return outcome{Failed, seenIn(got)}
		case len(got.Rows) > 0 && !hasPageNumbers(got.probe.Request.Set):
			result = held
		}
	}
	return result
}

func hasPageNumbers(set data.Dataset) bool { return set == data.Settlements || set == data.AccountBill }

func seenIn(got answer) data.Phrase { return data.Say("Seen in %s.", got.Operation) }
