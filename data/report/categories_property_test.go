package report

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// naiveRule is a rule with a test of its own, which knows nothing of filters.
type naiveRule struct {
	Rule
	matches func(row) bool
}

func drawTerm(random *rand.Rand) (string, func(row) bool) {
	n := random.IntN(4)
	switch random.IntN(5) {
	case 0:
		return fmt.Sprint("product=p", n), func(r row) bool { return r[data.ProductCode] == fmt.Sprint("p", n) }
	case 1:
		return fmt.Sprint("region!=r", n), func(r row) bool { return r[data.Region] != fmt.Sprint("r", n) }
	case 2:
		return fmt.Sprint("tag:team=t", n), func(r row) bool { return r[data.Tag] == fmt.Sprint("key:team value:t", n) }
	case 3:
		return fmt.Sprint("instance==i-", n), func(r row) bool { return r[data.InstanceID] == fmt.Sprint("i-", n) }
	}
	return "tag:team=", func(r row) bool { return r[data.Tag] == "" }
}

func drawRules(random *rand.Rand) (rules []naiveRule) {
	value := func() string { return string(rune('A' + random.IntN(4))) }
	for range 1 + random.IntN(7) {
		one, holdsOne := drawTerm(random)
		other, holdsOther := one, holdsOne
		// Two values of one dimension would be refused.
		if second, holds := drawTerm(random); random.IntN(2) == 0 && filter(second)[0].Dimension != filter(one)[0].Dimension {
			other, holdsOther = second, holds
		}
		rule := naiveRule{Rule{Filter: filter(one + " " + other)}, func(r row) bool { return holdsOne(r) && holdsOther(r) }}
		switch random.IntN(4) {
		case 0:
			rule.IsProportional = true
		case 1:
			rule.Weights = map[string]data.Money{}
			for range 3 {
				rule.Weights[value()] = data.FromUnits(1 + random.Int64N(7e10))
			}
		default:
			rule.Value = value()
		}
		rules = append(rules, rule)
	}
	return rules
}

// drawRows has credits, amounts of a few units and amounts beyond 64 bits.
func drawRows(random *rand.Rand) (rows []row) {
	for range 1 + random.IntN(25) {
		cost := data.FromUnits(random.Int64N([]int64{9, 1e9, 1e14, 9e18}[random.IntN(4)])).Times(random.Int64N(6) - 1)
		discount := data.FromUnits(random.Int64N(1e12))
		r := row{
			data.ProductCode: fmt.Sprint("p", random.IntN(4)), data.Region: fmt.Sprint("r", random.IntN(4)),
			data.InstanceID: fmt.Sprint("i-", random.IntN(6)), data.Currency: []string{"CNY", "CNY", "USD"}[random.IntN(3)],
			data.PretaxAmount: cost.String(), data.InvoiceDiscount: discount.String(),
			data.PretaxGrossAmount: cost.Add(discount).String(),
		}
		if team := random.IntN(6); team < 4 {
			r[data.Tag] = fmt.Sprint("key:team value:t", team)
		}
		rows = append(rows, r)
	}
	return rows
}

func unitsOf(text string) *big.Int {
	exact, _ := new(big.Rat).SetString(text)
	return exact.Mul(exact, big.NewRat(1e10, 1)).Num()
}

type naivePart struct {
	row
	value, rule string
	isShared    bool
	cost        *big.Int
}

// naiveParts follows the manual, a row at a time.
func naiveParts(rows []row, rules []naiveRule) (parts []naivePart) {
	ruleOf := func(r row) int { return slices.IndexFunc(rules, func(rule naiveRule) bool { return rule.matches(r) }) }
	for _, r := range rows {
		cost := unitsOf(r[data.PretaxAmount])
		at := ruleOf(r)
		if at < 0 {
			parts = append(parts, naivePart{row: r, cost: cost})
			continue
		}
		weights := map[string]*big.Int{}
		for value, weight := range rules[at].Weights {
			weights[value] = unitsOf(weight.String())
		}
		for _, other := range rows {
			if its := ruleOf(other); rules[at].IsProportional && its >= 0 && other[data.Currency] == r[data.Currency] {
				addUnits(weights, rules[its].Value, unitsOf(other[data.PretaxAmount]))
			}
		}
		maps.DeleteFunc(weights, func(value string, weight *big.Int) bool { return value == "" || weight.Sign() <= 0 })
		if len(weights) == 0 {
			weights[rules[at].Value] = big.NewInt(1)
		}
		for value, part := range naiveDivide(cost, weights) {
			parts = append(parts, naivePart{r, value, fmt.Sprint(at + 1), rules[at].Value == "", part})
		}
	}
	return parts
}

