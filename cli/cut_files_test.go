package cli

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// This file cuts the simulator's ledger into files, as users and OSS do.

// ledgerLine is a settled charge.
type ledgerLine struct {
	id, day                                  int
	month                                    data.Month
	account, product, instance, item, billed string
	team                                     string
	amount                                   data.Money
}

type ledgerLines []ledgerLine

// someLines takes November and December of a few instances in each of three accounts.
func (w *world) someLines(d dice) (lines ledgerLines) {
	const accounts, instancesEach = 3, 4
	ledger := w.server.Ledger()
	running := map[string][]string{}
	for line := range ledger.Lines(november) {
		if own := running[line.Owner.ID]; line.Day == 1 && line.Type == data.PayAsYouGoBill && !slices.Contains(own, line.ID) {
			running[line.Owner.ID] = append(own, line.ID)
		}
	}
	chosen := map[[2]string]bool{}
	for _, account := range slices.Sorted(maps.Keys(running))[:accounts] {
		for range instancesEach {
			chosen[[2]string{account, pick(d, running[account]...)}] = true
		}
	}
	for _, month := range []data.Month{november, december} {
		for line := range ledger.Lines(month) {
			isChosen := chosen[[2]string{line.Owner.ID, line.ID}] && line.SplitID == ""
			if isChosen && !line.Unsettled && month.Day(line.Day).Before(december.Day(ledger.Today)) {
				lines = append(lines, ledgerLine{
					id: len(lines) + 1, month: month, day: line.Day, account: line.Owner.ID, product: line.Product,
					instance: line.ID, item: line.ItemCode, billed: line.Subscription,
					team: line.Tag("team"), amount: line.Payable,
				})
			}
		}
	}
	return lines
}

func (lines ledgerLines) where(keep func(ledgerLine) bool) ledgerLines {
	return slices.DeleteFunc(slices.Clone(lines), func(l ledgerLine) bool { return !keep(l) })
}

func (lines ledgerLines) on(month data.Month, first, last int) ledgerLines {
	return lines.where(func(l ledgerLine) bool { return l.month == month && l.day >= first && l.day <= last })
}

func (lines ledgerLines) in(month data.Month) ledgerLines { return lines.on(month, 1, month.Days()) }

func (lines ledgerLines) of(account string) ledgerLines {
	return lines.where(func(l ledgerLine) bool { return l.account == account })
}

func (lines ledgerLines) total() (sum data.Money) {
	for _, l := range lines {
		sum = sum.Add(l.amount)
	}
	return sum
}

