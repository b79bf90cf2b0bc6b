package ledger

import "strings"

func databaseGroups(s *Stories) []group {
	class := func(price int64) item { return hourly("instance_class", "规格", price) }
	space := func(gigabytes int64) item { return stored("storage", "存储空间", 0.053217*yuan, gigabytes) }
	return []group{
		{product: rds, name: "订单主库", story: &s.Renewed, from: when{-13, 10}, term: yearly(168_000 * yuan),
			owner: production, region: hangzhou, team: storefront,
			spec: "mysql.x8.8xlarge.2", config: "引擎:MySQL 8.0;系列:高可用;存储:3000GB"},
		{product: rds, name: "支付主库", story: &s.RenewedEarly, from: when{-11, 22},
			term: term{months: 12, price: 112_800 * yuan, early: 2}, coupons: 5,
			owner: production, region: shanghai, team: payments,
			spec: "mysql.x8.4xlarge.2", config: "引擎:MySQL 8.0;系列:集群;存储:2000GB"},
		{product: rds, name: "会员库", count: 4, from: when{-17, 3}, term: monthly(7_840 * yuan),
			owner: production, region: hangzhou, team: storefront,
			spec: "mysql.x4.4xlarge.2", config: "引擎:MySQL 8.0;系列:高可用;存储:1000GB"},
		{product: rds, name: "order-replica", count: 4, stagger: 3, owner: production, region: hangzhou, team: storefront,
			spec: "mysqlro.x8.4xlarge.1", config: "引擎:MySQL 8.0;类型:只读实例", items: []item{class(11.6 * yuan), space(2400)}},
		{product: rds, name: "bi-postgres", story: &s.Adjusted,
			extra: []oneOff{{when{-1, 24}, -1_860.5 * yuan}, {when{-8, 15}, 412.36 * yuan}},
			owner: analytics, region: beijing, team: dataPlatform,
			spec: "pg.x8.4xlarge.2c", config: "引擎:PostgreSQL 16;系列:高可用", items: []item{class(19.2 * yuan), space(4200)}},
		{product: rds, name: "test-mysql", count: 3, stagger: 2, owner: sandbox, region: hangzhou, team: nobody,
			spec: "mysql.n4.large.1", config: "引擎:MySQL 5.7;系列:基础", items: []item{class(1.42 * yuan), space(200)}},
		{product: rds, name: "商家后台库", count: 5, from: when{-17, 9}, stagger: 3, term: monthly(2_960 * yuan),
			owner: production, region: shenzhen, team: nobody,
			spec: "mysql.x4.2xlarge.2", config: "引擎:MySQL 5.7;系列:高可用;存储:500GB"},

		{product: polarDB, name: "商品中心", count: 2, owner: production, region: hangzhou, team: storefront,
			spec: "polar.mysql.x8.4xlarge", config: "节点:2;引擎:MySQL 8.0",
			items: []item{class(24 * yuan), space(3600),
				metered("serverless_pcu", "弹性 PCU", "PCU*小时", 0.4*yuan, 520, shopping)}},
		{product: polarDB, name: "global-catalog", from: when{-9, 14}, owner: overseas, region: singapore, team: nobody,
			spec: "polar.mysql.x4.2xlarge", config: "节点:2;引擎:MySQL 8.0",
			items: []item{class(13.5 * yuan), space(900)}},
		{product: polarDB, name: "清结算库", story: &s.Expiring, from: when{-11, 18}, term: yearly(96_000 * yuan),
			owner: production, region: shanghai, team: payments,
			spec: "polar.mysql.x8.2xlarge", config: "节点:3;引擎:MySQL 8.0"},

		{product: redis, name: "session-cache", count: 4, stagger: 2, owner: production, region: hangzhou, team: storefront,
			spec: "redis.shard.4xlarge.ce", config: "架构:集群;容量:64GB", items: []item{class(8.64 * yuan)}},
		{product: redis, name: "cache", count: 6, stagger: 3, owner: production, region: shenzhen, team: nobody,
			spec: "redis.shard.2xlarge.ce", config: "架构:标准;容量:16GB", items: []item{class(2.16 * yuan)}},
		{product: redis, name: "风控缓存", count: 3, from: when{-17, 6}, term: monthly(4_320 * yuan), paid: byVoucher,
			owner: production, region: shanghai, team: payments,
			spec: "tair.rdb.32g", config: "架构:标准;容量:32GB"},

		{product: elastic, name: "商品检索", count: 2, from: when{-17, 12}, term: monthly(14_600 * yuan),
			owner: production, region: shanghai, team: search,
			spec: "elasticsearch.sn2ne.4xlarge", config: "数据节点:6;版本:8.13"},
		{product: elastic, name: "elk-old", from: when{-10, 8}, term: yearly(88_800 * yuan),
			owner: production, region: hangzhou, team: nobody,
			spec: "elasticsearch.sn2ne.2xlarge", config: "数据节点:5;版本:7.10"},
	}
}

