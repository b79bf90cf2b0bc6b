package billfile

import (
	"strings"

	"github.com/alicost/alicost/data"
	"golang.org/x/text/width"
)

// The lists of types are open: a value that is not known stays as it is.

func subscriptionValue(text string) string {
	switch foldName(text) {
	case "payasyougo", "postpaid", "后付费", "按量付费":
		return data.PayAsYouGo
	case "subscription", "prepaid", "预付费", "包年包月",
		"新购", "续费", "升级", "升配", "降级", "降配", "退订":
		return data.Subscription
	}
	return text
}

func itemValue(text string) string {
	switch foldName(text) {
	case "payasyougobill", "后付费账单", "后付账单", "云资源按量费用", "payasyougo", "postpaid", "后付费", "按量付费":
		return data.PayAsYouGoBill
	case "subscriptionorder", "预付费订单", "预付订单", "订阅预付费用",
		"new", "newbuy", "newpurchase", "purchase", "renew", "renewal", "upgrade", "tempupgrade", "downgrade", "convert",
		"新购", "续费", "升级", "升配", "降级", "降配":
		return data.SubscriptionOrder
	case "refund", "unsubscribe", "退款", "退订", "订阅退订费用":
		return data.Refund
	case "adjustment", "调账", "调账费用":
		return data.Adjustment
	}
	return text
}

func currencyValue(text string) string {
	text = strings.ToUpper(width.Fold.String(text))
	switch text {
	case "人民币", "RMB":
		return "CNY"
	case "美元":
		return "USD"
	case "日元":
		return "JPY"
	}
	return text
}
