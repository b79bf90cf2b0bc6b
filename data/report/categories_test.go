package report

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
)

var owner = query.Category("owner")

func owners(rules ...Rule) *Categories { return NewCategories(Category{Name: "owner", Rules: rules}) }

func gives(terms, value string) Rule { return Rule{Filter: filter(terms), Value: value} }

func inProportion(terms string) Rule { return Rule{Filter: filter(terms), IsProportional: true} }

// inThirds gives A a third and B the rest.
func inThirds(terms string) Rule {
	return Rule{Filter: filter(terms), Weights: map[string]data.Money{"A": data.Whole(1), "B": data.Whole(2)}}
}

func byOwner(categories *Categories) Query {
	return Query{Kind: Bill, Span: data.Only(november), By: by(owner), Categories: categories}
}

func costing(product, amount string) row {
	return row{data.ProductCode: product, data.PretaxAmount: amount, data.Currency: "CNY"}
}

func saidBy(r *Result) string { return fmt.Sprint(r.Notes, r.Status.Warnings(), r.Status.Err) }

func wantSaid(t *testing.T, r *Result, text string) {
	t.Helper()
	if !strings.Contains(saidBy(r), text) {
		t.Errorf("want %q in %s", text, saidBy(r))
	}
}

func wantFigures(t *testing.T, r *Result, column, want string) {
	t.Helper()
	if got := fmt.Sprint(byKey(r, column)); got != "map["+want+"]" {
		t.Errorf("%s is %s, want %s; %s", column, got, want, saidBy(r))
	}
}

func TestProportionsPassOverCreditsAndNeverLoseMoney(t *testing.T) {
	q := byOwner(owners(gives("product=a", "A"), gives("product=b", "B"), gives("product=c", "C"), inProportion("product=net")))
	rows := []row{costing("a", "30"), costing("b", "10"), costing("c", "-25"), costing("net", "8"), costing("other", "1")}
	wantFigures(t, Run(narrowing(rows), q), "amount", ":1 A:36 B:12 C:-25")

	result := Run(narrowing(rows[2:]), q)
	wantFigures(t, result, "amount", ":9 C:-25")
	wantFigures(t, result, "shared", ":8 C:0")
	wantSaid(t, result, "stays unassigned")
}

func TestProportionsOfFilesKeepToThePayer(t *testing.T) {
	rows := []row{costing("a", "30"), costing("net", "8"), costing("b", "10"), costing("net", "2")}
	for i, r := range rows {
		r[data.BillAccountID] = fmt.Sprint(i / 2)
	}
	q := byOwner(owners(gives("product=a", "A"), gives("product=b", "B"), inProportion("product=net")))
	q.Files = true
	wantFigures(t, Run(narrowing(rows), q), "amount", "A:38 B:12")
}

func TestAnIdleRuleIsNamedOnceAndWhateverTheFilter(t *testing.T) {
	reader := written{today, func(request data.Request) []row {
		if request.Month == november {
			return []row{costing("a", "1"), costing("b", "2")}
		}
		return []row{costing("c", "4")}
	}}
	q := byOwner(owners(gives("product=a", "A"), gives("product=b", "B"), gives("product=c", "B")))
	q.Filter = filter("product=a")
	first := Summarize(reader, q).Rows
	wantSaid(t, first, "Rule 3 (product=c) of owner matches nothing in 2026-11")
	if strings.Count(saidBy(first), "nothing") != 1 {
		t.Errorf("more than one rule is idle: %s", saidBy(first))
	}
	q.Span.First--
	if said := saidBy(Run(reader, q)); strings.Contains(said, "nothing") {
		t.Errorf("each rule takes a row of the range: %s", said)
	}
	budget := Budget{Name: "A", Filter: filter("category:owner=A"), Amount: data.Whole(5)}
	q = Query{Kind: Budgets, Span: data.Only(november), Budgets: []Budget{budget}, Categories: q.Categories}
	wantSaid(t, Run(reader, q), "Rule 3")
}

