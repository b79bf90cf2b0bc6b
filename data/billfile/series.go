package billfile

import (
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
)

// query is what the pages of one answer have in common.
type query struct {
	set   data.Dataset
	month data.Month
	payer string
	total int // negative without a TotalCount
}

// pageMark tells a page from the same page saved again.
type pageMark struct {
	content digest
	number  int
	token   string
}

// series gathers pages, from one file or many, until they are a whole answer.
type series struct {
	query
	facts
	rows      joiner
	pages     []pageMark
	lastPages int
	lastFile  string
	numbered  bool
}

// replies is the state of all saved answers.
type replies struct {
	open     []*series
	finished map[query]bool
	counted  map[digest]bool // the content of the pages of whole answers
}

// addReply takes a reply's finished rows, which are nil if it has none.
func (r *reading) addReply(from facts, page *reply, table *data.Table) {
	q := query{page.dataset, page.month, page.account.ID, -1}
	if page.hasTotal {
		q.total = page.total
	}
	if table == nil {
		r.addEmptyReply(from, page, q)
		return
	}
	mark := pageMark{r.contentOf(table), page.pageNum, page.nextToken}
	at := slices.IndexFunc(r.replies.open, func(s *series) bool { return s.query == q })
	s := &series{query: q, facts: from, numbered: page.pageNum > 0}
	isOnlyPage := table.Len() == q.total
	switch {
	case isOnlyPage || at < 0:
		r.replies.open = append(r.replies.open, s)
	case slices.Contains(r.replies.open[at].pages, mark):
		r.notify(data.Say("Left out the page at %s: it was saved twice.", page.at.String()))
		return
	default:
		s = r.replies.open[at]
	}
	s.rows.add(selection{table: table})
	s.pages = append(s.pages, mark)
	s.lastFile = from.file
	if isOnlyPage || page.isLastPage() {
		s.lastPages++
	}
	r.finishIfWhole(s)
}

// addEmptyReply deals with a month without charges, and with an empty last page.
func (r *reading) addEmptyReply(from facts, page *reply, q query) {
	for _, s := range slices.Backward(r.replies.open) {
		if s.total == q.total && s.month == q.month && s.payer == q.payer {
			if page.isLastPage() && s.lastPages == 0 {
				s.lastPages++
				r.finishIfWhole(s)
			}
			return
		}
	}
	switch {
	case q.total <= 0 && page.nextToken == "":
		r.noteEmpty(from.file, page.month)
	case page.isLastPage() && !r.replies.finished[q]:
		r.replies.open = append(r.replies.open, &series{query: q, facts: from, lastFile: from.file, numbered: page.pageNum > 0})
	}
}

func (r *reading) contentOf(table *data.Table) digest {
	var sum digest
	var chain []byte
	key := r.keysOf(&part{holding: &holding{}, extent: extent{table: table}}, describingFields(table))
	amount := classify(table.Has).Amount()
	for row := range table.Len() {
		k := key(row)
		high, low := table.Number(amount, row).Bits()
		chain = chain[:0]
		for _, word := range [...]uint64{sum[0], sum[1], k[0], k[1], uint64(high), low} {
			chain = binary.LittleEndian.AppendUint64(chain, word)
		}
		sum = r.hasher.sum(chain)
	}
	return sum
}

func (r *reading) finishIfWhole(s *series) {
	// Answers of equal length, such as those for two days, may be interleaved.
	rows := s.rows.count
	if s.lastPages == 0 || s.total >= 0 && rows != s.total && rows != s.total*s.lastPages {
		return
	}
	all := &r.replies
	all.open = slices.DeleteFunc(all.open, func(other *series) bool { return other == s })
	if all.finished == nil {
		all.finished = map[query]bool{}
		all.counted = map[digest]bool{}
	}
	all.finished[query{0, s.month, s.payer, s.total}] = true
	for _, page := range s.pages {
		all.counted[page.content] = true
	}
	const defaultPage, largestPage = 20, 300
	if s.total < 0 && s.set != data.Overview && (rows == defaultPage || rows == largestPage) {
		r.notify(data.Say("%s has exactly %s rows and no TotalCount, so it may be only the first page. To save all pages: %s",
			s.files(), strconv.Itoa(rows), s.command()))
	}
	s.file = s.files()
	r.addParts(s.facts, r.joined(&s.rows, s.file), rowKeys{})
}

func (s *series) files() string {
	if s.lastFile == s.file {
		return s.file
	}
	return s.file + " ... " + s.lastFile
}

// checkRepliesAreWhole refuses the pages that are left over.
func (r *reading) checkRepliesAreWhole() error {
	for _, s := range r.replies.open {
		isNew := func(page pageMark) bool { return !r.replies.counted[page.content] }
		if len(s.pages) > 0 && !slices.ContainsFunc(s.pages, isNew) {
			r.notify(data.Say("Left out the page at %s: it was saved twice.", s.files()))
			continue
		}
		cause := data.Say("%s is incomplete: its NextToken shows that more pages follow.", s.files())
		if s.total >= 0 && s.rows.count%max(s.total, 1) != 0 || s.rows.count == 0 || s.total == 0 {
			rows := strconv.Itoa(s.rows.count)
			total := strconv.Itoa(s.total)
			cause = data.Say("%s is incomplete: it has %s rows, but its TotalCount is %s.", s.files(), rows, total)
		}
		advice := data.Say("Save all pages, adding the other parameters that you used: %s", s.command())
		return data.Fail(data.Incomplete, cause, advice)
	}
	return nil
}

// command saves the whole answer. The CLI's pager looks for its fields at the
// top of a reply unless it is told that they are under Data.
func (s *series) command() string {
	name := operation(s.set)
	switch {
	case s.set == 0 && s.numbered:
		name = operation(data.Settlements)
	case s.set == 0:
		name = operation(data.Instances)
	case s.set == data.Instances && s.numbered:
		name = "QueryInstanceBill"
	}
	command := "aliyun bssopenapi " + name
	if s.month != 0 {
		command += " --BillingCycle " + s.month.String()
	}
	if name[0] == 'Q' {
		const pager = "'path=Data.Items.Item[]' PageNumber=Data.PageNum PageSize=Data.PageSize TotalCount=Data.TotalCount"
		return command + " --PageSize 300 --pager " + pager
	}
	return command + " --MaxResults 300 --pager 'path=Data.Items[]' NextToken=Data.NextToken"
}
