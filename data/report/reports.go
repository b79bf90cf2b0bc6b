package report

// definitions lists every report, in the order of the help. It is a function
// because reports run each other, which a variable's initialiser may not.
func definitions() []func() definition {
	return []func() definition{
		billReport,
		settlementsReport,
		instancesReport,
		amortizationReport,
		reservedReport,
		changesReport,
		priceReport,
		waterfallReport,
		aheadReport,
		coverageReport,
		unusualReport,
		budgetsReport,
		comparisonsReport,
		checkReport,
		expiringReport,
		chargebackReport,
	}
}
