package chart

import (
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

func ranked(keys string) report.Stack {
	var stack report.Stack
	for key := range strings.FieldsSeq(keys) {
		stack.Series = append(stack.Series, report.Cell{Key: key})
	}
	return stack
}

func TestARowNeverTakesAnotherColour(t *testing.T) {
	var colours Colours
	for _, month := range []struct {
		rows string
		want []int
	}{
		{"ecs plan rds oss sls", []int{0, 1, 2, 3, 4}},
		{"rds ecs oss cdn sls", []int{2, 0, 3, 1, 4}},
		{"ecs plan rds cdn oss", []int{0, 1, 2, rest, 3}},
		{"waf cdn", []int{0, 1, rest, rest, rest}},
	} {
		stack := ranked(month.rows)
		colours = colours.With(report.Query{}, []report.Stack{stack})
		if got := colours.Parts(stack); !slices.Equal(got[:], append(month.want, rest)) {
			t.Errorf("%s have the parts %v, want %v", month.rows, got, month.want)
		}
	}
	regrouped := ranked("rds rds")
	colours = colours.With(report.Query{By: []query.Dimension{query.Product, query.Region}}, []report.Stack{regrouped})
	if got := colours.Parts(regrouped); got[0] != 0 || got[1] != 1 {
		t.Errorf("another grouping has the parts %v", got)
	}
}
