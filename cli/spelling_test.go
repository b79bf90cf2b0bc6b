package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// condition is a term apart from any spelling of it.
type condition struct {
	name      string
	isNegated bool
	values    []string
}

var valueOf = map[string]func(charge) string{
	"product":  func(c charge) string { return c.Product },
	"region":   func(c charge) string { return c.RegionID },
	"tag:team": func(c charge) string { return c.Tag("team") },
	"tag:env":  func(c charge) string { return c.Tag("env") },
	"spec":     func(c charge) string { return c.Spec },
	"instance": func(c charge) string { return c.ID },
}

// drawConditions takes values that the charges have, on different dimensions.
func drawConditions(d dice, charges []charge) (all []condition) {
	names := []string{"product", "region", "tag:team", "tag:env", "spec", "instance"}
	d.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	for _, name := range names[:1+d.IntN(2)] {
		c := condition{name: name, isNegated: d.IntN(3) == 0}
		for draws := 1 + d.IntN(3); draws > 0; {
			if value := valueOf[name](pick(d, charges...)); value != "" {
				draws--
				if !slices.Contains(c.values, value) {
					c.values = append(c.values, value)
				}
			}
		}
		all = append(all, c)
	}
	return all
}

func sumWhere(charges []charge, conditions []condition) (sum data.Money) {
	for _, c := range charges {
		fails := func(t condition) bool { return slices.Contains(t.values, valueOf[t.name](c)) == t.isNegated }
		if !slices.ContainsFunc(conditions, fails) {
			sum = sum.Add(c.Payable)
		}
	}
	return sum
}

// spelling is one way to type conditions. Its zero value is the clean one.
type spelling struct{ comma, and, equals, quotes string }

func (s spelling) term(c condition) string {
	var values []string
	for _, value := range c.values {
		if quotes := []rune(cmp.Or(s.quotes, `""`)); s.quotes != "" || strings.Contains(value, " ") {
			value = string(quotes[0]) + value + string(quotes[1])
		}
		values = append(values, value)
	}
	equals := cmp.Or(s.equals, "=")
	if c.isNegated {
		equals = strings.NewReplacer("=", "!=", "＝", "！＝").Replace(equals)
	}
	return c.name + equals + strings.Join(values, cmp.Or(s.comma, ","))
}

func (s spelling) filter(conditions []condition) string {
	var terms []string
	for _, c := range conditions {
		terms = append(terms, s.term(c))
	}
	return strings.Join(terms, cmp.Or(s.and, " "))
}

func acceptedSpellings() (all []spelling) {
	for _, comma := range []string{", ", " ,", " , ", "，", "， ", "、", "、 ", " 、"} {
		all = append(all, spelling{comma: comma}, spelling{comma: comma, quotes: "“”", and: comma})
	}
	for _, and := range []string{" and ", " AND ", ", and ", " && ", "&&", "&", " ; ", ";", ",", ", ", "　", " 且 "} {
		all = append(all, spelling{and: and})
	}
	return append(all, spelling{}, spelling{equals: " = "}, spelling{equals: "＝"}, spelling{quotes: `""`})
}

func (o outcome) totals(want data.Money) outcome {
	o.t.Helper()
	if got := o.json().totalIn("CNY").money("amount"); got != want {
		o.t.Errorf("%s totals %v, want %v", o.line, got, want)
	}
	return o
}

// withNovember runs the steps on the settled charges of a month that is at hand in full.
func withNovember(t *testing.T, steps func(w *world, d dice, charges []charge)) {
	for _, seed := range (cases{1, 6}).seeds() {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			on(t, 20, demo.Options{}, func(w *world) {
				w.report("instances --month 2026-11")
				steps(w, diceOf(seed), chargesIn(w.server.Ledger(), []data.Month{november}))
			})
		})
	}
}

func TestEveryAcceptedSpellingSelectsTheCleanOnesRows(t *testing.T) {
	withNovember(t, func(w *world, d dice, charges []charge) {
		for range 6 {
			conditions := drawConditions(d, charges)
			want := sumWhere(charges, conditions)
			for _, s := range acceptedSpellings() {
				o := w.run("report instances --month 2026-11 --by currency --format json --filter '" + s.filter(conditions) + "'")
				o.exits(0).totals(want).lacks("No row")
			}
		}
	})
}

