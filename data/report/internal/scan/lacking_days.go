package scan

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// ofAskedAccounts lets rows reach as far as the files of the accounts that the filter admits.
func (s scanner) ofAskedAccounts(read data.Snapshot) data.Snapshot {
	streams := reach.Of(read.Extent)
	asked := slices.DeleteFunc(slices.Clone(streams), func(stream reach.Stream) bool {
		return len(s.askedAccounts(stream).Rows) == 0
	})
	// Where no files are of those accounts, the missing ones may be.
	if len(asked) == len(streams) || len(asked) == 0 {
		return read
	}
	read.Final = asked.AreFinal()
	read.Extent = asked.Within(read.Extent)
	return read
}

// askedAccounts passes over a term on what the stream's files do not name.
func (s scanner) askedAccounts(stream reach.Stream) query.Selection {
	terms := ask.TermsOn(s.q.Filter, query.Account, query.Payer, query.Provider, query.Currency).Without(func(t query.Term) bool {
		// Alibaba's own formats name no provider, and are of no other.
		return t.Dimension != query.Provider && len(query.Values(stream.Accounts, t.Dimension, 1)) == 0
	})
	return query.All(stream.Accounts).Match(terms)
}

// WarnOfLackingDays is what Read says of missing files, for rows that were read otherwise.
func WarnOfLackingDays(a scope.Account, q ask.Question, read data.Snapshot) {
	s := scanner{a, q}
	s.warnOfLackingDays(s.ofAskedAccounts(read))
}

// warnOfLackingDays names the accounts whose files lack days of the question that others hold, or have gaps.
func (s scanner) warnOfLackingDays(read data.Snapshot) {
	streams := reach.Of(read.Extent)
	if streams == nil {
		return
	}
	month := read.Request.Month
	wanted := s.q.DaysIn(month)
	for _, stream := range streams {
		accounts := s.askedAccounts(stream)
		lacking := streams.Lacks(stream) & wanted
		switch {
		case len(accounts.Rows) == 0 || wanted == 0:
			continue
		case stream.Doubt.Format != "":
			s.Warn(stream.Doubt)
		case stream.Elsewhere != 0:
			s.Warn(describeAbsence(accounts, stream, read.Request))
		case lacking != 0:
			s.Warn(data.Say("%s lacks %s, so totals may be short: its other days cost %s each. Add the missing days with --file.",
				whose(accounts, stream), lacking.In(month), describeCost(accounts, data.PretaxAmount, stream.Held.Count())))
		default:
			if last := stream.Held.Last(); wanted.Last() > last && read.Request.Set.IsFinal(month, s.Now()) {
				s.Note(data.Say("%s has no usage after %s. If the month had more, add it with --file.",
					whose(accounts, stream), month.Date(last)))
			}
			continue
		}
		s.MayLackCost = true
	}
}

// describeAbsence gives no amount for a month that has not been read.
func describeAbsence(accounts query.Selection, stream reach.Stream, request data.Request) data.Phrase {
	month := request.Month
	switch {
	case stream.Elsewhere == month:
		return data.Say("%s has a bill for %s, but no %s rows, so this figure leaves it out. Add those with --file.",
			whose(accounts, stream), month.String(), request.Set.String())
	case accounts.Table.Numbers(data.PretaxAmount).IsZero():
		return data.Say("%s is in the files for %s, but not for %s. If it had charges then, add them with --file.",
			whose(accounts, stream), stream.Elsewhere.String(), month.String())
	}
	return data.Say("%s has usage of %s in %s, but no rows for %s. If it had charges then, add them with --file.",
		whose(accounts, stream), describeCost(accounts, data.PretaxAmount, 1), stream.Elsewhere.String(), month.String())
}

// whose names accounts by their IDs, and the files that they are in.
func whose(accounts query.Selection, stream reach.Stream) string {
	var ids []string
	for _, row := range accounts.Rows {
		if id := accounts.Table.Text(data.OwnerID, int(row)); id != "" && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	files := someOf(stream.Files)
	if ids == nil {
		return files
	}
	return someOf(ids) + " (" + files + ")"
}

// describeCost words the sum of some rows in each currency, divided into so many parts.
func describeCost(rows query.Selection, f data.Field, parts int) string {
	totals := query.Group([]query.Part{{Selection: rows, Measures: []*data.NumberColumn{rows.Table.Numbers(f)}}})
	var texts []string
	for g := range totals.Len() {
		texts = append(texts, notice.Amount(totals.Sum(g, 0).Div(data.Whole(int64(max(parts, 1)))), totals.Currency(g)))
	}
	slices.Sort(texts)
	return strings.Join(texts, " + ")
}
