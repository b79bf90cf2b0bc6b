// Package expiry finds what runs out, what renewing it will cost, and how long the balance lasts.
//
// The four lists hold no price, tags or instance names, so each ID is looked for in the bill,
// from the latest month back. In an account of up to 1,500 instance rows a month, the bills are
// read back to the oldest order that is needed. In a larger one, two months are. Older orders
// then come from amortized rows, and the names of the first 50 are looked up one by one. Above
// 30,000 rows only subscription rows are asked for, which the cache does not keep. Offline,
// amortized rows stand in for the months that the cache lacks.
//
// Without the bill, a filter or grouping on tags or amounts fails, and one on names or products
// warns of what it may have missed. An account that has none of the four lists has failed.
//
// An item counts once, under the account whose bill has its owner's latest charges, whoever
// lists it and whichever bill has its last order. So a filter on a payer also reads its members.
//
// A lapsed subscription that has left the list of rows is named in a note for as long as the
// service lists it. So is a package, plan or coupon that ended in the 30 days before the fetch.
// One that ends after the fetch stays a row, as lapsed.
//
// Only a package that runs down over its term, or refills each calendar month, gets a run-out
// date, and only after its first day.
//
// Recorded replies and other clients suggest that the service may do each of these:
//
//   - Lose rows under a region filter, or let others through a product or billing filter.
//     So only subscriptions are asked for, and they are filtered again.
//   - Use other product codes than the bill. Items match by ID and owner, and show the bill's code.
//   - Leave out the region or the renewal term, which then come from the bill, or the release time.
//   - List a package or a plan among the subscriptions too. It is shown once.
//   - Label a total in GB as Byte, or give the rest in another unit. Known units convert by
//     1,024, unless the rest would exceed the total.
//   - Always answer QueryCashCoupons with InternalError. After three tries coupons are
//     missing, even if the cache has older ones.
//   - Name no currency for a coupon, which then takes that of the balance.
package expiry
