package query

import (
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/alicost/alicost/data"
)

// fold removes the differences that a filter ignores: letter case, and the
// full-width forms that a Chinese keyboard types.
func fold(text string) string { return strings.ToLower(width.Fold.String(text)) }

func hasAliases(d Dimension) bool {
	return d == Region || d == Subscription || d == Type || d == Status || d == Kind || d == Renewal
}

// canonical returns the one spelling that all names of a value share.
func canonical(d Dimension, text string) string {
	text = fold(text)
	switch d {
	case Region:
		return regionCode(text)
	case Subscription, Type, Status:
		return codeIn(enumNames, text)
	case Kind, Renewal:
		return codeIn(expiryNames, text)
	}
	return text
}

func codeIn(namesByCode map[string][]string, text string) string {
	for code, names := range namesByCode {
		if slices.Contains(names, text) {
			return fold(code)
		}
	}
	return text
}

var expiryNames = map[string][]string{
	"subscription": {"预付费", "包年包月"},
	"package":      {"资源包"},
	"savings-plan": {"savings plan", "节省计划"},
	"coupon":       {"代金券"},
	"auto":         {"renews itself", "自动续费"},
	"manual":       {"renew by hand", "需手动续费"},
	"none":         {"will not renew", "到期不续费"},
}

var enumNames = map[string][]string{
	data.Subscription:      {"prepaid", "预付费", "包年包月"},
	data.PayAsYouGo:        {"pay-as-you-go", "payg", "postpaid", "后付费", "按量付费"},
	data.SubscriptionOrder: {"order", "预付订单", "预付费订单"},
	data.PayAsYouGoBill:    {"usage", "usage bill", "后付账单", "后付费账单"},
	data.Refund:            {"退款"},
	data.Adjustment:        {"调账"},
	"PayFinish":            {"paid", "已支付"},
	"PayUnclear":           {"outstanding", "未结清"},
	"PayUnsettle":          {"unsettled", "未结算"},
	"Valid":                {"active", "生效", "1"},
	"NoSettle":             {"nothing due", "免结算"},
}

// otherNames lists the spellings of a value that alicost knows without any row. Most have none.
func otherNames(d Dimension, text string) []string {
	namesByCode := map[Dimension]map[string][]string{
		Region: regionCities, Subscription: enumNames, Type: enumNames, Status: enumNames,
		Kind: expiryNames, Renewal: expiryNames,
	}
	wanted := canonical(d, text)
	for code, names := range namesByCode[d] {
		if fold(code) == wanted {
			return append([]string{code}, names...)
		}
	}
	return nil
}

// isAlibaba takes rows that name no provider for Alibaba's.
func isAlibaba(provider string) bool {
	return provider == "" || containsAny(fold(provider), []string{"alibaba", "aliyun", "alicloud", "阿里"})
}

// regionCode finds a region by its city, since bills spell one region as
// 华东1（杭州）, 杭州 or China (Hangzhou).
func regionCode(folded string) string {
	for _, separateCloud := range []string{"金融", "政务", "financ", "gov"} {
		if strings.Contains(folded, separateCloud) {
			return folded
		}
	}
	city := strings.ReplaceAll(folded, " ", "")
	if _, inner, found := strings.Cut(city, "("); found {
		city = strings.TrimSuffix(inner, ")")
	}
	for code, cities := range regionCities {
		if slices.Contains(cities, city) {
			return code
		}
	}
	return folded
}

var regionCities = map[string][]string{
	"cn-hangzhou":    {"杭州", "hangzhou", "华东1"},
	"cn-shanghai":    {"上海", "shanghai", "华东2"},
	"cn-nanjing":     {"南京", "nanjing", "南京-本地地域"},
	"cn-fuzhou":      {"福州", "fuzhou", "福州-本地地域"},
	"cn-qingdao":     {"青岛", "qingdao", "华北1"},
	"cn-beijing":     {"北京", "beijing", "华北2"},
	"cn-zhangjiakou": {"张家口", "zhangjiakou", "华北3"},
	"cn-huhehaote":   {"呼和浩特", "hohhot", "华北5"},
	"cn-wulanchabu":  {"乌兰察布", "ulanqab", "华北6"},
	"cn-shenzhen":    {"深圳", "shenzhen", "华南1"},
	"cn-heyuan":      {"河源", "heyuan", "华南2"},
	"cn-guangzhou":   {"广州", "guangzhou", "华南3"},
	"cn-chengdu":     {"成都", "chengdu", "西南1"},
	"cn-hongkong":    {"香港", "hongkong", "中国香港"},
	"ap-southeast-1": {"新加坡", "singapore"},
	"ap-southeast-2": {"悉尼", "sydney"},
	"ap-southeast-3": {"吉隆坡", "kualalumpur"},
	"ap-southeast-5": {"雅加达", "jakarta"},
	"ap-southeast-6": {"马尼拉", "manila"},
	"ap-southeast-7": {"曼谷", "bangkok"},
	"ap-northeast-1": {"东京", "tokyo"},
	"ap-northeast-2": {"首尔", "seoul"},
	"ap-south-1":     {"孟买", "mumbai"},
	"us-west-1":      {"硅谷", "siliconvalley"},
	"us-east-1":      {"弗吉尼亚", "virginia"},
	"eu-central-1":   {"法兰克福", "frankfurt"},
	"eu-west-1":      {"伦敦", "london"},
	"me-east-1":      {"迪拜", "dubai"},
	"me-central-1":   {"利雅得", "riyadh"},
}