func TestManyIdleRulesAreCounted(t *testing.T) {
	rules := []Rule{gives("product=a", "A")}
	for range 300 {
		rules = append(rules, gives("product=a", "B"))
	}
	result := Run(narrowing([]row{costing("a", "1")}), byOwner(owners(rules...)))
	wantSaid(t, result, "300 rules of owner match nothing in 2026-11, or only what earlier rules take: 2, 3, 4 (+297).")
}

func TestWhatTheRowsCannotAnswerIsReported(t *testing.T) {
	reader := narrowing([]row{costing("a", "1")})
	for _, c := range []struct {
		terms, want string
		basis       Basis
		isOfFiles   bool
	}{
		{"spec~g7", "Rule 2 of owner needs spec, which amortized rows lack", Amortized, false},
		{"tag:team=web", "Rule 2 of owner needs tag:team, which these rows lack", Payable, true},
		{"model=qwen-max", "Rule 2 of owner needs model, which these rows lack", Payable, true},
		{"provider=AWS", "only FOCUS files", Payable, false},
		{"web", "no instance names, which rule 2 of owner may look for", Payable, true},
	} {
		q := byOwner(owners(gives("product=a", "A"), gives(c.terms, "B")))
		q.Basis, q.Files = c.basis, c.isOfFiles
		result := Run(reader, q)
		wantSaid(t, result, c.want)
		if isRefused := result.Refusal() != nil; isRefused != (c.terms != "web") {
			t.Errorf("%s: refused is %v", c.terms, isRefused)
		}
	}
	unknown := Query{Kind: Bill, Filter: filter("category:team=A"), Categories: owners(gives("", "A"))}
	wantSaid(t, Run(reader, unknown), "Use one of owner")
}

func TestTheSmallestRowsThatAnswerTheRulesAreRead(t *testing.T) {
	for terms, want := range map[string]data.Dataset{
		"product=a account=1": data.Overview, "tag:team": data.Instances, "web": data.Instances, "model=x": data.Instances,
		"item=cpu": data.Items, "split-item=logs": data.SplitItems, "day>2026-11-09": data.AccountBill,
	} {
		Run(written{today, func(request data.Request) []row {
			if request.Set != want && request.Set != data.Overview {
				t.Errorf("%s reads %v, want %v", terms, request.Set, want)
			}
			return nil
		}}, byOwner(owners(gives(terms, "A"))))
	}
}

func TestAPartOfASmallCreditIsNotRounding(t *testing.T) {
	refund := costing("a", "-0.012")
	refund[data.Item], refund[data.PretaxGrossAmount] = data.Refund, "0"
	q := byOwner(owners(inThirds("")))
	q.Kind = Changes
	causes := Run(narrowing([]row{refund}), q).Comparison.Causes
	refunds := slices.IndexFunc(causes, func(c Cause) bool { return c.Name == "refunds" })
	same(t, "refunds", causes[refunds].Amount, data.MustMoney("-0.012"))
}

func TestUsageIsSharedWithItsCost(t *testing.T) {
	r := costing("a", "3")
	r[data.InstanceID], r[data.BillingItem], r[data.Usage], r[data.UsageUnit] = "i-1", "disk", "90", "GB"
	q := byOwner(owners(inThirds("")))
	q.By = by(owner, query.Instance, query.Item)
	wantFigures(t, Run(narrowing([]row{r}), q), "usage", "A:30 B:60")
}

func TestCategoriesGiveThePlainFiguresByEveryShortcut(t *testing.T) {
	for seed := range uint64(6) {
		charges := drawDays(rand.New(rand.NewPCG(seed, 3)), 20)
		q := Query{Kind: Changes, Span: data.Only(december), By: by(owner, query.Rule("owner"))}
		q.Categories = []*Categories{
			owners(gives("product=p0", "A"), gives("item=disk", "B")),
			owners(gives("tag:team=a", "A")),
			owners(gives("product=p0", "A"), inThirds("item=disk"), inProportion("product=p1")),
		}[seed%3]
		plain := books{today, charges, charges, map[data.Request]data.Snapshot{}}
		cold := books{today, charges, charges, map[data.Request]data.Snapshot{}}
		want, got := figuresOf(Run(plain, q)), figuresOf(Run(coldBooks{cold}, q))
		if len(want) < 2 || !slices.Equal(got, want) {
			t.Errorf("seed %d: got\n%v, want\n%v", seed, got, want)
		}
	}
}

