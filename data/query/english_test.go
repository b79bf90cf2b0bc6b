package query

import (
	"testing"

	"github.com/alicost/alicost/data"
)

func TestFiltersAcceptBothNames(t *testing.T) {
	line := func(code, name, region, amount string) row {
		return row{data.ProductCode: code, data.ProductName: name, data.Region: region, data.PretaxAmount: amount}
	}
	table := tableOf(
		line("oss", "对象存储OSS", "华东1（杭州）", "1"), line("ecs", "云服务器 ECS", "德国（法兰克福）", "2"),
		line("ecs", "块存储", "新加坡", "4"), line("cmapi1", "云市场：对象存储", "华东1 金融云", "8"),
	)
	for text, want := range map[string]int64{
		`product="Object Storage Service"`: 1, "product=对象存储OSS": 1, `product!="object storage service"`: 14,
		"product~storage": 0, "product!~storage": 15, "storage": 0, "product~存储": 13,
		`product=="Object Storage Service"`: 0, "product=对象存储": 0,
		`region="Germany (Frankfurt)"`: 2, "region~china": 0, "region=Singapore": 4,
	} {
		filter, _ := ParseFilter(text)
		if got := All(table).Match(filter).Sum(table.Numbers(data.PretaxAmount)); got != data.Whole(want) {
			t.Errorf("%s selects %v, want %d", text, got, want)
		}
	}
}

func TestEachEnglishNameFindsWhatItNames(t *testing.T) {
	for code, cities := range regionCities {
		if english := EnglishName(Region, cities[0]); english == cities[0] || canonical(Region, english) != code {
			t.Errorf("%s is shown as %s, which finds %s", code, english, canonical(Region, english))
		}
	}
	for english, names := range chineseProducts {
		for _, name := range names {
			if got := EnglishName(Product, name); got != english || EnglishName(ResourceGroup, name) != name {
				t.Errorf("%s is shown as %s, want %s for a product alone", name, got, english)
			}
		}
	}
}

func TestAPartOfAnEnglishNameLeadsToTheTermThatFindsIt(t *testing.T) {
	table := tableOf(row{data.ProductCode: "oss", data.ProductName: "对象存储 OSS", data.PretaxAmount: "1"})
	for _, text := range []string{"storage", "product~Storage", `product!~"Object Storage Service"`} {
		filter, _ := ParseFilter(text)
		var nearest []string
		for miss := range filter.Misses(table) {
			nearest = append(nearest, miss.Nearest)
		}
		if len(nearest) != 1 || nearest[0] != `product="Object Storage Service"` {
			t.Errorf("%s leads to %q", text, nearest)
		}
	}
}
