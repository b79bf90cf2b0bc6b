package data

// Field is a column of a Table. Fields carry the API's own names, and every
// source fills them as the API would. Their numbers are never stored.
type Field uint8

// The text fields. The zero Field is no field.
const (
	BillingCycle Field = iota + 1
	BillingDate
	ProductCode
	ProductName
	ProductType
	PipCode
	CommodityCode
	CommodityName
	ProductDetail
	ProductDetailCode
	SubscriptionType
	Item
	ItemName
	BillingType
	BizType
	Currency

	InstanceID
	NickName
	InstanceSpec
	InstanceConfig
	InternetIP
	IntranetIP
	Region
	RegionNo
	Zone
	ZoneName
	ResourceGroup
	CostUnit
	CostUnitCode
	Tag

	OwnerID
	OwnerName
	BillAccountID
	BillAccountName
	BillOwnerID
	BillOwnerName
	UserID
	UserName

	BillingItem
	BillingItemCode
	Usage
	UsageUnit
	ListPrice
	ListPriceUnit
	DeductedByResourcePackage
	ServicePeriod
	ServicePeriodUnit

	RecordID
	SubOrderID
	Status
	StatusName
	PaymentTime
	PaymentCurrency
	PaymentTransactionID
	UsageStartTime
	UsageEndTime

	SplitItemID
	SplitItemName
	SplitAccountID
	SplitAccountName
	SplitCommodityCode
	SplitProductDetail
	SplitBillingCycle
	SplitBillingDate

	ConsumePeriod
	AmortizationPeriod
	AmortizationStatus

	ResourceInstanceID
	PlanType
	ImageType
	CapacityUnit
	Quantity
	StartTime
	EndTime
	StartPeriod
	EndPeriod
)

// The numeric fields. The nine amortization measures come first, four times in
// the same order; see Amortized.
const (
	PretaxAmount Field = EndPeriod + 1 + iota
	PretaxGrossAmount
	InvoiceDiscount
	AfterDiscountAmount
	DeductedByCoupons
	RoundDownDiscount
	DeductedByCashCoupons
	DeductedByPrepaidCard
	ExpenditureAmount

	PreviouslyAmortizedPretaxAmount
	PreviouslyAmortizedPretaxGrossAmount
	PreviouslyAmortizedInvoiceDiscount
	PreviouslyAmortizedAfterDiscountAmount
	PreviouslyAmortizedDeductedByCoupons
	PreviouslyAmortizedRoundDownDiscount
	PreviouslyAmortizedDeductedByCashCoupons
	PreviouslyAmortizedDeductedByPrepaidCard
	PreviouslyAmortizedExpenditureAmount

	CurrentAmortizationPretaxAmount
	CurrentAmortizationPretaxGrossAmount
	CurrentAmortizationInvoiceDiscount
	CurrentAmortizationAfterDiscountAmount
	CurrentAmortizationDeductedByCoupons
	CurrentAmortizationRoundDownDiscount
	CurrentAmortizationDeductedByCashCoupons
	CurrentAmortizationDeductedByPrepaidCard
	CurrentAmortizationExpenditureAmount

	RemainingAmortizationPretaxAmount
	RemainingAmortizationPretaxGrossAmount
	RemainingAmortizationInvoiceDiscount
	RemainingAmortizationAfterDiscountAmount
	RemainingAmortizationDeductedByCoupons
	RemainingAmortizationRoundDownDiscount
	RemainingAmortizationDeductedByCashCoupons
	RemainingAmortizationDeductedByPrepaidCard
	RemainingAmortizationExpenditureAmount

	PaymentAmount
	CashAmount
	AdjustAmount
	OutstandingAmount
	Tax
	AfterTaxAmount
	PretaxAmountLocal

	TotalQuantity
	DeductQuantity
	UsagePercentage
	CoveragePercentage
	ReservationCost
	PostpaidCost
	SavedCost
	PotentialSavedCost
	PoolValue
	DeductValue
	DeductAmount

	AvailableAmount
	AvailableCashAmount
	CreditAmount
	MybankCreditAmount
	QuotaLimit
)

// The fields that only files have. They come last, so that the others keep their values.
const (
	DeductedBySavingsPlan Field = QuotaLimit + 1 + iota // of the list price
	ProviderName
	ServiceCategory
)

// The fields that say which root account's bill a row was read from. No source has them.
const (
	PayerID Field = ServiceCategory + 1 + iota
	PayerProfile
)

// The fields of the lists of what expires. Their figures are text, since one that
// the service leaves out must not read as 0.
const (
	RenewStatus Field = PayerProfile + 1 + iota
	RenewalDuration
	RenewalDurationUnit
	SubStatus
	CreateTime
	StopTime
	ReleaseTime
	ExpectedReleaseTime

	Remark
	PackageType
	DeductType
	EffectiveTime
	ExpiryTime
	TotalAmount
	TotalAmountUnit
	RemainingAmount
	RemainingAmountUnit

	SavingsType
	PayMode
	Cycle
	DeductCycleType
	EndTimestamp

	CashCouponID
	CashCouponNo
	Description
	NominalValue
	CouponBalance
	ApplicableProducts

	// No source has these two. The report of what expires fills them in.
	ExpiryKind
	Renewal

	fieldCount
)

const measureCount = PreviouslyAmortizedPretaxAmount - PretaxAmount

// IsNumber reports whether the field holds Money rather than text.
func (f Field) IsNumber() bool { return f >= PretaxAmount && f < ProviderName }

// Amortized returns the three parts of one of the nine measures, PretaxAmount
// to ExpenditureAmount. They add up to the measure itself.
func (f Field) Amortized() (previous, current, remaining Field) {
	return f + measureCount, f + 2*measureCount, f + 3*measureCount
}
