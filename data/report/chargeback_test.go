package report

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// shortRows is November's rows of each data set, written as "product account instance team amount [rounded off]".
type shortRows map[data.Dataset][]string

func (b shortRows) reader() written {
	return written{today, func(r data.Request) (rows []row) {
		for _, line := range b[r.Set] {
			w := append(strings.Fields(line), "0")
			made := row{
				data.ProductCode: w[0], data.OwnerID: w[1], data.PretaxAmount: w[4], data.RoundDownDiscount: w[5],
				data.Currency: "CNY", data.BillingCycle: "2026-11",
			}
			if w[2] != "-" {
				made[data.InstanceID] = w[2]
			}
			if w[3] != "-" {
				made[data.Tag] = "key:team value:" + w[3]
			}
			if r.Month == november {
				rows = append(rows, made)
			}
		}
		return rows
	}}
}

func TestChargebackOfWrittenBooks(t *testing.T) {
	for name, c := range map[string]struct {
		books   shortRows
		want    map[string]string
		warning string
	}{
		"many tiny instances add up before they are rounded": {
			books: shortRows{
				data.Overview: {"ecs 1 - - 0.03"},
				data.Instances: {
					"ecs 1 a web 0.004", "ecs 1 b web 0.004", "ecs 1 c web 0.004", "ecs 1 d ml 0.009", "ecs 1 e ml 0.009",
				},
			},
			want: map[string]string{"web": "0.01", "ml": "0.02"},
		},
		"a tie goes by name": {
			books: shortRows{data.Overview: {"ecs 1 - - 0.01"}, data.Instances: {"ecs 1 a web 0.005", "ecs 1 b ml 0.005"}},
			want:  map[string]string{"web": "0", "ml": "0.01"},
		},
		"rounding stays in its own row of the bill": {
			books: shortRows{
				data.Overview:  {"ecs 1 - - 9 1", "ecs 2 - - 10"},
				data.Instances: {"ecs 1 a web 10", "ecs 2 b ml 10"},
			},
			want: map[string]string{"web": "9", "ml": "10"},
		},
		"owners that the bill does not tell apart are shared as one": {
			books: shortRows{data.Overview: {"ecs 1 - - 18 2"}, data.Instances: {"ecs 1 a web 15", "ecs 2 b ml 5"}},
			want:  map[string]string{"web": "13.5", "ml": "4.5"},
		},
		"missing rows are not spread": {
			books: shortRows{
				data.Overview:  {"ecs 1 - - 100 0.5", "rds 1 - - 7 0.25"},
				data.Instances: {"ecs 1 a web 60.5", "ecs 1 b - 10"},
			},
			want:    map[string]string{"web": "60.07", "": "9.93", "(unexplained)": "37"},
			warning: "do not explain 37.00 CNY",
		},
		"gaps that cancel are still told": {
			books:   shortRows{data.Overview: {"rds 1 - - 7"}, data.Instances: {"ecs 1 a web 7"}},
			want:    map[string]string{"web": "7", "(unexplained)": "0"},
			warning: "but the bill has 7.00 CNY",
		},
		"the split bill counts where it adds up": {
			books: shortRows{
				data.Overview:   {"oss 1 - - 10", "oss 2 - - 20"},
				data.Instances:  {"oss 1 a web 10", "oss 2 b web 20"},
				data.SplitItems: {"oss 1 a ml 4", "oss 1 a web 6", "oss 2 b ml 19"},
			},
			want:    map[string]string{"web": "26", "ml": "4"},
			warning: "does not add up, so 20.00 CNY",
		},
	} {
		for range 2 {
			result := Run(c.books.reader(), Query{Kind: Chargeback, Span: data.Only(november), By: by(query.Tag("team"))})
			got := map[string]string{}
			for key, amount := range byKey(result, amountColumn) {
				got[key] = amount.String()
			}
			warnings := ""
			for _, warning := range result.Status.Warnings() {
				warnings += warning.String()
			}
			if !maps.Equal(got, c.want) || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("%s: %v, with the warnings %q", name, got, warnings)
			}
			slices.Reverse(c.books[data.Instances]) // the service's order must not matter
		}
	}
}
