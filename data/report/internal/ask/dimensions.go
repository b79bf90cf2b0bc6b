package ask

import (
	"slices"

	"github.com/alicost/alicost/data/query"
)

// OverviewDimensions lists what the overview has.
func OverviewDimensions() []query.Dimension {
	return []query.Dimension{
		query.Product, query.ProductDetail, query.Account, query.Subscription, query.Type, query.Month, query.Currency,
		query.Payer, query.Quarter,
	}
}

// DetailDimensions lists what the detail rows have.
func DetailDimensions() []query.Dimension {
	return Without(query.Dimensions(), query.Plan, query.Hour, query.Status, query.BilledIn, query.Kind, query.Renewal)
}

// AmortizedDimensions lists what amortized rows have.
func AmortizedDimensions() []query.Dimension {
	return []query.Dimension{
		query.Product, query.ProductDetail, query.Instance, query.Region, query.Zone, query.Account, query.CostUnit,
		query.ResourceGroup, query.Subscription, query.SplitItem, query.Month, query.Quarter, query.BilledIn, query.Currency,
		query.Payer, query.Provider, query.ServiceCategory, query.Model, query.TokenKind, query.APIKey, query.Workspace,
		query.AnyTag,
	}
}

// FocusDimensions lists what the API's rows never have.
func FocusDimensions() []query.Dimension {
	return []query.Dimension{query.Provider, query.ServiceCategory}
}

// ModelDimensions lists what an instance ID of Model Studio says.
func ModelDimensions() []query.Dimension {
	return []query.Dimension{query.Model, query.TokenKind, query.APIKey, query.Workspace}
}

// HasModelDimension reports whether any of the list is one of those.
func HasModelDimension(list []query.Dimension) bool {
	return slices.ContainsFunc(list, func(d query.Dimension) bool { return slices.Contains(ModelDimensions(), d) })
}

// Without returns a list of dimensions less some.
func Without(list []query.Dimension, unwanted ...query.Dimension) []query.Dimension {
	return slices.DeleteFunc(slices.Clone(list), func(d query.Dimension) bool { return slices.Contains(unwanted, d) })
}
