package config_test

import (
	"strings"
	"testing"

	"github.com/alicost/alicost/cli/internal/config"
	"github.com/alicost/alicost/data"
)

const category = "[[category]]\nname = 'owner'\n"

func TestCategoriesAreRead(t *testing.T) {
	file, err := load(t, category+`[[category.rule]]
filter = "product=ecs"
value = "Web"
[[category.rule]]
name = "network"
[category.rule.split]
Web = 0.25
"数据 平台" = 60
[[category]]
name = "成本中心"
rule = [{ filter = "product=rds", value = 4100 }, { split = "proportional" }]
`)
	same(t, err, nil)
	same(t, file.Categories, []config.Category{
		{Name: "owner", Rules: []config.Rule{
			{Filter: "product=ecs", Value: "Web"},
			{Name: "network", Weights: map[string]data.Money{"Web": data.MustMoney("0.25"), "数据 平台": data.Whole(60)}},
		}},
		{Name: "成本中心", Rules: []config.Rule{{Filter: "product=rds", Value: "4100"}, {IsProportional: true}}},
	})
}

func TestMistakesInCategoriesNameTheirLine(t *testing.T) {
	const rule = category + "[[category.rule]]\n"
	for text, want := range map[string]string{
		category:                            ":1: this [[category]] has no [[category.rule]]",
		"[[category]]\nname = 'cost owner'": ":2: the name of a category",
		"[[category]]\n[[category.rule]]\nvalue='A'":                   ":1: this [[category]] has no name",
		"[[category.rule]]\nvalue = 'A'":                               ":1: category has the wrong kind",
		category + "[category.rule]\nvalue = 'A'":                      ":3: rule has the wrong kind",
		rule + "filter = 'x'":                                          ":3: a rule takes either",
		rule + "value = 'A'\nsplit = { A = 1 }":                        ":3: a rule takes either",
		rule + "value = ' '":                                           ":4: a value of a category cannot be empty",
		rule + "valeu = 'A'":                                           ":4: the key valeu is unknown",
		rule + "split = 'even'":                                        ":4: a split is a table",
		rule + "split = {}":                                            ":4: a split is a table",
		rule + "split = { A = 1, B = -1 }":                             ":4: the weight of B",
		rule + "split = { A = '60%' }":                                 ":4: A has the wrong kind",
		rule + "split = 'proportional'":                                ":3: a proportional split needs",
		rule + "value = 'Web'\n[[category.rule]]\nsplit = { web = 1 }": ":5: web is also spelled Web",
		rule + "value = 'A'\n" + rule + "value = 'B'":                  ":5: owner is given twice",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}
