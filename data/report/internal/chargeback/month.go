package chargeback

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// month shares out one month of one account.
type month struct {
	scope.Account
	q       Question
	month   data.Month
	shares  *Shares
	unsplit *fallbacks

	// bill is the overview or, for amortized cost, the details themselves.
	bill, details scan.Rows
	split         splitBill
	hasGapRows    bool
	// billRows is numbered as the column of billRowNumber is, from 1.
	billRows []*billRow
}

func (m *month) isAmortized() bool { return m.q.Basis == ask.Amortized }

func (m *month) costs(t *data.Table) *data.NumberColumn { return t.Numbers(m.q.Basis.Field(t)) }

func (m *month) share() {
	if m.read(); !m.Complete() {
		return
	}
	m.leaveOutGapRows()
	m.details.Table = withOwnSplitItems(m.details.Table)
	details, split := m.tieToBill()
	m.roundBill()
	if details, split = m.preferSplit(details, split); !m.Complete() {
		return
	}
	all, surveys := m.categorize(details, split)
	for _, rows := range all {
		if c := m.chargedCategory(); c != nil {
			rows = m.shareOut(c, surveys[c], rows)
		}
		cents := m.allocate(rows)
		for _, c := range m.q.otherDividers(m.Categories) {
			rows, cents = m.shareCentsOut(c, surveys[c], rows, cents)
		}
		m.keep(rows, cents, m.sharedPart(rows, cents), func(b *billRow) *data.Money { return &b.bill.Charged })
	}
	rest := m.remainderRows()
	m.keep(query.All(rest), rest.Numbers(data.PretaxAmount), nil, (*billRow).remainderSum)
}

func (m *month) read() {
	m.details = m.readWhole(m.q.asked(), detailsFor(m.Scope, m.q.charged(), m.month))
	m.bill = m.details
	switch overview := (data.Request{Set: data.Overview, Month: m.month}); {
	case !m.isAmortized():
		m.bill = m.readWhole(ask.Question{Basis: m.q.Basis}, overview)
	case m.Source.HasSeparateSets:
		m.Read(overview) // nothing is charged in an unknown currency, and amortized rows name none
	}
	if m.HasFailed() {
		return
	}
	m.readSplit()
	lacksItems := m.Source.LacksColumn(m.details.Table, query.SplitItem) && m.split.rows.Len() == 0
	if m.Complete() && m.q.Uses(query.SplitItem) && m.details.Table.Len() > 0 && lacksItems {
		m.Abandon(m.Source.MissingColumn(string(query.SplitItem), m.q.Basis))
	}
}

func (m *month) readWhole(q ask.Question, request data.Request) scan.Rows {
	own := m.Child()
	own.Categories, q = onInstances(own.Categories, q)
	rows := scan.ReadWhole(own, q, request)
	scan.Costs(own, q, rows.Table)
	m.Include(own.Status)
	return rows
}

// keep applies the filter to rows that have their cents, and counts what is left towards a sum of its bill.
func (m *month) keep(rows query.Selection, cents, shared *data.NumberColumn, sumOf func(*billRow) *data.Money) {
	if len(rows.Rows) == 0 {
		return
	}
	kept := rows.Match(m.q.Filter)
	m.SeeFiltered(rows.Table, m.details.Request, m.q.Filter, kept)
	numbers := rows.Table.Derived(string(billRowNumber))
	valueOf := query.Cell(rows.Table, m.q.Among)
	for _, row := range kept.Rows {
		billed, amount := m.billRows[numbers.Code(int(row))], cents.At(int(row))
		billed.bill.isSelected = true
		sum := sumOf(billed)
		*sum = sum.Add(amount)
		if value := valueOf(int(row)).Key; isUnassigned(m.q.Among, value) && !amount.IsZero() {
			billed.bill.unassigned = billed.bill.unassigned.Add(amount)
			if !slices.Contains(m.shares.Unassigned, value) {
				m.shares.Unassigned = append(m.shares.Unassigned, value)
			}
		}
	}
	measures := [measureCount]*data.NumberColumn{Cost: cents, Shared: shared}
	m.shares.Parts = append(m.shares.Parts, query.Part{Selection: kept, Measures: measures[:]})
}

// isUnassigned knows the names that the service gives the cost unit and the resource group of what is in none.
func isUnassigned(d query.Dimension, value string) bool {
	var names []string
	switch d {
	case query.CostUnit:
		names = []string{"未分配", "Not Allocated", "Unallocated", "Unassigned"}
	case query.ResourceGroup:
		names = []string{"默认资源组", "Default Resource Group"}
	}
	return value == "" || slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, value) })
}
