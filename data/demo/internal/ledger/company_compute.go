package ledger

import "github.com/alicost/alicost/data"

// The names of the plans.
const (
	apiReservation   = "ri-api-g7"
	etlReservation   = "ri-etl-r6"
	devReservation   = "ri-dev-c7"
	searchStorage    = "scu-search"
	etlStorage       = "scu-etl"
	searchSavings    = "sp-search"
	frankfurtSavings = "sp-frankfurt"
)

func cores(count, price int64) item {
	it := hourly("instance_type", "云服务器配置", price)
	it.power = count
	it.eligible = data.ReservedInstances
	return it
}

func disk(gigabytes int64) item {
	return item{
		code: "data_disk", name: "ESSD 云盘", unit: "GB*小时", price: 0.0021 * yuan,
		size: gigabytes, power: 1, eligible: data.StorageUnits,
	}
}

func traffic(gigabytes int64) item {
	return metered("network_out", "公网流出流量", "GB", 0.8*yuan, gigabytes, shopping)
}

func computeGroups(s *Stories) []group {
	groups := []group{
		{name: "api-prod", count: 8, owner: production, region: hangzhou, team: storefront, public: true, runs: nearlyAlways,
			spec: "ecs.g7.4xlarge", config: "CPU:16核;内存:64GB;操作系统:Alibaba Cloud Linux 3",
			items: []item{cores(16, 4.18*yuan).coveredBy(apiReservation), disk(300), traffic(120)}},
		{name: "k8s-worker", count: 9, stagger: 1, owner: production, region: hangzhou, team: platform,
			cluster: "mall-prod", tags: []Tag{{"ack.alibabacloud.com/nodepool-id", "np7c41e09b5d2f4a68"}},
			spec: "ecs.g8i.8xlarge", config: "CPU:32核;内存:128GB;操作系统:ContainerOS",
			items: []item{cores(32, 8.76*yuan), disk(500)}},
		{name: "搜索节点", count: 5, owner: production, region: shanghai, team: search,
			spec: "ecs.r7.4xlarge", config: "CPU:16核;内存:128GB;操作系统:Alibaba Cloud Linux 3",
			items: []item{cores(16, 5.54*yuan).coveredBy(searchSavings), disk(1000).coveredBy(searchStorage)}},
		{name: "dev-box", count: 6, owner: sandbox, region: hangzhou, team: platform, env: "dev", runs: officeHours,
			spec: "ecs.c7.4xlarge", config: "CPU:16核;内存:32GB;操作系统:Ubuntu 24.04",
			items: []item{cores(16, 3.26*yuan).coveredBy(devReservation), disk(200)}},
		{name: "etl-nightly", owner: analytics, region: beijing, team: dataPlatform, runs: nightly,
			spec: "ecs.r6.8xlarge", config: "CPU:32核;内存:256GB;操作系统:CentOS 7.9",
			items: []item{cores(32, 10.6*yuan).coveredBy(etlReservation), disk(2000).coveredBy(etlStorage)}},
		{name: "hadoop-legacy", count: 2, until: when{-5, 16}, owner: analytics, region: beijing, team: dataPlatform,
			spec: "ecs.r6.8xlarge", config: "CPU:32核;内存:256GB;操作系统:CentOS 7.9",
			items: []item{cores(32, 10.6*yuan).coveredBy(etlReservation), disk(2000).coveredBy(etlStorage)}},
		{name: "flink-tm", count: 3, stagger: 4, owner: analytics, region: beijing, team: dataPlatform,
			spec: "ecs.g7.8xlarge", config: "CPU:32核;内存:128GB;操作系统:Alibaba Cloud Linux 3",
			items: []item{cores(32, 8.36*yuan), disk(800)}},
		{name: "模型推理", count: 2, from: when{-12, 9}, stagger: 5, owner: analytics, region: shanghai, team: learning,
			spec: "ecs.gn7i-c32g1.8xlarge", config: "CPU:32核;内存:188GB;GPU:NVIDIA A10 * 1",
			items: []item{cores(32, 14.35*yuan), disk(500)}},
		{name: "llm-finetune", from: when{-1, 6}, story: &s.New,
			owner: analytics, region: shanghai, team: learning, env: "staging",
			spec: "ecs.gn7e-c16g1.8xlarge", config: "CPU:32核;内存:250GB;GPU:NVIDIA A100 * 2",
			items: []item{cores(32, 69.48*yuan), disk(2000)}},
		{name: "压测集群", count: 2, from: when{-6, 3}, until: when{-2, 27}, story: &s.Gone,
			owner: sandbox, region: shenzhen, team: nobody,
			spec: "ecs.c7.8xlarge", config: "CPU:32核;内存:64GB;操作系统:Alibaba Cloud Linux 3",
			items: []item{cores(32, 6.52*yuan), disk(200)}},
		{name: "launch-advisor", count: 3, stagger: 6, owner: production, region: shenzhen, team: nobody, public: true,
			spec: "ecs.g6.4xlarge", config: "CPU:16核;内存:64GB;操作系统:Windows Server 2022",
			items: []item{cores(16, 4*yuan), disk(500), traffic(40)}},
		{name: "直播转码", count: 8, stagger: 2, owner: production, region: shenzhen, team: nobody,
			spec: "ecs.c7.4xlarge", config: "CPU:16核;内存:32GB;操作系统:Alibaba Cloud Linux 3",
			items: []item{cores(16, 3.26*yuan), disk(200)}},
		{name: "hk-proxy", count: 4, stagger: 4, owner: overseas, region: hongKong, team: nobody, public: true,
			spec: "ecs.c7.xlarge", config: "CPU:4核;内存:8GB;操作系统:Debian 12",
			items: []item{cores(4, 1.32*yuan), disk(40), traffic(130)}},
		{name: "test", count: 8, stagger: 2, owner: sandbox, region: hangzhou, team: nobody,
			spec: "ecs.u1-c1m4.xlarge", config: "CPU:4核;内存:16GB;操作系统:Ubuntu 22.04",
			items: []item{cores(4, 0.89*yuan), disk(100)}},
		{name: "sg-web", count: 3, owner: overseas, region: singapore, team: storefront, public: true,
			spec: "ecs.g7.2xlarge", config: "CPU:8核;内存:32GB;操作系统:Debian 12",
			items: []item{cores(8, 2.94*yuan), disk(200), traffic(150)}},
		{name: "eu-web", owner: overseas, region: frankfurt, team: storefront, public: true,
			spec: "ecs.g7.2xlarge", config: "CPU:8核;内存:32GB;操作系统:Debian 12",
			items: []item{cores(8, 3.08*yuan).coveredBy(frankfurtSavings), disk(200), traffic(60)}},

		{name: "订单服务", count: 8, term: monthly(4056 * yuan), owner: production, region: hangzhou, team: storefront,
			spec: "ecs.g7.8xlarge", config: "CPU:32核;内存:128GB;系统盘:ESSD 100GB"},
		{name: "kafka-broker", count: 6, from: when{-17, 2}, stagger: 1, term: monthly(5480 * yuan),
			owner: analytics, region: beijing, team: dataPlatform,
			spec: "ecs.i4.8xlarge", config: "CPU:32核;内存:256GB;本地盘:NVMe 7152GB"},
		{name: "erp", count: 4, from: when{-17, 5}, term: monthly(2720 * yuan), paid: byCard,
			owner: production, region: shanghai, team: nobody,
			spec: "ecs.r7.4xlarge", config: "CPU:16核;内存:128GB;系统盘:ESSD 200GB"},
		{name: "客服系统", count: 5, from: when{-17, 4}, stagger: 2, term: monthly(1_580 * yuan),
			owner: production, region: beijing, team: nobody,
			spec: "ecs.c6.4xlarge", config: "CPU:16核;内存:32GB;系统盘:ESSD 100GB"},
		{name: "pay-gateway", count: 6, from: when{-17, 8}, stagger: 2, term: yearly(46_800 * yuan),
			owner: production, region: shanghai, team: payments, public: true,
			spec: "ecs.g7t.8xlarge", config: "CPU:32核;内存:128GB;系统盘:ESSD 200GB"},
		{name: "堡垒机", from: when{-11, 14}, term: yearly(9_360 * yuan),
			owner: production, region: hangzhou, team: platform, public: true,
			spec: "ecs.c7.2xlarge", config: "CPU:8核;内存:16GB;系统盘:ESSD 100GB"},
		{name: "render-farm", from: when{-6, 11}, until: when{-1, 19}, story: &s.Refunded,
			term:  term{months: 12, price: 74_400 * yuan, refund: 90},
			owner: production, region: hongKong, team: nobody,
			spec: "ecs.c7.16xlarge", config: "CPU:64核;内存:128GB;系统盘:ESSD 500GB"},
	}
	for i := range groups {
		groups[i].product = ecs
	}
	return groups
}

