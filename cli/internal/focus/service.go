package focus

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data/query"
)

type service struct{ name, category string }

// productCodes lists the products of each ServiceCategory. Any other is Other.
var productCodes = map[string][]string{
	"AI and Machine Learning":   {"sfm", "bailian", "learn", "pai"},
	"Analytics":                 {"odps", "elasticsearch", "emapreduce", "hologram", "dide"},
	"Business Applications":     {"dysms"},
	"Compute":                   {"ecs", "eci", "fc", "ack", "csk", "swas", "savingplan"},
	"Databases":                 {"rds", "polardb", "kvstore", "redisa", "dds", "ots", "drds"},
	"Integration":               {"ons", "alikafka", "mns", "apigateway"},
	"Management and Governance": {"sls", "cms", "arms"},
	"Media":                     {"vod", "live", "mts"},
	"Migration":                 {"dts"},
	"Networking":                {"slb", "nat", "eip", "cbwp", "cdn", "dcdn", "vpc", "vpn", "cbn", "cdt"},
	"Security":                  {"waf", "sas", "kms", "ddos", "cfw"},
	"Storage":                   {"oss", "nas", "disk", "yundisk", "snapshot", "hbr"},
}

// services gives each product one name, and each name one category.
type services struct {
	byProduct map[string]service
	byName    map[string]service
}

func newServices() services { return services{map[string]service{}, map[string]service{}} }

func (s services) of(product query.Value) service {
	if known, found := s.byProduct[product.Key]; found {
		return known
	}
	name := cmp.Or(product.Name, product.Key, "Unknown")
	if _, found := s.byName[name]; !found {
		s.byName[name] = service{name, categoryOf(product.Key)}
	}
	s.byProduct[product.Key] = s.byName[name]
	return s.byName[name]
}

func categoryOf(productCode string) string {
	for category, codes := range productCodes {
		if slices.Contains(codes, strings.ToLower(productCode)) {
			return category
		}
	}
	return "Other"
}