// slips gives each way to mistype a condition, with what must then be said: "" for any refusal.
func slips(c condition, d dice) map[string]string {
	clean := spelling{}
	at := d.IntN(len(c.values))
	withValue := func(value string) string {
		changed := c
		changed.values = slices.Clone(c.values)
		changed.values[at] = value
		return clean.term(changed)
	}
	value := c.values[at]
	one := clean.term(condition{c.name, c.isNegated, c.values[at : at+1]})
	nearest := "The nearest is " + clean.term(condition{name: c.name, values: c.values[at : at+1]})
	all := map[string]string{
		withValue(value + value[len(value)-1:]): nearest,
		withValue(value + "*"):                  "",
		withValue("%" + value + "%"):            "",
		withValue("‘" + value + "’"):            "",
		"not " + clean.term(c):                  "",
		"!" + clean.term(c):                     "",
		clean.term(c) + " or " + one:            "",
		clean.term(c) + " || " + one:            "",
		c.name + " in (" + value + ")":          "",
		c.name + " like " + value:               "",
		c.name + "<>" + value:                   "",
	}
	if strings.Contains(value, " ") {
		return map[string]string{strings.ReplaceAll(one, `"`, ""): ""}
	}
	if key, isTag := strings.CutPrefix(c.name, "tag:"); isTag {
		all[strings.Replace(clean.term(c), key, key[:1]+key[2:3]+key[1:2]+key[3:], 1)] = "The nearest is " + c.name
	}
	if len(c.values) > 1 && !strings.ContainsAny(strings.Join(c.values, ""), " ;/") {
		all[spelling{comma: "|"}.term(c)] = ""
		all[spelling{comma: " "}.term(c)] = ""
		if !c.isNegated {
			all[spelling{comma: " " + c.name + "="}.term(c)] = ""
		}
	}
	return all
}

func TestAMisspeltFilterIsWarnedOfOrRefused(t *testing.T) {
	withNovember(t, func(w *world, d dice, charges []charge) {
		for range 8 {
			conditions := drawConditions(d, charges)
			for typed, want := range slips(conditions[0], d) {
				typed += " " + spelling{}.filter(conditions[1:])
				o := w.run("report instances --month 2026-11 --by currency --filter '" + typed + "'")
				isRefused := o.code == exitUsage && strings.Contains(o.stderr, "Write it as ") && o.stdout == ""
				isWarned := o.code == 0 && strings.Contains(strings.ReplaceAll(o.stderr, `"`, ""), cmp.Or(want, "No row"))
				if !isRefused && !isWarned {
					w.Errorf("want a refusal or %q of %s", want, o)
				}
			}
		}
	})
}

func TestARefusalShowsTheRightSpelling(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		for typed, want := range map[string]string{
			"product=ecs or product=rds": "product=ecs,rds", "product=ecs product=rds": "product=ecs,rds",
			"product=ecs|rds": "product=ecs,rds", "product!=ecs rds": "product!=ecs,rds", "not product=ecs": "product!=ecs",
			"tag:team=data platform": `tag:team="data platform"`, "tag:team!=ml,data platform": `tag:team!=ml,"data platform"`,
			"instance=i-bp*": "instance~i-bp", "instance!=i-bp*": "instance!~i-bp", "tag:team=*": "tag:team!=",
			"product ecs": "product=ecs", "product= ecs": "product=ecs", "product≠ecs": "product!=ecs",
			"product not in (ecs, rds)": "product!=ecs,rds", "team in (ml,infra)": "tag:team=ml,infra",
			"tag:team is null": "tag:team=", "-pay-gateway": "instance!~pay-gateway", "product=[ecs, rds]": "product=ecs,rds",
			"day>=2026-11-02,2026-11-05": "day>=2026-11-02", "not amount>5": "amount<=5",
		} {
			w.run("report bill --month 2026-11 --filter='" + typed + "'").exits(exitUsage).says("Write it as " + want + ".")
		}
	})
}

func TestRealValuesKeepTheirSigns(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		// Each amount is a power of two, so a sum tells which rows matched.
		bill := w.writeBill(`账期,产品Code,实例ID,实例昵称,应付金额,币种,财务单元
2026-11,cdn,*.example.com,,1,CNY,研发、测试
2026-11,cdn,www.example.com,,2,CNY,运维
2026-11,oss,cn-hangzhou;standard,,4,CNY,市场
2026-11,oss,cn-hangzhou,,8,CNY,a|b
2026-11,ecs,i-1,web | prod,16,CNY,a
2026-11,ecs,i-2,this or that,32,CNY,b
2026-11,ecs,i-3,platform,64,CNY,研发
2026-11,ecs,i-4,,128,CNY,研发 platform
2026-10,ecs,i-3,,256,CNY,研发
`)
		refused := func(flags string) outcome { return w.run("report bill --file " + bill + flags).exits(exitUsage) }
		refused(" --filter 'cost-unit!=研发 platform'").says(`cost-unit!="研发 platform"`)
		refused(" --filter cost-unit=研发、测试 --month 2026-10..2026-11").says(`cost-unit="研发、测试" or as cost-unit=研发,测试.`)
		for typed, want := range map[string]int64{
			"instance=*.example.com": 1, "instance=cn-hangzhou;standard": 4, "cost-unit=a|b": 8, "cost-unit=研发、测试": 1,
			"cost-unit=运维、市场": 6, `cost-unit="运维、市场"`: 0, "web | prod": 16, `"or"`: 96, "or": 96, `this "or" that`: 32,
			"product=ecs web": 16, `instance="www*"`: 0, "and": 4, "instance=*.example.com,*.com": 1,
			"cost-unit==研发、测试": 1, `cost-unit=研发 "platform"`: 64,
		} {
			w.run("report bill --format json --file " + bill + " --filter '" + typed + "'").exits(0).totals(data.Whole(want))
		}
	})
}
