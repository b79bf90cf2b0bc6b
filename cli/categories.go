package cli

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

func (a *app) readCategories() error {
	var all []report.Category
	for i, given := range a.config.Categories {
		category := report.Category{Name: given.Name}
		for j, r := range given.Rules {
			filter, err := query.ParseFilter(r.Filter)
			rule := report.Rule{
				Name: r.Name, Filter: filter, Value: r.Value, Weights: r.Weights, IsProportional: r.IsProportional,
			}
			if err := cmp.Or(err, rule.Validate()); err != nil {
				return &placedError{a.configPlace("category", strconv.Itoa(i), "rule", strconv.Itoa(j), "filter"), r.Filter, err}
			}
			category.Rules = append(category.Rules, rule)
		}
		all = append(all, category)
	}
	if len(all) > 0 {
		a.settings.categories = report.NewCategories(all...)
	}
	return nil
}

func (a *app) categoriesFor(o options) *report.Categories {
	if o.demo && a.settings.categories == nil {
		return demoCategories()
	}
	return a.settings.categories
}

// completeDimensions offers the user's categories too, unless the configuration has a mistake.
func (a *app) completeDimensions(command *cobra.Command, flags ...string) {
	offer := func(command *cobra.Command, _ []string, _ string) ([]string, cobra.ShellCompDirective) {
		all := query.Dimensions()
		if a.fillOptions(command.Root()) == nil && a.readCategories() == nil {
			all = slices.Concat(all, a.categoriesFor(a.options).Dimensions())
		}
		return names(all), cobra.ShellCompDirectiveNoFileComp
	}
	for _, flag := range flags {
		// It fails only for a flag that does not exist.
		_ = command.RegisterFlagCompletionFunc(flag, offer)
	}
}

// demoCategories gives the demo something to show. Its rules suit every cost basis.
func demoCategories() *report.Categories {
	terms := func(text string) query.Filter {
		filter, _ := query.ParseFilter(text)
		return filter
	}
	network := map[string]data.Money{"Storefront": data.Whole(60), "Payments": data.Whole(40)}
	return report.NewCategories(report.Category{Name: "owner", Rules: []report.Rule{
		{Filter: terms("product=cbwp,nat"), Weights: network},
		{Filter: terms("tag:team=storefront,search"), Value: "Storefront"},
		{Filter: terms("tag:team=payments"), Value: "Payments"},
		{Filter: terms(`tag:team="data platform",ml`), Value: "Data"},
		{Filter: terms("product=odps,sfm"), Value: "Data"},
		{Filter: terms("tag:team=infra"), IsProportional: true},
		{Filter: terms("product=waf,sls"), IsProportional: true},
	}})
}
