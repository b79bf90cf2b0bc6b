package cli

import (
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
)

func (w *world) callsOf(operation string) (count int) {
	for _, call := range w.server.Calls() {
		if call.Operation == operation {
			count++
		}
	}
	return count
}

func TestCouponsThatAlwaysFailAreOnlyANote(t *testing.T) {
	skipUnlessAll(t)
	on(t, 20, demo.Options{International: true, Quirks: []demo.Quirk{demo.CouponsError}}, func(w *world) {
		w.run(quietDigest + " --alerts-only").printsNothing()
		if calls := w.callsOf("QueryCashCoupons"); calls != 3 {
			t.Errorf("the coupons took %d attempts", calls)
		}
		w.run(quietDigest).exits(0).says("no alerts", "Missing: coupons that lapse", "None in the lists that could be read")
	})
	// Coupons that were listed once must not grow into an alert about old rows.
	on(t, 17, with(), func(w *world) {
		w.run(quietDigest).exits(0)
		time.Sleep(3 * day)
		w.server = newWorld(t, with(demo.CouponsError)).server
		w.run(quietDigest + " --alerts-only").printsNothing()
	})
}

func TestOtherFaultsOfTheListsStayAlerts(t *testing.T) {
	skipUnlessAll(t)
	for operation, fault := range map[string]demo.Fault{
		"QueryAvailableInstances": demo.InternalError, "QueryResourcePackageInstances": demo.InternalError,
		"QuerySavingsPlansInstance": demo.InternalError, "QueryCashCoupons": demo.NoData,
	} {
		on(t, 20, always(fault, operation), func(w *world) {
			w.run(quietDigest + " --alerts-only").exits(0).says("! Missing: ")
		})
	}
}

func TestATotalLabelledAsBytesIsNotJudgedInSilence(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		w.run("digest").exits(0).says("when these packages run out: 云数据传输流量包")
	})
}

func TestAPackageThatLeavesTheListIsToldUntilItIsBack(t *testing.T) {
	skipUnlessAll(t)
	// The monthly package is used up on the 26th, and refills on the 1st.
	const digest, told = "digest --alerts-only --filter product=oss", "OSS 回源流量包: used up or refunded"
	on(t, 24, with(demo.SpentPackagesUnlisted), func(w *world) {
		w.run(digest).exits(0).says("runs out").lacks(told)
		time.Sleep(3 * day)
		w.run(digest + " --cache-dir " + t.TempDir()).exits(0).lacks("回源流量包")
		for _, flags := range []string{"", " --refresh", " --offline"} {
			w.run(digest + flags).exits(0).says(told)
			time.Sleep(day)
		}
		w.run("report expiring --format json --filter product=oss").exits(0).says(`"used-up"`)
		time.Sleep(3 * day)
		w.run(digest).exits(0).lacks(told)
	})
}
