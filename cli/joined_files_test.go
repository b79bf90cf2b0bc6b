package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

const taggedOrNot = `[[category]]
name = "kind"
[[category.rule]]
filter = "tag:team=storefront,payments"
value = "Shop"
`

func TestCutFilesGiveTheLedgersFigureOrSayWhatIsMissing(t *testing.T) {
	layouts := []string{"by hand", "pushed", "increments"}
	for _, seed := range (cases{sample: 7, all: 60}).seeds() {
		layout, fault := layouts[seed%len(layouts)], faultsOfFiles[seed%len(faultsOfFiles)]
		if fault == "renamed" {
			layout = "by hand"
		}
		t.Run(fmt.Sprintf("seed %d, %s, %s", seed, layout, fault), func(t *testing.T) {
			t.Parallel()
			on(t, 20, demo.Options{}, func(w *world) {
				d := diceOf(seed)
				lines := w.someLines(d)
				c := &cutter{world: w, dice: d, folder: filepath.Join(w.home, "bills"), hasIDs: d.IntN(2) == 0}
				c.cut(lines, layout, fault)
				c.checkTotals(lines)
				c.checkChanges(lines)
				c.checkTags(lines)
				c.checkBudgets(lines)
			})
		})
	}
}

func (c *cutter) ask(line string) outcome {
	return c.run("report " + line + " --format json --file " + c.folder)
}

func (c *cutter) isWhole() bool { return c.lost == nil && !c.mayBeStale }

// requires takes a figure that is not the ledger's only with a message on what was kept from the files.
func (c *cutter) requires(o outcome, what string, got, want data.Money) {
	c.Helper()
	var excuses [][]string
	if len(c.lost) > 0 {
		first := slices.MinFunc(c.lost, func(a, b ledgerLine) int { return a.day - b.day })
		excuses = [][]string{
			{first.account, "lacks " + first.month.Date(first.day)},
			{first.account, "for " + first.month.String() + ". If it had charges"},
			{"Passed over", first.account},
		}
	}
	if c.mayBeStale {
		excuses = append(excuses, []string{"for the same lines. If the first is the later"})
	}
	isSaid := func(words []string) bool {
		return slices.ContainsFunc(strings.Split(o.stderr, "\n"), func(message string) bool {
			return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(message, word) })
		})
	}
	if got != want && !slices.ContainsFunc(excuses, isSaid) {
		c.Errorf("%s is %v, want %v or one of %q: %s", what, got, want, excuses, o)
	}
}

func (c *cutter) checkTotals(lines ledgerLines) {
	for _, month := range []data.Month{november, december} {
		o := c.ask("bill --by account --month " + month.String()).exits(0)
		bill := o.json()
		c.requires(o, "the total", bill.totalIn("CNY").money("amount"), lines.in(month).total())
		if isFinal := month == november && len(c.lost.in(month)) == 0; (bill.State == "final") != isFinal {
			c.Errorf("with %d lines lost: %s", len(c.lost.in(month)), o)
		}
		if c.isWhole() {
			o.lacks("may be short").lacks("If it had charges").lacks("Passed over")
		}
	}
}

// daysOfWindow reads 2026-11-01..18.
func daysOfWindow(window string) (first, last int) {
	first, _ = strconv.Atoi(window[len("2026-11-"):len("2026-11-01")])
	last, _ = strconv.Atoi(window[len(window)-len("18"):])
	return first, last
}

func (c *cutter) checkChanges(lines ledgerLines) {
	o := c.ask("changes --no-causes --month 2026-12").exits(0)
	changes := o.json()
	first, last := daysOfWindow(changes.Compared)
	got := changes.totalIn("CNY").money("change")
	want := lines.on(december, first, last).total().Sub(lines.on(november, first, last).total())
	c.requires(o, "the change", got, want)
	// Days that are missing are not compared. Only a whole month cannot be gone around.
	lacksMonth := len(c.lost) > 0 && len(c.lost) == len(lines.of(c.lost[0].account).in(c.lost[0].month))
	if got != want && !lacksMonth && !c.mayBeStale {
		c.Errorf("the change is %v, want %v: %s", got, want, o)
	}
	if c.isWhole() && changes.Compared != "2026-12-01..18" {
		c.Errorf("days are left out: %s", o)
	}
}

func (c *cutter) checkTags(lines ledgerLines) {
	c.configure(taggedOrNot)
	lines = lines.in(november)
	byTag, byCategory := c.ask("bill --by tag:team --month 2026-11").exits(0), c.ask("bill --by category:kind --month 2026-11")
	if c.untagged != "" {
		byTag.says(lines.of(c.untagged).total().Grouped(2)+" CNY of 2026-11", "no column for tag:team")
		byCategory.exits(1).says("Rule 1 of kind needs tag:team")
		return
	}
	untagged := lines.where(func(l ledgerLine) bool { return l.team == "" })
	c.requires(byTag, "the untagged cost", byTag.json().row("tag:team", "").money("amount"), untagged.total())
	shop := lines.where(func(l ledgerLine) bool { return l.team == "storefront" || l.team == "payments" })
	found := byCategory.exits(0).json().row("category:kind", "Shop")
	c.requires(byCategory, "the shop's cost", found.money("amount"), shop.total())
}

// checkBudgets sets limits that the ledger has just passed, and the forecast against that of the lines in one file.
func (c *cutter) checkBudgets(lines ledgerLines) {
	var ahead outcome
	for _, month := range []data.Month{november, december} {
		limit := lines.in(month).total().Sub(data.MustMoney("0.01")).Trunc(2)
		c.configure(fmt.Sprintf("[[budget]]\nname = 'All'\namount = %s\n", limit))
		ahead = c.ask("budgets --month " + month.String())
		if !c.mayBeStale {
			ahead.lacks(`"within"`)
		}
	}
	uncut := &cutter{world: c.world, folder: filepath.Join(c.home, "uncut")}
	uncut.put("bill.csv", lines)
	want := uncut.ask("budgets --month 2026-12").json().Rows[0].money("forecast")
	if want.Cmp(lines.in(december).total()) <= 0 {
		c.Fatalf("the forecast of %v is no more than the month so far", want)
	}
	c.requires(ahead, "the forecast", ahead.json().Rows[0].money("forecast"), want)
}