func (lines ledgerLines) accounts() (ids []string) {
	for _, l := range lines {
		ids = append(ids, l.account)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// uncorrected returns the lines as they once stood: some dearer or cheaper, and with one that was later taken back.
func (lines ledgerLines) uncorrected(d dice) ledgerLines {
	stale := slices.Clone(lines)
	step := data.Whole(int64(pick(d, -1, 7)))
	for range 3 {
		at := d.IntN(len(stale))
		stale[at].amount = stale[at].amount.Add(step)
	}
	if d.IntN(2) == 0 {
		extra := pick(d, stale...)
		extra.id = -extra.id
		extra.item = "taken back"
		stale = append(stale, extra)
	}
	return stale
}

// cutter writes files into one folder, and says what it has kept from them.
type cutter struct {
	*world
	dice
	folder string
	hasIDs bool

	untagged string      // the account whose files have no tags
	lost     ledgerLines // in no file that can be used
	// mayBeStale says that an uncorrected copy cannot be told from the last.
	mayBeStale bool
}

func (c *cutter) put(name string, lines ledgerLines) {
	hasTags := len(lines.of(c.untagged)) == 0
	var text strings.Builder
	row := func(id, fields, tags string) {
		if c.hasIDs {
			text.WriteString(id + ",")
		}
		text.WriteString(fields)
		if hasTags {
			text.WriteString("," + tags)
		}
		text.WriteString("\n")
	}
	row("主键", "账期,账单日期,Owner账号ID,产品Code,实例ID,计费项Code,消费类型,应付金额,币种", "实例标签")
	for _, l := range lines {
		tags := ""
		if l.team != "" {
			tags = "key:team value:" + l.team
		}
		fields := []string{l.month.String(), l.month.Date(l.day), l.account, l.product, l.instance, l.item, l.billed}
		row(fmt.Sprint("L", l.id), strings.Join(fields, ",")+","+l.amount.String()+",CNY", tags)
	}
	path := filepath.Join(c.folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		c.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		c.Fatal(err)
	}
}

func lastDayOf(lines ledgerLines) int {
	return slices.MaxFunc(lines, func(a, b ledgerLine) int { return a.day - b.day }).day
}

// byHand exports a month in ranges of days, which may overlap. An earlier copy of one may lie beside them.
func (c *cutter) byHand(name string, lines ledgerLines, fault string) {
	month, last := lines[0].month, lastDayOf(lines)
	ends := []int{0, 4 + c.IntN(3), 11 + c.IntN(4), last}
	lostRange := c.IntN(3)
	held := map[int]bool{}
	for n := range 3 {
		piece := lines.on(month, max(ends[n]+1-c.IntN(2), 1), ends[n+1])
		if fault == "a piece is missing" && n == lostRange {
			continue
		}
		for _, l := range piece {
			held[l.day] = true
		}
		file := fmt.Sprintf("%s %s %c.csv", name, month, 'a'+n)
		switch {
		case fault == "renamed":
			c.mayBeStale = true
			c.put("copy of "+file, piece.uncorrected(c.dice))
			c.put(file, piece)
		case c.IntN(2) == 0:
			c.put("2026-12-19/"+file, piece.uncorrected(c.dice))
			fallthrough
		default:
			c.put("2026-12-20/"+file, piece)
		}
	}
	c.lost = append(c.lost, lines.where(func(l ledgerLine) bool { return !held[l.day] })...)
}

// pushed delivers the month so far three times, in two pieces each.
func (c *cutter) pushed(account string, lines ledgerLines, fault string) {
	month, last := lines[0].month, lastDayOf(lines)
	digits := month.Day(1).Format("200601")
	times := []string{"20261218090000", "20261219090000", "20261220090000"}
	for n, at := range times {
		rows := lines.on(month, 1, last-len(times)+1+n)
		isLast := n == len(times)-1
		if !isLast {
			rows = rows.uncorrected(c.dice)
		}
		name := fmt.Sprintf("%s/%s/%s_26888_BillingItemDetail_%[1]s", digits, at, account)
		c.put(name+"_1.csv", rows.on(month, 1, 9))
		if isLast && fault == "a piece is missing" {
			c.mayBeStale = true
			c.lost = append(c.lost, lines.on(month, last, last)...)
		} else {
			c.put(name+"_2.csv", rows.on(month, 10, last))
		}
	}
}

// increments delivers each day's lines on the next, some a day late, and a closed month as a whole.
func (c *cutter) increments(account string, lines ledgerLines, fault string) {
	month, last := lines[0].month, lastDayOf(lines)
	isClosed := month == november && fault != "a piece is missing" && c.IntN(2) == 0
	if isClosed {
		c.put(account+"_BillingItemDetail_202611", lines)
		lines = lines.uncorrected(c.dice)
	}
	lostDay := 2 + c.IntN(last-2)
	for day := 1; day <= last; day++ {
		made := lines.where(func(l ledgerLine) bool { return min(l.day+(l.id&3)/3, last) == day })
		if day == lostDay && fault == "a piece is missing" {
			c.lost = append(c.lost, made.on(month, day, day)...)
			continue
		}
		c.put(account+"_BillingItemDetail_"+month.Day(day+1).Format("20060102"), made)
	}
}

var faultsOfFiles = []string{"none", "a piece is missing", "a column is missing", "a month is missing", "renamed"}

// cut spoils one month of one account. The other accounts may share their files.
func (c *cutter) cut(lines ledgerLines, layout, fault string) {
	victim, spoilt := pick(c.dice, lines.accounts()...), pick(c.dice, november, december)
	if fault == "a column is missing" {
		c.untagged = victim
	}
	write := map[string]func(string, ledgerLines, string){"by hand": c.byHand, "pushed": c.pushed, "increments": c.increments}
	groups := map[string]ledgerLines{}
	areTogether := layout == "by hand" && c.IntN(2) == 0
	for _, l := range lines {
		group := l.account
		if areTogether && l.account != victim {
			group = "others"
		}
		groups[group] = append(groups[group], l)
	}
	for _, account := range slices.Sorted(maps.Keys(groups)) {
		for _, month := range []data.Month{november, december} {
			own := groups[account].in(month)
			switch {
			case account != victim || month != spoilt:
				write[layout](account, own, "none")
			case fault == "a month is missing":
				c.lost = own
			default:
				write[layout](account, own, fault)
			}
		}
	}
}
