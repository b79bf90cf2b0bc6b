package billfile

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/alicost/alicost/data"
	"golang.org/x/text/width"
)

// meaning is what a column's name says that it holds.
type meaning struct {
	field       data.Field // none for the line ID
	rank        int        // of several columns for one field, the lowest is read
	taxIncluded bool
	ignored     bool   // the column is known, and of no use
	currency    string // named in brackets
	isGuess     bool   // the name has a group or a suffix that may change what it means
	mayMatter   bool   // the column is unknown, and yet may matter
}

// exportNames lists each field's names in exports, best first. The API's own
// name comes before them all, and needs no listing.
var exportNames = map[data.Field]string{
	0: "账单明细ID|主键|Primary Key|Line Item ID|Bill Detail ID",

	data.BillingCycle:     "账期|账单月份|Billing Month",
	data.BillingDate:      "账单日期|日期|Date",
	data.PipCode:          "产品Code",
	data.ProductName:      "产品名称|产品|Product",
	data.CommodityCode:    "商品Code|产品明细Code",
	data.ProductDetail:    "商品名称|产品明细|Product Details",
	data.SubscriptionType: "消费类型|交易类型|Charge Type|Transaction Type",
	data.Item:             "账单类型|费用类型|Line Item Type|Bill Type|Order Type",
	data.BillingType:      "计费方式",
	data.BizType:          "业务类型|Business Type",
	data.Currency:         "币种|定价币种|Pricing Currency",
	data.InstanceID:       "实例ID|实例ID（出账粒度）|资产/资源实例ID|资产/资源实例ID（出账粒度）|资源实例ID|资源ID|Resource ID",
	data.NickName:         "实例昵称|资产/资源实例名称|资源实例名称|实例名称|资源名称|Instance Name|Resource Name",
	data.InstanceSpec:     "实例规格|资源实例规格|规格|Instance Specification|Specification",
	data.InstanceConfig:   "实例配置|资源实例配置|选型配置|Instance Configuration",
	data.InternetIP:       "公网IP|Public IP",
	data.IntranetIP:       "私网IP|Private IP",
	data.Region:           "地域",
	data.RegionNo:         "地域Code|Region Code",
	data.Zone:             "可用区",
	data.ResourceGroup:    "资源组",
	data.CostUnit:         "财务单元|Cost Center",
	data.Tag:              "实例标签|资源标签|Instance Tag|Resource Tag",
	data.OwnerID:          "Owner账号ID|资源归属账号ID|Owner Account ID|Resource Owner Account ID|" + linkedUserID,
	data.OwnerName: "Owner账号|资源归属账号|Owner Account Name|Resource Owner Account|Resource Owner Account Name|" +
		"Linked User Account|Linked User Name|User Account",
	data.BillAccountID:     "账号ID|资源购买账号ID|Account ID|Resource Purchase Account ID",
	data.BillAccountName:   "账号|资源购买账号|Account Name|Resource Purchase Account|Resource Purchase Account Name",
	data.BillingItem:       "计费项|计费项名称|Billing Item Name",
	data.BillingItemCode:   "计费项Code",
	data.Usage:             "用量",
	data.UsageUnit:         "用量单位",
	data.ListPrice:         "单价|官网目录价|目录价|Unit Price",
	data.ListPriceUnit:     "单价单位|价格单位|Price Unit",
	data.ServicePeriod:     "服务时长|时长|Service Duration",
	data.ServicePeriodUnit: "时长单位|Duration Unit",
	data.RecordID:          "订单号/账单号|订单号|Order ID",
	data.PaymentTime:       "消费时间|Consume Time",
	data.UsageStartTime:    "账单开始时间|服务开始时间|Service Start Time",
	data.UsageEndTime:      "账单结束时间|服务结束时间|Service End Time",
	data.SplitItemID:       "分拆项ID|Attached Resource ID",
	data.SplitItemName:     "分拆项名称",

	data.DeductedByResourcePackage: "资源包抵扣|资源包抵扣量|抵扣用量",
	data.AmortizationPeriod:        "摊销月",

	data.PretaxAmount: "应付金额|应付金额（不含税）|Tax Exclusive Payable Amount|Pretax Cost(Before Round Down Discount)|Amount Payable|" +
		taxIncludedNames + "|Pretax Cost|Payable Amount",
	data.PretaxGrossAmount:     "官网价|原价|目录总价|Gross Amount|Original Cost",
	data.InvoiceDiscount:       "优惠金额|Discount Amount|Discount",
	data.AfterDiscountAmount:   "优惠后金额",
	data.DeductedByCoupons:     "优惠券抵扣|优惠券抵扣金额|Coupon Deduct",
	data.RoundDownDiscount:     "抹零金额",
	data.DeductedByCashCoupons: "代金券抵扣|代金券抵扣金额",
	data.DeductedByPrepaidCard: "储值卡支付金额",
	data.ExpenditureAmount:     "消费金额（可开票）|消费金额",
	data.PaymentAmount:         "现金支付|Cash Payment",
	data.AdjustAmount:          "信用额度退款抵扣",
	data.OutstandingAmount:     "欠费金额",
	data.DeductedBySavingsPlan: "节省计划抵扣目录总价|SPN Deducted Price",
}

const (
	taxIncludedNames = "应付金额（含税）|Tax Inclusive Payable Amount"
	linkedUserID     = "Linked User ID" // in a reseller's own statement, whose User ID is the reseller
)

// unusedNames are published columns that look like an ID, a time or an amount, and that no figure needs.
const unusedNames = "关联订单号/账单号|计费编号|合同编号|优惠ID|抵扣资源包ID|节省计划实例ID|节省计划抵扣金额|导出时间|" +
	"订阅抵扣目录总价|订阅抵扣后金额|订阅抵扣金额|SPN ID|Export Time"

