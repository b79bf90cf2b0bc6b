// Package query filters, groups and sorts tables in memory. It works on the
// codes of text columns, and looks at each distinct text once.
package query

import (
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/alicost/alicost/data"
)

// Dimension is something that rows can be grouped or filtered by.
type Dimension string

// The dimensions other than tags.
const (
	Product       Dimension = "product"
	ProductDetail Dimension = "product-detail"
	Region        Dimension = "region"
	Zone          Dimension = "zone"
	Account       Dimension = "account"
	CostUnit      Dimension = "cost-unit"
	ResourceGroup Dimension = "resource-group"
	Subscription  Dimension = "subscription"
	Type          Dimension = "type"
	Spec          Dimension = "spec"
	Instance      Dimension = "instance"
	Item          Dimension = "item"
	SplitItem     Dimension = "split-item"
	Day           Dimension = "day"
	Week          Dimension = "week" // from Monday, whose date is its key
	Month         Dimension = "month"
	Quarter       Dimension = "quarter"
	Plan          Dimension = "plan"
	Hour          Dimension = "hour"
	Status        Dimension = "status"
	BilledIn      Dimension = "billed-in"
	Currency      Dimension = "currency"
	Payer         Dimension = "payer"
	Kind          Dimension = "kind"
	Renewal       Dimension = "renewal"

	// Only FOCUS files have these.
	Provider        Dimension = "provider"
	ServiceCategory Dimension = "service-category"

	// AnyTag stands for every tag in a list of dimensions.
	AnyTag Dimension = "tag:"
)

// definition says where a dimension's values are. Data sets name the same
// thing differently, so each list is in order of preference.
type definition struct {
	dimension Dimension
	key       []data.Field
	name      []data.Field
	code      data.Field // another spelling that a filter may use
}

type fields = []data.Field

var definitions = []definition{
	{Product, fields{data.ProductCode, data.PipCode, data.ProductName}, fields{data.ProductName}, 0},
	{
		ProductDetail,
		fields{data.CommodityCode, data.ProductDetailCode, data.ProductDetail},
		fields{data.ProductDetail, data.CommodityName},
		0,
	},
	{Instance, fields{data.InstanceID}, fields{data.NickName}, 0},
	{Region, fields{data.Region, data.RegionNo}, nil, data.RegionNo},
	{Zone, fields{data.Zone}, fields{data.ZoneName}, 0},
	{
		Account,
		fields{data.BillOwnerID, data.OwnerID, data.UserID, data.BillAccountID, data.OwnerName},
		fields{data.OwnerName, data.BillOwnerName, data.UserName},
		0,
	},
	{Payer, fields{data.PayerID, data.BillAccountID}, fields{data.PayerProfile, data.BillAccountName}, 0},
	{CostUnit, fields{data.CostUnit}, nil, data.CostUnitCode},
	{ResourceGroup, fields{data.ResourceGroup}, nil, 0},
	{Subscription, fields{data.SubscriptionType}, nil, 0},
	{Type, fields{data.Item}, nil, 0},
	{Spec, fields{data.InstanceSpec}, nil, 0},
	{Item, fields{data.BillingItem, data.BillingItemCode}, nil, data.BillingItemCode},
	{SplitItem, fields{data.SplitItemID, data.SplitItemName}, fields{data.SplitItemName}, 0},
	{Day, fields{data.BillingDate}, nil, 0},
	{Week, fields{data.BillingDate}, nil, 0},
	{Month, fields{data.AmortizationPeriod, data.BillingCycle}, nil, 0},
	{Quarter, fields{data.AmortizationPeriod, data.BillingCycle}, nil, 0},
	{Plan, fields{data.ResourceInstanceID}, nil, 0},
	{Hour, fields{data.StartTime}, nil, 0},
	{Status, fields{data.Status, data.AmortizationStatus}, fields{data.StatusName}, 0},
	{BilledIn, fields{data.ConsumePeriod}, nil, 0},
	{Currency, fields{data.Currency}, nil, 0},
	{Kind, fields{data.ExpiryKind}, nil, 0},
	{Renewal, fields{data.Renewal}, nil, 0},
	{Provider, fields{data.ProviderName}, nil, 0},
	{ServiceCategory, fields{data.ServiceCategory}, nil, 0},
	{Model, nil, nil, 0},
	{TokenKind, nil, nil, 0},
	{APIKey, nil, nil, 0},
	{Workspace, nil, nil, 0},
	{AnyTag, fields{data.Tag}, nil, 0},
}

