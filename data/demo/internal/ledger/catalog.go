package ledger

import "github.com/alicost/alicost/data"

// BilledAbroad returns the member that can be billed in another currency. It
// has plans, orders and usage of its own.
func BilledAbroad() Account { return analytics }

var (
	production = Account{"1580246913570241", "prod@example.com"}
	analytics  = Account{"1733908152464087", "data@example.com"}
	overseas   = Account{"1296475031882659", "global@example.com"}
	sandbox    = Account{"1904117368205513", "dev@example.com"}
)

type region struct{ id, name, city, zones, code string }

var (
	hangzhou  = region{"cn-hangzhou", "华东1（杭州）", "杭州", "hij", "bp1"}
	shanghai  = region{"cn-shanghai", "华东2（上海）", "上海", "lmn", "uf6"}
	beijing   = region{"cn-beijing", "华北2（北京）", "北京", "hkl", "2ze"}
	shenzhen  = region{"cn-shenzhen", "华南1（深圳）", "深圳", "def", "wz9"}
	hongKong  = region{"cn-hongkong", "中国（香港）", "香港", "bcd", "j6c"}
	singapore = region{"ap-southeast-1", "新加坡", "新加坡", "abc", "t4n"}
	frankfurt = region{"eu-central-1", "德国（法兰克福）", "法兰克福", "ab", "gw8"}
)

// team decides an instance's tags, resource group and cost unit.
type team struct{ name, project, resourceGroup, costUnit, costUnitCode string }

var (
	storefront   = team{"storefront", "mall", "电商生产", "电商事业部", "310021"}
	payments     = team{"payments", "checkout", "支付生产", "支付事业部", "310022"}
	search       = team{"search", "mall", "电商生产", "电商事业部", "310021"}
	dataPlatform = team{"data platform", "lakehouse", "大数据", "数据平台部", "310023"}
	learning     = team{"ml", "智能客服", "ai-lab", "数据平台部", "310023"}
	platform     = team{"infra", "shared", "基础设施", "基础架构部", "310024"}
	nobody       = team{"", "", "默认资源组", "未分配", "0"}
)

type product struct {
	code, name string
	kind       string // the ProductType, where it is not the code
	prefix     string // of instance IDs
	discount   int64  // percent
	zonal      bool
}

var (
	ecs         = product{code: "ecs", name: "云服务器 ECS", prefix: "i-", discount: 15, zonal: true}
	rds         = product{code: "rds", name: "云数据库 RDS", prefix: "rm-", discount: 20, zonal: true}
	polarDB     = product{code: "polardb", name: "云原生数据库 PolarDB", prefix: "pc-", discount: 18, zonal: true}
	redis       = product{code: "kvstore", name: "云数据库 Tair（兼容 Redis）", prefix: "r-", discount: 15, zonal: true}
	elastic     = product{code: "elasticsearch", name: "检索分析服务 Elasticsearch 版", prefix: "es-cn-", discount: 15, zonal: true}
	oss         = product{code: "oss", name: "对象存储 OSS", discount: 10}
	cdn         = product{code: "cdn", name: "CDN", discount: 25}
	slb         = product{code: "slb", name: "负载均衡 SLB", prefix: "lb-", discount: 5}
	nat         = product{code: "nat", name: "NAT 网关", prefix: "ngw-", discount: 15}
	bandwidth   = product{code: "cbwp", name: "共享带宽", prefix: "cbwp-", discount: 12}
	sls         = product{code: "sls", name: "日志服务 SLS", prefix: "log-", discount: 8}
	ack         = product{code: "ack", name: "容器服务 Kubernetes 版", prefix: "c"}
	maxCompute  = product{code: "odps", name: "云原生大数据计算服务 MaxCompute", prefix: "mc-", discount: 10}
	modelStudio = product{code: "sfm", name: "大模型服务平台百炼"}
	sms         = product{code: "dysms", name: "短信服务"}
	waf         = product{code: "waf", name: "Web 应用防火墙", prefix: "waf_v3-", discount: 15}
	marketplace = product{code: "cmapi00046218", name: "云市场：企业实名核验 API", kind: "marketplace_api", prefix: "cmapi-"}

	reservedECS  = product{code: "ecs", name: "云服务器 ECS", kind: "ecsRi", prefix: "ecsri-", zonal: true}
	storageUnits = product{code: "ecs", name: "云服务器 ECS", kind: "scu_bag", prefix: "scu-"}
	savingsPlans = product{code: "savingplan", name: "节省计划", prefix: "spn-"}
)

func (p product) offer(prepaid bool) Offer {
	o := Offer{
		Product: p.code, ProductName: p.name, ProductType: p.code, Commodity: p.code + "_post",
		Detail: p.name + "（按量付费）", Subscription: data.PayAsYouGo, Marketplace: p == marketplace,
	}
	if prepaid {
		o.Commodity = p.code + "_pre"
		o.Detail = p.name + "（包年包月）"
		o.Subscription = data.Subscription
	}
	if p.kind != "" {
		o.ProductType = p.kind
		o.Commodity = p.kind
	}
	switch p {
	case reservedECS:
		o.Detail = "预留实例券"
	case storageUnits:
		o.Detail = "存储容量单位包"
	}
	return o
}

// IsMarketplace reports whether a third party sells the product.
func IsMarketplace(code string) bool { return code == marketplace.code }
