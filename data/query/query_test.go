package query

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/alicost/alicost/data"
)

type row map[data.Field]string

func tableOf(rows ...row) *data.Table {
	var b data.Builder
	for _, r := range rows {
		for f, text := range r {
			if f.IsNumber() {
				b.SetNumber(f, data.MustMoney(text))
			} else {
				b.SetText(f, text)
			}
		}
		b.EndRow()
	}
	return b.Table()
}

// Each amount is a power of two, so a sum tells which rows matched.
func sample() *data.Table {
	return tableOf(
		row{
			data.PretaxAmount: "1", data.ProductCode: "ecs", data.ProductName: "云服务器 ECS",
			data.InstanceID: "i-1", data.NickName: "Web-01", data.Region: "华东1（杭州）",
			data.InstanceSpec: "ecs.g7.large", data.IntranetIP: "10.0.0.7", data.SubscriptionType: data.PayAsYouGo,
			data.Tag: "key:team value:data platform; key:acs:ecs:payType value:spot",
		},
		row{
			data.PretaxAmount: "2", data.ProductCode: "ecs", data.ProductName: "云服务器 ECS",
			data.InstanceID: "i-1", data.Region: "杭州",
		},
		row{
			data.PretaxAmount: "4", data.ProductCode: "rds",
			data.InstanceID: "i-1", data.Region: "新加坡", data.Tag: "key:team value:DB;key:env value:",
		},
		row{
			data.PretaxAmount: "8", data.ProductCode: "oss", data.BillingDate: "2026-03-09",
			data.InstanceID: "cn-shanghai;standard", data.Region: "China (Shanghai)", data.Tag: "key:Team value:db",
		},
		row{
			data.PretaxAmount: "16", data.ProductCode: "cdn", data.BillingDate: "2026-03-10",
			data.NickName: "o'brien", data.SubscriptionType: data.Subscription,
		},
	)
}