// Dimensions lists every dimension but those of categories, AnyTag last.
func Dimensions() []Dimension {
	all := make([]Dimension, len(definitions))
	for i, d := range definitions {
		all[i] = d.dimension
	}
	return all
}

// Tag returns the dimension of one tag key.
func Tag(key string) Dimension { return AnyTag + Dimension(key) }

// TagKey returns the key of a tag dimension.
func (d Dimension) TagKey() (key string, isTag bool) {
	return strings.CutPrefix(string(d), string(AnyTag))
}

// Family returns AnyTag for a tag, and otherwise the dimension itself.
func (d Dimension) Family() Dimension {
	if _, isTag := d.TagKey(); isTag {
		return AnyTag
	}
	return d
}

// IsTime reports whether the dimension's values have an order of their own.
func (d Dimension) IsTime() bool { return d.IsCalendar() || d == Hour || d == BilledIn }

// HasNames reports whether the dimension's values come with display names.
func (d Dimension) HasNames() bool { return d.definition().name != nil || d.isRule() }

// In reports whether the table has a column for the dimension.
func (d Dimension) In(t *data.Table) bool {
	return slices.ContainsFunc(d.definition().key, t.Has) || t.Derived(string(d)) != nil
}

func (d Dimension) definition() definition {
	if d.CategoryName() != "" {
		return definition{dimension: d}
	}
	family := d.Family()
	return definitions[slices.IndexFunc(definitions, func(e definition) bool { return e.dimension == family })]
}

// identity lists the dimensions that together name one value of d. An
// instance ID is a billing key, which repeats across products and owners.
func (d Dimension) identity() []Dimension {
	if d == Instance {
		return []Dimension{Instance, Product, Account}
	}
	return []Dimension{d}
}

// ParseDimension reads a dimension's name, and suggests the nearest on a mistake.
func ParseDimension(text string) (Dimension, *data.Error) {
	text = strings.TrimSpace(text)
	if prefix := len(AnyTag); len(text) > prefix && strings.EqualFold(text[:prefix], string(AnyTag)) {
		return Tag(text[prefix:]), nil
	}
	if d, err := parseCategory(text); d != "" || err != nil {
		return d, err
	}
	typed := strings.ReplaceAll(strings.ToLower(text), "_", "-")
	if typed == "tag" || typed == string(AnyTag) {
		return "", data.Fail(data.BadInput, data.Say("A tag needs its key."), data.Say("Write it as %s.", "tag:team"))
	}
	if slices.Contains(Dimensions(), Dimension(typed)) {
		return Dimension(typed), nil
	}
	return "", data.Fail(data.BadInput, data.Say("There is no dimension %s.", strconv.Quote(text)),
		data.Say("Did you mean %s?", nearestDimension(typed)))
}

func nearestDimension(typed string) string {
	synonyms := map[string]string{"owner": "account", "service": "product", "id": "instance", "name": "instance",
		"date": "day", "bucket": "split-item", "cost": amountWord, "profile": "payer"}
	if meant, ok := synonyms[typed]; ok {
		return meant
	}
	if word, key, found := strings.Cut(typed, ":"); found {
		if strings.HasPrefix(word, "cat") {
			return string(Category(key))
		}
		return string(Tag(key))
	}
	typed = typed[:min(len(typed), 40)]
	nearest := amountWord
	least := levenshtein.ComputeDistance(typed, amountWord)
	for _, d := range Dimensions() {
		distance := levenshtein.ComputeDistance(typed, string(d))
		if len(typed) > 2 && strings.Contains(string(d), typed) {
			distance = 1
		}
		if distance < least {
			nearest = string(d)
			least = distance
		}
	}
	if 2*least >= len(typed) || nearest == string(AnyTag) {
		return string(Tag(typed))
	}
	return nearest
}

// ParseDimensions reads a comma-separated list of dimensions.
func ParseDimensions(text string) ([]Dimension, error) {
	var list []Dimension
	for _, name := range strings.FieldsFunc(text, isComma) {
		d, err := ParseDimension(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(list, d) {
			list = append(list, d)
		}
	}
	return list, nil
}