// apiFields holds the fields under their folded names in the API.
var apiFields = func() map[string]data.Field {
	byName := map[string]data.Field{}
	for f := data.BillingCycle; f <= data.ServiceCategory; f++ {
		byName[foldName(f.String())] = f
	}
	return byName
}()

var meanings = func() map[string]meaning {
	byName := map[string]meaning{}
	for name, f := range apiFields {
		byName[name] = meaning{field: f}
	}
	for name := range strings.SplitSeq(unusedNames, "|") {
		byName[foldName(name)] = meaning{ignored: true}
	}
	for f, names := range exportNames {
		for i, name := range strings.Split(names, "|") {
			name = foldName(name)
			byName[name] = meaning{field: f, rank: i + 1}
			if f >= data.PretaxAmount && f <= data.ExpenditureAmount {
				previous, current, remaining := f.Amortized()
				byName["期初已摊"+name] = meaning{field: previous, rank: i + 1}
				byName["本期摊销"+name] = meaning{field: current, rank: i + 1}
				byName["期末待摊"+name] = meaning{field: remaining, rank: i + 1}
			}
		}
	}
	for name := range strings.SplitSeq(taxIncludedNames, "|") {
		known := byName[foldName(name)]
		known.taxIncluded = true
		byName[foldName(name)] = known
	}
	return byName
}()

// These match folded names.
var (
	// The new console puts a group first, as in 账单信息/账单月份 and BillingDetails/BillingMonth.
	consoleGroup = regexp.MustCompile(`^(?:[^/]*(?:信息|details)/|\p{Han}{2,7}信息[.:]?)`)
	otherGroup   = regexp.MustCompile(`^[^/]+/`)
	tagGroup     = regexp.MustCompile(`^[^/]*(?:tag|label|标签)`)

	bracketedSuffix = regexp.MustCompile(`^(.+?)[(\[【〔](.*)[)\]】〕]$`)
	// With such a suffix, a column holds a share or a multiple of its amount.
	scaleSuffix   = regexp.MustCompile(`[%率比万千亿]|^(?:分|k|m|'?000s?)$|thousand|million|cent`)
	withTaxSuffix = regexp.MustCompile(`^含税|^税后|^(?:incl\.?|including|includes|inclusive(?:of)?|after|with)(?:tax|vat)|` +
		`^(?:tax|vat)incl(?:\.|uded|usive)?$`)
	withoutTaxSuffix = regexp.MustCompile(`^(?:[不未]含税|税前|(?:excl\.?|excluding|before|without)tax|tax(?:notincluded|excluded))$`)
	// Such a suffix says how a date or a currency is written, and not which one it is.
	formatSuffix   = regexp.MustCompile(`^(?:utc|gmt|iso|yy|北京时间|(?:[年月日天]+|month|day|code|代码)$)`)
	currencySuffix = regexp.MustCompile(`^(?:cny|rmb|usd|jpy|eur|人民币|美元|日元)$`)
)

// looseRank puts a name that is known only without its suffix or group after all exact ones.
const looseRank = 100

// meaningOf looks up a name, with or without its group and a suffix in brackets.
func meaningOf(name string) (meaning, bool) {
	const longest = 200
	if len(name) > longest {
		return meaning{}, false
	}
	name = foldName(name)
	for _, candidate := range []string{name, consoleGroup.ReplaceAllString(name, "")} {
		if known, ok := meaningOfLeaf(candidate); ok || known.mayMatter {
			return known, ok
		}
	}
	// A tag's key can be any word.
	if tagGroup.MatchString(name) {
		return meaning{}, false
	}
	known, ok := meaningOfLeaf(otherGroup.ReplaceAllString(name, ""))
	known.rank += looseRank
	known.isGuess = true
	if ok && isDate(known.field) && known.field != data.BillingCycle {
		return meaning{mayMatter: true}, false
	}
	return known, ok
}

func meaningOfLeaf(name string) (meaning, bool) {
	if known, ok := meanings[name]; ok {
		return known, true
	}
	parts := bracketedSuffix.FindStringSubmatch(name)
	if parts == nil {
		return meaning{}, false
	}
	known, ok := meaningOfLeaf(parts[1])
	known.rank += looseRank
	// A date, a currency or a line's ID with another suffix may be that of something else.
	needsPlainName := isDate(known.field) || known.field == data.Currency || known.field == 0 && !known.ignored
	switch {
	case !ok:
	case known.field.IsNumber():
		if !known.takeAmountSuffix(parts[2]) {
			return meaning{}, false
		}
	case needsPlainName && !formatSuffix.MatchString(parts[2]):
		return meaning{mayMatter: true}, false
	}
	return known, ok
}

// takeAmountSuffix is false where the suffix makes the amount another column.
func (m *meaning) takeAmountSuffix(suffix string) bool {
	switch {
	case suffix == "元", withoutTaxSuffix.MatchString(suffix):
	case scaleSuffix.MatchString(suffix):
		return false
	case currencySuffix.MatchString(suffix):
		m.currency = currencyValue(suffix)
	case withTaxSuffix.MatchString(suffix):
		m.taxIncluded = true
		m.rank++
	default:
		m.isGuess = true
		m.rank += looseRank
	}
	return true
}

// foldName drops what typing and saving change: case, width, spaces and joiners.
func foldName(name string) string {
	return strings.Map(func(char rune) rune {
		if char == '_' || char == '-' || unicode.IsSpace(char) || unicode.Is(unicode.Cf, char) {
			return -1
		}
		return unicode.ToLower(char)
	}, width.Fold.String(name))
}
