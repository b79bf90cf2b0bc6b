package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/modelstudio"
)

// Title names a dimension.
func Title(d query.Dimension) data.Phrase {
	if key, isTag := d.TagKey(); isTag {
		return data.Say("Tag %s", key)
	}
	if name := d.CategoryName(); d == query.Rule(name) {
		return data.Say("Rule of %s", name)
	} else if name != "" {
		return data.Say("%s", name)
	}
	return map[query.Dimension]data.Phrase{
		query.Product:       data.Say("Product"),
		query.ProductDetail: data.Say("Product detail"),
		query.Region:        data.Say("Region"),
		query.Zone:          data.Say("Zone"),
		query.Account:       data.Say("Account"),
		query.Payer:         data.Say("Payer"),
		query.CostUnit:      data.Say("Cost unit"),
		query.ResourceGroup: data.Say("Resource group"),
		query.Subscription:  data.Say("Billing method"),
		query.Type:          data.Say("Type"),
		query.Spec:          data.Say("Spec"),
		query.Instance:      data.Say("Instance"),
		query.Item:          data.Say("Billing item"),
		query.SplitItem:     data.Say("Split item"),
		query.Day:           data.Say("Day"),
		query.Week:          data.Say("Week"),
		query.Quarter:       data.Say("Quarter"),
		query.Month:         data.Say("Month"),
		query.Plan:          data.Say("Plan"),
		query.Hour:          data.Say("Hour"),
		query.Status:        data.Say("Status"),
		query.BilledIn:      data.Say("Billed in"),
		query.Currency:      data.Say("Currency"),
		query.Kind:          data.Say("Kind"),
		query.Renewal:       data.Say("Renewal"),

		query.Provider:        data.Say("Provider"),
		query.ServiceCategory: data.Say("Service category"),

		query.Model:     data.Say("Model"),
		query.TokenKind: data.Say("Token kind"),
		query.APIKey:    data.Say("API key"),
		query.Workspace: data.Say("Workspace"),
	}[d]
}

// label words an empty value or one of the API's enumerations. A value that it
// does not know is shown as it is.
func label(d query.Dimension, v query.Value) data.Phrase {
	isRule := d == query.Rule(d.CategoryName())
	switch {
	case v.Key == "" && isRule:
		return data.Say("(no rule)")
	case v.Name == "" && isRule:
		return data.Say("(all other rows)")
	case v.Key == "" && d.CategoryName() != "":
		return data.Say("(unassigned)")
	case v.Key == modelstudio.ConsoleKey && d == query.APIKey:
		return data.Say("(console)")
	case v.Key == modelstudio.TrainingModel && d == query.Model:
		return data.Say("(training)")
	case v.Key == "" && d.Family() == query.AnyTag:
		return data.Say("(untagged)")
	case v.Key == query.NoValue && d.Family() == query.AnyTag:
		return data.Say("(no value)")
	case v.Key == "" && v.Name == "":
		return data.Say("(none)")
	case d == query.Subscription || d == query.Type || d == query.Status:
		return enumLabels[v.Key]
	case d == query.Kind:
		return ExpiryKind(v.Key).Title()
	case d == query.Renewal:
		return Renewal(v.Key).Title()
	}
	return data.Phrase{}
}

var enumLabels = map[string]data.Phrase{
	data.Subscription:      data.Say("Subscription"),
	data.PayAsYouGo:        data.Say("Pay-as-you-go"),
	data.SubscriptionOrder: data.Say("Order"),
	data.PayAsYouGoBill:    data.Say("Usage bill"),
	data.Refund:            data.Say("Refund"),
	data.Adjustment:        data.Say("Adjustment"),
	"PayFinish":            data.Say("Paid"),
	"PayUnclear":           data.Say("Outstanding"),
	"PayUnsettle":          data.Say("Unsettled"),
	"NoSettle":             data.Say("Nothing due"),
	"Valid":                data.Say("Active"),
	"1":                    data.Say("Active"),
	"-1":                   data.Say("Overdue"),
}