func commitmentGroups(s *Stories) []group {
	reserve := func(quantity, capacity int64) *Plan {
		return &Plan{Kind: data.ReservedInstances, Quantity: quantity, capacity: quantity * capacity}
	}
	store := func(gigabytes int64) *Plan { return &Plan{Kind: data.StorageUnits, Quantity: 1, capacity: gigabytes} }
	save := func(rate int64) *Plan { return &Plan{Kind: data.SavingsPlans, Quantity: 1, rate: rate} }
	perHour := func(price int64) term { return term{months: 12, hourly: price} }
	return []group{
		{product: reservedECS, name: apiReservation, story: &s.BusyPlan, plan: reserve(8, 16), term: perHour(18.4 * yuan),
			from:  when{-16, 4},
			owner: production, region: hangzhou, team: storefront, spec: "ecs.g7.4xlarge"},
		{product: reservedECS, name: etlReservation, story: &s.IdlePlan, plan: reserve(3, 32), term: perHour(17.1 * yuan),
			from:  when{-9, 12},
			owner: analytics, region: beijing, team: dataPlatform, spec: "ecs.r6.8xlarge"},
		{product: reservedECS, name: devReservation, story: &s.OfficePlan, plan: reserve(6, 16), term: perHour(6.6 * yuan),
			from:  when{-14, 21},
			owner: sandbox, region: hangzhou, team: platform, env: "dev", spec: "ecs.c7.4xlarge"},
		{product: storageUnits, name: searchStorage, story: &s.BusyStorage, plan: store(5120), term: perHour(6.1 * yuan),
			from:  when{-15, 9},
			owner: production, region: shanghai, team: search, spec: "5120GB"},
		{product: storageUnits, name: etlStorage, story: &s.IdleStorage, plan: store(6144), term: perHour(7.3 * yuan),
			from:  when{-10, 17},
			owner: analytics, region: beijing, team: dataPlatform, spec: "6144GB"},
		{product: savingsPlans, name: searchSavings, story: &s.GoodSavingsPlan, plan: save(60), term: perHour(17 * yuan),
			from:  when{-12, 7},
			owner: production, region: shanghai, team: search, spec: "ecs"},
		{product: savingsPlans, name: frankfurtSavings, story: &s.PoorSavingsPlan, plan: save(72), term: perHour(8 * yuan),
			from:  when{-7, 23},
			owner: overseas, region: frankfurt, team: nobody, spec: "universal"},
	}
}