func TestFilters(t *testing.T) {
	table := sample()
	for text, want := range map[string]int64{
		"":                31,
		"product=ecs,rds": 7, "PRODUCT=ECS": 3, `product="云服务器 ecs"`: 3,
		"product＝ecs，oss": 11, "product = ecs": 3, "product=ecs,": 3,
		"region!=新加坡": 27, "region=cn-hangzhou": 3, "region=华东1(杭州)": 3,
		"region=cn-shanghai": 8, "region~hangzhou": 3, "region=": 16,
		"spec~g7": 1, "spec!~g7": 30,
		`tag:team="data platform"`: 1, "tag:team=“data platform”": 1, "tag:team=": 18, "tag:team": 13,
		"tag:team=db": 12, "tag:team==db": 8, "tag:acs:ecs:payType=spot": 1,
		"tag:env=": 27, "tag:env": 4, "tag:env~value": 0, "tag:team= product=ecs": 2,
		"subscription=payg": 1, "subscription=预付费": 16, "day=2026/3/9": 8, "day>2026-03-09": 16, "day<=2026-03-09": 8,
		"instance=web-01": 3, "instance!=web-01": 28,
		"10.0.0.7": 3, "web": 3, "o'brien": 16, "cn-shanghai;standard": 8, "spot": 3, "nothing": 0,
		"amount>3": 28, "amount>=3": 31, "amount > 1,000": 0, "amount<8 product=rds": 4,
	} {
		filter, err := ParseFilter(text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		amounts := table.Numbers(data.PretaxAmount)
		if got := All(table).Match(filter).Having(filter, Instance, amounts).Sum(amounts); got != data.Whole(want) {
			t.Errorf("%q selects %v, want %d", text, got, want)
		}
	}
}

func TestAlibabasNamesForRegionsAreNotAnotherProviders(t *testing.T) {
	in := func(provider, code, name, amount string) row {
		return row{data.ProviderName: provider, data.RegionNo: code, data.Region: name, data.PretaxAmount: amount}
	}
	table := tableOf(
		in("AWS", "eu-west-1", "EU (Ireland)", "1"), in("AWS", "eu-west-2", "EU (London)", "2"),
		in("Alibaba Cloud", "", "英国（伦敦）", "4"), in("", "eu-west-1", "", "8"),
	)
	for text, want := range map[string]int64{
		"region=eu-west-1": 13, "region!=eu-west-1": 2, "region=london": 12, "region~london": 2, "region~west-1": 13,
		`region="EU (London)" provider=aws`: 2,
	} {
		filter, _ := ParseFilter(text)
		byRule := FirstMatches(table, []Filter{{{values: []string{"nothing"}}}, filter})
		for way, rows := range map[string]Selection{
			"Match": All(table).Match(filter), "FirstMatches": All(table).Where(func(row int) bool { return byRule[row] == 2 }),
		} {
			if got := rows.Sum(table.Numbers(data.PretaxAmount)); got != data.Whole(want) {
				t.Errorf("%s of %q selects %v, want %d", way, text, got, want)
			}
		}
	}
}

func TestAMistakePointsAtItsPlace(t *testing.T) {
	for text, want := range map[string][2]string{
		"产品 regoin=x": {"regoin", "Did you mean region?"}, "team=web": {"team", "tag:team"}, "owner=1": {"owner", "account"},
		`web spec="g7`: {`"g7`, "never closed"}, "amount>1,5": {"1,5", "not an amount"},
		"amount~1": {"~", "not text"}, "region>a": {">", "Only amounts"},
		"product=<x": {"=<", "not an operator"}, "=ecs": {"=", "needs a dimension"}, "region:杭州": {"region:杭州", "region=杭州"},
		"month=2026-13": {"2026-13", "not a month"}, "day=5": {"5", "not a day"}, "tag=x": {"tag", "needs its key"},
	} {
		_, err := ParseFilter(text)
		mistake, ok := errors.AsType[*SyntaxError](err)
		if !ok {
			t.Errorf("%q: got %v", text, err)
			continue
		}
		place := string([]rune(text)[mistake.Start:mistake.End])
		if place != want[0] || !strings.Contains(err.Error(), want[1]) {
			t.Errorf("%q: got %q at %q, want %q", text, err, place, want)
		}
	}
}

func FuzzFilter(f *testing.F) {
	for _, seed := range []string{
		`product=ecs,rds region!=新加坡`,
		`tag:"a b"=="x\"y" 'it''s'`,
		"amount>1,000.5 day>=2026-1-2",
		`tag:k= ，＝ “a”`,
		`"amount" a:b`,
		`product=a、b, "c*" ,d|e and not x in (y) && tag:k, amount>1,000,z`,
	} {
		f.Add(seed)
	}
	table := sample()
	vocabulary := Vocabulary{Dimensions: Dimensions()[:5], Values: map[Dimension][]Value{Product: {{"ecs", "云服务器"}}}}
	f.Fuzz(func(t *testing.T, text string) {
		vocabulary.Complete(text)
		filter, err := ParseFilter(text)
		if err != nil {
			mistake, ok := errors.AsType[*SyntaxError](err)
			if !ok || mistake.Start > len([]rune(text)) || mistake.End <= mistake.Start {
				t.Fatalf("%q: %#v", text, err)
			}
			return
		}
		All(table).Match(filter)
		if again, err := ParseFilter(filter.String()); err != nil || !reflect.DeepEqual(again, filter) {
			t.Fatalf("%q is written %q, which reads as %#v, %v", text, filter.String(), again, err)
		}
	})
}

func TestCompletion(t *testing.T) {
	table := sample()
	v := Vocabulary{Dimensions: append([]Dimension{Product, Region}, TagDimensions(table)...), Values: map[Dimension][]Value{}}
	for _, d := range v.Dimensions {
		v.Values[d] = Values(table, d, 10)
	}
	for text, want := range map[string]string{
		"web re": "web region=", "tag:acs": "tag:acs:ecs:payType=", "en": "tag:env=", "product=oss,r": "product=oss,rds",
		"product=云": "product=ecs", `tag:team="data p`: `tag:team="data platform"`, "region=cn-hang": "region=华东1（杭州）",
		"product=oss, r": "product=oss, rds", "product=oss、r": "product=oss、rds", "tag:team= re": "tag:team= region=",
	} {
		if got := v.Complete(text); len(got) == 0 || got[0].Text != want {
			t.Errorf("%q: got %v, want %q", text, got, want)
		}
	}
}

func TestTags(t *testing.T) {
	got := maps.Collect(Tags("key:a value:x;y z;key:b:c value:; key:d; key:e value:1 value:2;"))
	if want := (map[string]string{"a": "x;y z", "b:c": "", "d": "", "e": "1 value:2"}); !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestSearchOfALargeColumn(t *testing.T) {
	var rows []row
	for i := range 3 * manyValues {
		rows = append(rows, row{data.InstanceID: fmt.Sprintf("I-%d主机z", i), data.NickName: fmt.Sprint("n", i)})
	}
	table := tableOf(rows...)
	// "zi-" exists only across the boundary between two values.
	for _, word := range []string{"i-1", "23主机", "zi-", "Z", "@"} {
		want := 0
		for _, r := range rows {
			if strings.Contains(strings.ToLower(r[data.InstanceID]), strings.ToLower(word)) {
				want++
			}
		}
		for _, text := range []string{word, "instance~" + word} {
			filter, _ := ParseFilter(text)
			if got := len(All(table).Match(filter).Rows); got != want {
				t.Errorf("%q finds %d, want %d", text, got, want)
			}
		}
	}
	filter, _ := ParseFilter("instance=i-17主机Z,N18")
	if got := All(table).Match(filter).Rows; !slices.Equal(got, []int32{17, 18}) {
		t.Errorf("got %v", got)
	}
}

func TestGroupsEqualAPlainMap(t *testing.T) {
	fieldOf := map[Dimension]data.Field{
		Product:  data.ProductCode,
		Region:   data.Region,
		Instance: data.InstanceID,
		Account:  data.OwnerID,
		Item:     data.BillingItem,
	}
	rapid.Check(t, func(t *rapid.T) {
		by := rapid.SliceOfNDistinct(rapid.SampledFrom(slices.Sorted(maps.Keys(fieldOf))), 0, 3, rapid.ID).Draw(t, "by")
		size := rapid.SampledFrom([]int{0, 5, 600}).Draw(t, "size")
		spread := rapid.SampledFrom([]int{2, 500}).Draw(t, "spread")
		scale := rapid.SampledFrom([]int64{1, 500_000_000, 1e13}).Draw(t, "scale")
		want := map[string]data.Money{}
		var parts []Part
		for p := range rapid.IntRange(1, 3).Draw(t, "tables") {
			var rows []row
			for i := range size {
				amount := data.Whole(int64(i%3-p%2) * scale)
				r := row{data.Currency: []string{"CNY", "USD"}[i%2], data.PretaxAmount: amount.String()}
				for _, f := range fieldOf {
					r[f] = strings.TrimPrefix(fmt.Sprint((i*i+p)*int(f)%(spread+int(f)%7)), "0")
				}
				key := ""
				for _, d := range expand(by) {
					key += r[fieldOf[d]] + "\x00"
				}
				rows = append(rows, r)
				want[key+r[data.Currency]] = want[key+r[data.Currency]].Add(amount)
			}
			table := tableOf(rows...)
			parts = append(parts, Part{All(table), []*data.NumberColumn{table.Numbers(data.PretaxAmount)}})
		}
		groups := Group(parts, by...)
		got := map[string]data.Money{}
		for g := range groups.Len() {
			got[groups.ID(g)] = groups.Sum(g, 0)
		}
		if groups.Len() != len(want) || !maps.Equal(got, want) {
			t.Fatalf("got %d groups, want %d", groups.Len(), len(want))
		}
	})
}

func TestSortsAgreeWithComparison(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seeds := rapid.SliceOfN(rapid.Int64(), 1, 40).Draw(t, "seeds")
		copies := rapid.SampledFrom([]int{1, 1, 1, 60, 60, 1100}).Draw(t, "copies")
		var amounts []data.Money
		var texts []string
		for i := range copies {
			for _, seed := range seeds {
				amounts = append(amounts, data.FromUnits(seed).Times(seed%5).Add(data.FromUnits(int64(i*7%11))))
				format := []string{"i-bp%x", "I-BP%X", "a-name-longer-than-sixteen-%x"}[i%3]
				texts = append(texts, fmt.Sprintf(format, seed>>(i%64)))
			}
		}
		rows := Sequence(len(amounts))
		SortByNumber(rows, func(row int) data.Money { return amounts[row] }, func(a, b int) int { return a - b })
		if !slices.IsSortedFunc(rows, func(a, b int32) int { return amounts[a].Cmp(amounts[b]) }) {
			t.Fatal("amounts out of order")
		}
		SortByText(rows, func(row int) string { return texts[row] })
		byText := func(a, b int32) int { return strings.Compare(strings.ToLower(texts[a]), strings.ToLower(texts[b])) }
		if !slices.IsSortedFunc(rows, byText) {
			t.Fatal("texts out of order")
		}
		slices.Sort(rows)
		if !slices.Equal(rows, Sequence(len(rows))) {
			t.Fatal("rows were lost")
		}
	})
}

