package query

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
)

func TestBothWaysAgreeWithANaiveFilter(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 7))
		pick := func(all ...string) string { return all[random.IntN(len(all))] }
		// The first has enough distinct texts to be searched rather than tested.
		size := 40
		if seed == 0 {
			size = 3 * manyValues
		}
		name := func() string {
			return fmt.Sprint(pick("Web-", "ｗｅｂ-", "订单-", "aab", "É"), random.IntN(size))
		}
		id := func() string { return fmt.Sprint(pick("i-", "I-"), random.IntN(size/2)) }
		var rows []row
		for range size {
			rows = append(rows, row{
				data.InstanceID: pick(id(), id(), id(), ""), data.NickName: pick(name(), name(), ""),
				data.ProductCode: pick("ecs", "rds"), data.ProductName: pick("云服务器", ""),
				data.Region: pick("杭州", "China (Shanghai)", ""), data.BillingDate: pick("2026-03-01", "2026-03-09"),
				data.OwnerID: pick("1", "2"), data.BillAccountID: "1", data.BillAccountName: "Payer",
				data.Tag: pick("", "key:team value:web", "key:Team value:DB; key:env value:", "key:env value:"+name()),
			})
		}
		term := func() string {
			return pick(
				"instance="+id()+","+name(), "instance=="+id()+","+id(), "instance~"+name(), "instance!~"+pick("1", "b-2"),
				"instance!="+id(), "instance=", name(), "ab"+fmt.Sprint(random.IntN(30)), "b-"+fmt.Sprint(random.IntN(99)),
				"product=云服务器", "product!=ECS", "region=cn-shanghai", "region=", "account=payer", "account!=payer",
				"day>2026-03-05", "tag:team=db", "tag:team=", "tag:env", "tag:env~value", "tag:env="+name(), "amount>5",
			)
		}
		var filters []Filter
		for i := range 70 {
			terms := []string{term(), term(), term()}
			// One filter has more terms than a batch.
			if i == 40 {
				terms = []string{"instance~7"}
				for j := range batchTerms {
					terms = append(terms, fmt.Sprint("product!=x", j))
				}
			}
			filter, err := ParseFilter(strings.Join(terms, " "))
			if err != nil {
				t.Fatal(err)
			}
			filters = append(filters, filter)
		}
		compareWithNaive(t, rows, filters)
	}
}

func compareWithNaive(t *testing.T, rows []row, filters []Filter) {
	t.Helper()
	table := tableOf(rows...)
	want := make([]uint32, table.Len())
	for from := len(filters) - 1; from >= 0; from-- {
		var matching []int32
		for row, holds := range naiveRows(rows, filters[from]) {
			if holds {
				matching = append(matching, int32(row))
				want[row] = uint32(from + 1)
			}
		}
		if got := All(table).Match(filters[from]).Rows; !slices.Equal(got, matching) {
			t.Fatalf("%v selects %v, want %v", filters[from], got, matching)
		}
		// Late filters are seldom the first to match, so some tails have their turn.
		if from%20 > 0 {
			continue
		}
		for row, got := range FirstMatches(table, filters[from:]) {
			if got > 0 {
				got += uint32(from)
			}
			if got != want[row] {
				t.Fatalf("row %d of %d goes to filter %d, want %d, of %v", row, table.Len(), got, want[row], filters)
			}
		}
	}
}

func TestCategoriesAreReadAndWrittenBack(t *testing.T) {
	for typed, want := range map[string]string{
		"category:owner=Web,Pay": "category:owner=Web,Pay", "Category：归属=前台": "category:归属=前台",
		"category:owner": "category:owner", "rule:owner==2": "rule:owner==2", "api_key=1": "api-key=1",
	} {
		if filter, err := ParseFilter(typed); err != nil || filter.String() != want {
			t.Errorf("%s reads as %v, %v", typed, filter, err)
		}
	}
	for _, typed := range []string{"category=Web", "category:", "rule:=1"} {
		if _, err := ParseFilter(typed); err == nil || !strings.Contains(err.Error(), "needs its name") {
			t.Errorf("%s gives %v", typed, err)
		}
	}
}
