package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// charge is a day's charge in the ledger, with its instance's cost over the span.
type charge struct {
	demo.Line
	date     string
	spanCost data.Money
}

func anyTextHolds(c charge, word string) bool {
	texts := []string{c.ID, c.Name, c.PublicIP, c.PrivateIP}
	for _, tag := range c.Tags {
		texts = append(texts, tag.Key, tag.Value)
	}
	return strings.Contains(strings.ToLower(strings.Join(texts, "\n")), word)
}

func costsOver(amount int64) func(charge) bool {
	return func(c charge) bool { return c.spanCost.Cmp(data.Whole(amount)) > 0 }
}

// naiveTerms says what each term means, in the plainest way.
var naiveTerms = map[string]func(charge) bool{
	"product=ECS,rds":         func(c charge) bool { return c.Product == "ecs" || c.Product == "rds" },
	"product!=oss":            func(c charge) bool { return c.Product != "oss" },
	"subscription=PayAsYouGo": func(c charge) bool { return c.Subscription == data.PayAsYouGo },
	"region=cn-hangzhou":      func(c charge) bool { return c.RegionID == "cn-hangzhou" },
	"tag:env=prod":            func(c charge) bool { return c.Tag("env") == "prod" },
	"tag:team=":               func(c charge) bool { return c.Tag("team") == "" },
	"spec~G7":                 func(c charge) bool { return strings.Contains(c.Spec, "g7") },
	"product~云市场：企业":          func(c charge) bool { return strings.Contains(c.ProductName, "云市场：企业") },
	"instance~订单":             func(c charge) bool { return strings.Contains(c.Name, "订单") },
	"instance!~bp1":           func(c charge) bool { return !strings.Contains(c.ID+c.Name, "bp1") },
	"Lakehouse":               func(c charge) bool { return anyTextHolds(c, "lakehouse") },
	"day>=2026-11-25":         func(c charge) bool { return c.date >= "2026-11-25" },
	"month=2026-11":           func(c charge) bool { return strings.HasPrefix(c.date, "2026-11") },
	"amount>3000":             costsOver(3000),
	"amount>40":               costsOver(40),
}

// chargesIn returns the ledger's settled charges.
func chargesIn(ledger demo.Ledger, months []data.Month) []charge {
	var all []charge
	identity := func(c charge) [3]string { return [3]string{c.ID, c.Product, c.Owner.ID} }
	costs := map[[3]string]data.Money{}
	for _, month := range months {
		for line := range ledger.Lines(month) {
			if c := (charge{Line: line, date: month.Date(line.Day)}); !line.Unsettled {
				costs[identity(c)] = costs[identity(c)].Add(line.Payable)
				all = append(all, c)
			}
		}
	}
	for i := range all {
		all[i].spanCost = costs[identity(all[i])]
	}
	return all
}

func TestAFilterSelectsWhatANaiveOneDoesAtAnySize(t *testing.T) {
	terms := slices.Sorted(maps.Keys(naiveTerms))
	for _, size := range sample(1, []int{0, 2500}) {
		t.Run(fmt.Sprint(size, " instances"), func(t *testing.T) {
			seeded(t, cases{1, 2}, demo.Options{Instances: size}, func(w *world, d dice, seed int) {
				span := []string{"2026-11", "2026-11..2026-12"}[seed%2]
				charges := chargesIn(w.server.Ledger(), monthsOf(span))
				w.report("instances --month " + span) // so that each filter meets all the rows
				for _, term := range terms {
					drawn := []string{term}
					// An amount is of the rows that the terms on their kind leave.
					if other := pick(d, terms...); other != "subscription=PayAsYouGo" && term != "subscription=PayAsYouGo" {
						drawn = append(drawn, other)
					}
					w.selectsLikeNaive(span, []string{term}, "instance", charges)
					w.selectsLikeNaive(span, drawn, pick(d, "instance", "product", "month", "day"), charges)
				}
			})
		})
	}
}

func (w *world) selectsLikeNaive(span string, terms []string, by string, charges []charge) {
	want := map[string]data.Money{}
	for _, c := range charges {
		if !slices.ContainsFunc(terms, func(term string) bool { return !naiveTerms[term](c) }) {
			key := map[string]string{"instance": c.ID, "product": c.Product, "month": c.date[:7], "day": c.date}[by]
			key += " " + w.server.Ledger().CurrencyOf(c.Owner)
			want[key] = want[key].Add(c.Payable)
		}
	}
	line := fmt.Sprintf("instances --month %s --by %s --filter '%s'", span, by, strings.Join(terms, " "))
	got := map[string]data.Money{}
	for _, row := range w.report(line).Rows {
		key := row[by] + " " + row["currency"]
		got[key] = got[key].Add(row.money("amount"))
	}
	for _, key := range slices.Concat(slices.Collect(maps.Keys(want)), slices.Collect(maps.Keys(got))) {
		if got[key] != want[key] {
			w.Errorf("%s: %s has %v, want %v", line, key, got[key], want[key])
			return
		}
	}
}
