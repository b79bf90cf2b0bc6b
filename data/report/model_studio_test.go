package report

import (
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
)

func TestEveryShapeOfModelStudioID(t *testing.T) {
	for _, c := range []struct {
		product, id string
		want        [4]string // model, kind, key and workspace
	}{
		{"sfm", "42;llm-a;qwen-plus;input_token;app;0", [4]string{"qwen-plus", "input_token", "42", "llm-a"}},
		{"sfm", ";ws-a;wan-video;720P;bmp", [4]string{"wan-video", "720P", "(console)", "ws-a"}},
		{"sfm", "text_token;llm-a;qwen-max;output_token;app", [4]string{"qwen-max", "output_token", "", "llm-a"}},
		{"sfm", "42;llm-a;qwen-max;input_token_cache;0", [4]string{"qwen-max", "input_token_cache", "42", "llm-a"}},
		{"sfm", "llm-a!cn-beijing!ft-7", [4]string{"(training)", "", "", "llm-a"}},
		{"mpintl-x", "9;ACME/big-1;42;ws-a;ap-southeast-1;;output_tokens;sku",
			[4]string{"ACME/big-1", "output_tokens", "42", "ws-a"}},
		{"sfm", "42;elsewhere;qwen;input_token;app", [4]string{"42;elsewhere;qwen;input_token;app"}},
		{"sfm", "", [4]string{}},
		{"mpintl-x", "image;17", [4]string{}},
		{"sls", "42;llm-a;qwen-plus;input_token;app;0", [4]string{}},
	} {
		r := costing(c.product, "1")
		r[data.InstanceID] = c.id
		result := Run(narrowing([]row{r}), Query{Kind: Bill, Span: data.Only(november), By: ask.ModelDimensions()})
		for column, want := range c.want {
			if got := result.Cell(0, column).Key; got != want {
				t.Errorf("%s of %s %s is %q, want %q", result.Columns[column].Name, c.product, c.id, got, want)
			}
		}
	}
}

func TestCostPerMillionTokensWhereTheUnitAllows(t *testing.T) {
	call := func(model, usage, unit, list, cost string) row {
		r := costing("sfm", cost)
		r[data.InstanceID] = "42;llm-a;" + model + ";input_token;;0"
		r[data.Usage], r[data.UsageUnit], r[data.PretaxGrossAmount] = usage, unit, list
		return r
	}
	result := Run(narrowing([]row{
		call("text", "1500", "千tokens", "6", "3"), call("text", "400", "1K tokens", "1.6", "0.8"),
		call("text", "100000", "Token", "0.4", "0.2"), call("text", "0", "", "0", "-0.005"),
		call("video", "15", "秒", "24", "19.2"), call("free", "0", "KTokens", "0", "0"),
		call("both", "10", "千tokens", "1", "1"), call("both", "3", "张", "1", "1"),
		call("ordered", "10", "千tokens", "1", "1"), call("ordered", "", "", "50", "50"),
		call("unread", "10", "千tokens", "1", "1"), call("unread", "many", "千tokens", "5", "5"),
	}), Query{Kind: Bill, Span: data.Only(november), By: by(query.Model)})
	want := map[string][5]string{
		"text": {"3.995", "2000000", "tokens", "2", "4"}, "video": {"19.2", "15", "秒"}, "free": {"0", "0", "tokens"},
		"both": {"2"}, "ordered": {"51"}, "unread": {"6"},
	}
	if result.Len() != len(want) {
		t.Fatalf("%d models: %s", result.Len(), saidBy(result))
	}
	for i := range result.Len() {
		var got [5]string
		for place, name := range []string{"amount", "usage", "unit", "per_million", "list_per_million"} {
			got[place] = result.Get(i, name).Key
			if number, isKnown := result.Get(i, name).Value(); isKnown {
				got[place] = number.String()
			}
		}
		if model := result.Cell(i, 0).Key; got != want[model] {
			t.Errorf("%s has %q, want %q", model, got, want[model])
		}
	}
}

func TestModelStudioOpensIntoModelsAndEndsInTheInstance(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for _, kind := range []Kind{Instances, Amortization} {
		result := c.run(t, Query{Kind: kind, Span: data.Only(november), By: by(query.Product), Filter: filter("product=sfm")})
		for _, step := range by(query.Model, query.TokenKind, query.APIKey, query.Instance) {
			result = c.opened(t, result, 0, step)
		}
		if into := result.Open(0, result.Query).Into; into != IntoInstance || result.Get(0, "workspace").Key != "llm-support" {
			t.Errorf("the last list opens into %v, from %v", into, result.Get(0, "workspace"))
		}
	}
}