func companyOwners() *Categories {
	return owners(inThirds("product=cbwp,nat"), gives("tag:team=payments", "A"), gives("tag:team=storefront", "B"),
		gives("product=odps", "C"), inProportion("tag:team=infra"))
}

// nearly allows the last place of each row that is shared out.
func nearly(t *testing.T, what string, got, want data.Money) {
	t.Helper()
	if got.Sub(want).Abs().Cmp(data.MustMoney("0.000001")) > 0 {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestTheCompanyByOwner(t *testing.T) {
	c := newCompany(t, demo.Options{})
	sums := map[string]data.Money{}
	for line := range c.Ledger().Instances(november) {
		team := ""
		for _, tag := range line.Tags {
			if tag.Key == "team" {
				team = tag.Value
			}
		}
		key := cmp.Or(map[string]string{"cbwp": "thirds", "nat": "thirds"}[line.Product],
			map[string]string{"payments": "A", "storefront": "B"}[team], map[string]string{"odps": "C"}[line.Product],
			map[string]string{"infra": "common"}[team])
		sums[key] = sums[key].Add(line.Payable)
	}
	direct := sums["A"].Add(sums["B"]).Add(sums["C"])
	ofA := sums["A"].Add(sums["thirds"].Div(data.Whole(3))).Add(sums["common"].Scale(sums["A"], direct))

	q := byOwner(companyOwners())
	result := c.run(t, q)
	nearly(t, "A", byKey(result, "amount")["A"], ofA)
	same(t, "A's direct cost", byKey(result, "direct")["A"], sums["A"])
	same(t, "unassigned", byKey(result, "amount")[""], sums[""])
	same(t, "the total", total(result, "amount"), direct.Add(sums["thirds"]).Add(sums["common"]).Add(sums[""]))

	q.Filter = filter("category:owner=a")
	for _, d := range by(query.Item, query.Day, query.Instance) {
		q.By = by(d)
		nearly(t, "A by "+string(d), total(c.run(t, q), "amount"), ofA)
	}
	q.By = nil
	for _, q.Kind = range []Kind{Price, Waterfall} {
		for _, step := range c.run(t, q).Steps {
			if size := step.Amount.Abs(); !size.IsZero() && size.Cmp(data.MustMoney("0.000001")) < 0 {
				t.Errorf("splitting leaves %v in the step %s of %s", step.Amount, step.Bar, q.Kind)
			}
		}
	}
}

func TestAValueOpensIntoRulesAndThenRowsThatAddUp(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for _, kind := range []Kind{Instances, Amortization, Changes} {
		q := byOwner(companyOwners())
		q.Kind = kind
		values := c.run(t, q)
		for value := range values.Len() {
			next := map[bool]query.Dimension{true: query.Product, false: query.Rule("owner")}[values.Cell(value, 0).Key == ""]
			rules := c.opened(t, values, value, next)
			for rule := 0; rule < rules.Len() && next != query.Product; rule++ {
				c.opened(t, c.opened(t, rules, rule, query.Product), 0, query.Instance)
			}
		}
	}
}

func (c company) opened(t *testing.T, result *Result, row int, want query.Dimension) *Result {
	t.Helper()
	behind := c.run(t, result.Open(row, result.Query).Query)
	if behind.Query.By[0] != want {
		t.Fatalf("%v opens by %v, want %s", result.Terms(row), behind.Query.By, want)
	}
	same(t, behind.Query.Filter.String(), total(behind, "amount"), result.Amount(row).Number)
	return behind
}

func TestCategoriesAreCompleted(t *testing.T) {
	vocabulary := Vocabulary(narrowing(nil), byOwner(companyOwners()))
	for typed, want := range map[string]string{
		"own": "category:owner=", "category:owner=b": "category:owner=B", "rule:owner=odps": "rule:owner=4",
	} {
		if all := vocabulary.Complete(typed); len(all) == 0 || all[0].Text != want {
			t.Errorf("%s is completed as %v, want %s", typed, all, want)
		}
	}
}