func TestAFilterSelectsTheSameRowsAmongFewValuesAndMany(t *testing.T) {
	// Each letter's other forms, written out: the filter must find any by any.
	forms := [][]string{
		{"a", "A", "ａ", "Ａ"}, {":", "："}, {"(", "（"}, {"1", "１"},
		{"é", "É"}, {"k", "\u212a"}, {"订"}, {"库"}, {"ア", "ｱ"},
	}
	spell := func(t *rapid.T, letters []int) (text string) {
		for _, letter := range letters {
			text += rapid.SampledFrom(forms[letter]).Draw(t, "form")
		}
		return text
	}
	word := rapid.SliceOfN(rapid.IntRange(0, len(forms)-1), 1, 4)
	var filler []row
	for i := range manyValues + 500 {
		id := strings.NewReplacer("1", "x").Replace(fmt.Sprint("z", i))
		filler = append(filler, row{data.InstanceID: id, data.NickName: id})
	}
	rapid.Check(t, func(t *rapid.T) {
		needle := word.Draw(t, "needle")
		operator := rapid.SampledFrom([]string{"instance~", "instance=", ""}).Draw(t, "operator")
		var rows []row
		var want []int32
		for i, letters := range rapid.SliceOfN(word, 1, 30).Draw(t, "names") {
			rows = append(rows, row{data.InstanceID: "y" + strings.Repeat("y", i), data.NickName: spell(t, letters)})
			holds := strings.Contains(strings.Trim(fmt.Sprint(letters), "[]"), strings.Trim(fmt.Sprint(needle), "[]"))
			if slices.Equal(letters, needle) || holds && operator != "instance=" {
				want = append(want, int32(i))
			}
		}
		filter, _ := ParseFilter(operator + `"` + spell(t, needle) + `"`)
		for _, table := range []*data.Table{tableOf(rows...), tableOf(slices.Concat(rows, filler)...)} {
			if got := All(table).Match(filter).Rows; !slices.Equal(got, want) {
				t.Fatalf("%v among %d rows selects %v, want %v", filter, table.Len(), got, want)
			}
		}
	})
}

func TestTheOrderOfTermsDoesNotMatter(t *testing.T) {
	table := tableOf(
		row{data.InstanceID: "i", data.NickName: "web", data.Item: data.PayAsYouGoBill},
		row{data.InstanceID: "i", data.Item: data.Refund},
	)
	for _, text := range []string{"web type=refund", "type=refund web"} {
		filter, _ := ParseFilter(text)
		if got := All(table).Match(filter).Rows; !slices.Equal(got, []int32{1}) {
			t.Errorf("%q selects %v", text, got)
		}
	}
}