func serviceGroups(s *Stories) []group {
	objects := func(price, gigabytes, egress int64) []item {
		return []item{
			stored("Storage", "存储容量", price, gigabytes),
			metered("NetworkOut", "外网流出流量", "GB", 0.5*yuan, egress, shopping).toTenPlaces(),
			metered("GetRequest", "GET 类请求", "万次", 0.01*yuan, egress*4, shopping),
		}
	}
	delivery := func(price, gigabytes int64) []item {
		return []item{
			metered("flow", "下行流量", "GB", price, gigabytes, shopping).toTenPlaces(),
			metered("https_requests", "静态 HTTPS 请求数", "万次", 0.05*yuan, gigabytes/3, shopping),
		}
	}
	ingest := func(gigabytes int64) item {
		return metered("ingest", "写入数据量", "GB", 0.4*yuan, gigabytes, shopping)
	}
	retained := func(gigabytes int64) item { return stored("storage", "存储空间", 0.0115*yuan, gigabytes) }
	units := func(count int64) item {
		return metered("lcu", "性能容量单位", "LCU*小时", 0.049*yuan, count, shopping)
	}
	fee := func(price int64) item { return hourly("instance_fee", "实例费", price) }
	tokens := func(code, name string, price, thousands int64) item {
		it := metered(code, name, "千tokens", price, thousands, working).toTenPlaces()
		it.deviation = 90
		return it
	}
	queries := func(gigabytes int64) item {
		return metered("sql_scan", "SQL 计算", "GB", 0.3*yuan, gigabytes, working)
	}
	peak := func(megabits int64) []item {
		return []item{metered("bandwidth", "带宽费", "Mbps", 3.36*yuan, megabits, level)}
	}
	return []group{
		{product: oss, id: "cn-hangzhou;standard", owner: production, region: hangzhou, team: storefront, spec: "标准存储",
			items: objects(0.003945*yuan, 190_000, 1100),
			splits: []split{{id: "mall-product-images", share: 56, team: storefront},
				{id: "mall-user-uploads", share: 31, team: storefront}, {id: "mall-static", share: 13}}},
		{product: oss, id: "cn-shanghai;standard", owner: analytics, region: shanghai, team: dataPlatform, spec: "标准存储",
			items: objects(0.003945*yuan, 310_000, 90),
			splits: []split{{id: "lakehouse-raw", share: 68, team: dataPlatform},
				{id: "lakehouse-curated", share: 24, team: dataPlatform}, {id: "ml-checkpoints", share: 8, team: learning}}},
		{product: oss, id: "cn-beijing;archive", owner: production, region: beijing, team: nobody, spec: "归档存储",
			items:  []item{stored("Storage", "存储容量", 0.001085*yuan, 420_000)},
			splits: []split{{id: "db-backups", share: 77}, {id: "audit-archive", share: 23}}},
		{product: oss, id: "ap-southeast-1;standard", owner: overseas, region: singapore, team: nobody, spec: "标准存储",
			items:  objects(0.004471*yuan, 26_000, 240),
			splits: []split{{id: "global-assets", share: 100}}},

		{product: cdn, id: "CN", name: "中国内地", owner: production, region: hangzhou, team: storefront,
			items: delivery(0.2*yuan, 11_000),
			splits: []split{{id: "img.example.com", share: 48, team: storefront},
				{id: "video.example.com", share: 30, team: storefront},
				{id: "download.example.com", share: 15, spike: spike{when{-1, 12}, 18, &s.LastMonthSpike}},
				{id: "www.example.com", share: 7}}},
		{product: cdn, id: "AP1", name: "亚太1区", owner: overseas, region: singapore, team: nobody,
			items:  delivery(0.55*yuan, 1_300),
			splits: []split{{id: "img.global.example.com", share: 72}, {id: "global.example.com", share: 28}}},

		{product: bandwidth, name: "生产出口带宽", owner: production, region: hangzhou, team: nobody, spec: "BGP", items: peak(330),
			splits: []split{{id: "eip-bp1k4w7n2c9xq5d8m3vfa", name: "198.51.100.17", share: 52},
				{id: "eip-bp1t6h3z8r1ye4j7s2ubg", name: "198.51.100.42", share: 33},
				{id: "eip-bp1p9a5l0f6on2i4g8wce", name: "198.51.100.86", share: 15}}},
		{product: bandwidth, name: "hk-egress", owner: overseas, region: hongKong, team: platform, spec: "BGP_PRO",
			items:  peak(70),
			splits: []split{{id: "eip-j6c2m8v4b7xk1q5z9d3hr", name: "198.51.100.131", share: 100, team: payments}}},

		{product: slb, name: "mall-ingress", count: 4, owner: production, region: hangzhou, team: storefront, public: true,
			spec: "slb.lcu.elastic", items: []item{fee(0.147 * yuan), units(2600)}},
		{product: slb, name: "内网负载均衡", count: 4, stagger: 3, owner: production, region: shanghai, team: nobody,
			spec: "slb.lcu.elastic", items: []item{fee(0.147 * yuan), units(700)}},
		{product: nat, name: "prod-nat", count: 2, owner: production, region: hangzhou, team: platform, public: true,
			spec:  "Enhanced",
			items: []item{fee(0.23 * yuan), metered("cu", "CU 费", "CU", 0.23*yuan, 900, shopping)}},
		{product: nat, name: "dev-nat", owner: sandbox, region: hangzhou, team: nobody, public: true, spec: "Enhanced",
			items: []item{fee(0.23 * yuan), metered("cu", "CU 费", "CU", 0.23*yuan, 260, working)}},

		{product: sls, id: "mall-prod;app-log", name: "应用日志", story: &s.Grown,
			owner: production, region: hangzhou, team: storefront,
			items: []item{ingest(1300).changing(step{on: when{-1, 4}, usage: 160}), retained(21_000)}},
		{product: sls, id: "mall-prod;access-log", name: "访问日志", owner: production, region: hangzhou, team: nobody,
			items: []item{ingest(1100), retained(30_000)}},
		{product: sls, id: "pay-prod;audit", name: "审计日志", owner: production, region: shanghai, team: payments,
			items: []item{ingest(260), retained(24_000)}},
		{product: sls, id: "cn-hangzhou", name: "数据加工", owner: production, region: hangzhou, team: nobody,
			items: []item{metered("etl", "数据加工", "GB", 0.15*yuan, 700, shopping)}},
		{product: sls, id: "dev-sandbox;scratch", story: &s.Free, name: "免费额度", owner: sandbox, region: hangzhou, team: nobody,
			items: []item{metered("free_quota", "免费读写流量", "GB", 0, 1, working)}},

		{product: ack, name: "mall-prod", owner: production, region: hangzhou, team: platform, spec: "ack.pro.small",
			cluster: "mall-prod",
			items: []item{hourly("cluster", "集群管理费", 0.64*yuan),
				metered("pod_vcpu", "弹性 Pod vCPU", "核*小时", 0.1764*yuan, 3400, shopping)}},
		{product: ack, name: "ci-runners", owner: sandbox, region: hangzhou, team: platform, env: "dev", spec: "ack.pro.small",
			namespace: "ci",
			items: []item{hourly("cluster", "集群管理费", 0.64*yuan),
				metered("pod_vcpu", "弹性 Pod vCPU", "核*小时", 0.1764*yuan, 900, working)}},
		{product: ack, id: "cn-hangzhou", name: "镜像缓存", owner: production, region: hangzhou, team: nobody,
			items: []item{stored("image_cache", "镜像缓存", 0.0336*yuan, 900)}},
		{product: ack, name: "试用集群", story: &s.CouponPaid, from: when{-4, 2}, coupons: 100,
			owner: sandbox, region: hangzhou, team: nobody,
			spec: "ack.pro.small", items: []item{hourly("cluster", "集群管理费", 0.64*yuan)}},

		{product: maxCompute, name: "dw_prod", owner: analytics, region: beijing, team: dataPlatform,
			items: []item{queries(3400), stored("storage", "存储", 0.003945*yuan, 120_000)}},
		{product: maxCompute, name: "adhoc_分析", story: &s.Shrunk,
			owner: analytics, region: beijing, team: dataPlatform, env: "dev",
			items: []item{queries(1500).changing(step{on: when{-1, 3}, usage: 50})}},

		{product: modelStudio, id: ";llm-support;qwen-max;;0", name: "智能客服", from: when{-8, 11}, coupons: 10,
			owner: analytics, region: beijing, team: learning, spec: "qwen-max",
			items: []item{tokens("input_token", "输入 tokens", 0.0024*yuan,
				230_000).spiking(spike{when{0, 4}, 7, &s.ThisMonthSpike}),
				tokens("output_token", "输出 tokens", 0.0096*yuan, 48_000)}},
		{product: modelStudio, id: ";llm-catalog;qwen-plus;;0", name: "商品文案", from: when{-8, 11},
			owner: analytics, region: beijing, team: nobody, spec: "qwen-plus",
			items: []item{tokens("input_token", "输入 tokens", 0.000813*yuan, 210_000),
				tokens("output_token", "输出 tokens", 0.002*yuan, 90_000)}},

		{product: sms, keyless: true, owner: production, region: hangzhou, team: nobody,
			items: []item{metered("sms_domestic", "国内短信", "条", 0.04*yuan, 17_000, shopping)}},
		{product: marketplace, name: "实名核验", story: &s.Repriced, owner: production, region: hangzhou, team: payments,
			items: []item{metered("api_call", "调用次数", "次", 0.15*yuan, 2_300,
				shopping).changing(step{on: when{-1, 1}, price: 120})}},
		{product: waf, name: "mall-waf", from: when{-15, 15}, term: yearly(117_600 * yuan), coupons: 8,
			owner: production, region: hangzhou, team: nobody, spec: "企业版"},
	}
}

// hostileGroups carry text that must change nothing on a screen or in an export
// but its own cell.
func hostileGroups() []group {
	var groups []group
	for _, text := range []string{
		"\x1b[2J\x1b[31mred\x1b]0;title\a", "two\r\nlines\tand a tab\x00\u009b", "\u202eevil\u2066 \u200btext",
		`=1+1|"quoted",\`, strings.Repeat("长long", 2000),
	} {
		groups = append(groups, group{
			product: ecs, name: text, owner: sandbox, region: hangzhou, spec: text, config: text,
			team: team{text, text, text, text, "310099"}, items: []item{hourly("instance_type", text, 90*yuan)},
		})
	}
	return groups
}