func naiveDivide(cost *big.Int, weights map[string]*big.Int) map[string]*big.Int {
	all, soFar, given := new(big.Int), new(big.Int), new(big.Int)
	for _, weight := range weights {
		all.Add(all, weight)
	}
	parts := map[string]*big.Int{}
	for _, value := range slices.Sorted(maps.Keys(weights)) {
		upTo := new(big.Int).Mul(cost, soFar.Add(soFar, weights[value]))
		upTo.Quo(upTo, all)
		parts[value] = new(big.Int).Sub(upTo, given)
		given = upTo
	}
	return parts
}

func addUnits(sums map[string]*big.Int, key string, amount *big.Int) {
	if sums[key] == nil {
		sums[key] = new(big.Int)
	}
	sums[key].Add(sums[key], amount)
}

// narrowing serves only the rows that a request's filters ask for, as the service does.
func narrowing(rows []row) written {
	return written{today, func(request data.Request) []row {
		return slices.DeleteFunc(slices.Clone(rows), func(r row) bool {
			return request.Month != november || request.Product != "" && r[data.ProductCode] != request.Product ||
				request.Instance != "" && r[data.InstanceID] != request.Instance
		})
	}}
}

func TestCategoriesAgreeWithANaiveImplementation(t *testing.T) {
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 17))
		rows, rules := drawRows(random), drawRules(random)
		category := Category{Name: "owner"}
		for _, rule := range rules {
			category.Rules = append(category.Rules, rule.Rule)
		}
		text, holds := "", func(row) bool { return true }
		if seed%3 > 0 {
			text, holds = drawTerm(random)
		}
		wanted := []string{"A", "B", ""}[random.IntN(3)]
		if seed%2 == 0 {
			text += " category:owner=" + wanted
		}
		kept := slices.DeleteFunc(naiveParts(rows, rules), func(p naivePart) bool {
			return !holds(p.row) || seed%2 == 0 && p.value != wanted
		})
		compareWithParts(t, seed, kept, Run(narrowing(rows), Query{
			Kind: Bill, Span: data.Only(november), Filter: filter(text), Categories: NewCategories(category),
			By: by(owner, query.Rule("owner"), query.Region),
		}))
	}
}

func compareWithParts(t *testing.T, seed uint64, parts []naivePart, result *Result) {
	t.Helper()
	want, wantShared := map[string]*big.Int{}, map[string]*big.Int{}
	for _, p := range parts {
		key := fmt.Sprint([]string{p.value, p.rule, p.row[data.Region], p.row[data.Currency]})
		addUnits(want, key, p.cost)
		addUnits(wantShared, key, map[bool]*big.Int{true: p.cost, false: {}}[p.isShared])
	}
	if result.Len() != len(want) || !result.Status.Complete() {
		t.Fatalf("seed %d: %d rows, want %d: %v", seed, result.Len(), len(want), result.Status.Err)
	}
	for i := range result.Len() {
		key := fmt.Sprint([]string{result.Cell(i, 0).Key, result.Cell(i, 1).Key, result.Cell(i, 2).Key, result.Currency(i)})
		figure := func(name string) data.Money { return result.Get(i, name).Number }
		if want[key] == nil || want[key].Cmp(unitsOf(figure("amount").String())) != 0 ||
			wantShared[key].Cmp(unitsOf(figure("shared").String())) != 0 {
			t.Fatalf("seed %d: %s is %v with %v shared, want %v with %v units",
				seed, key, figure("amount"), figure("shared"), want[key], wantShared[key])
		}
		same(t, "direct and shared", figure("direct").Add(figure("shared")), figure("amount"))
		same(t, "payable and discount", figure("amount").Add(figure("discount")), figure("list"))
	}
}
