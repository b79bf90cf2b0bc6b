// Package payers lets figures read several root accounts, one at a time, so that
// no charge counts twice.
//
// Membership is decided for each month, by whether the payer's overview has rows that the member
// owns. The payer's copy then counts, whatever the order of the profiles. Charges that the member's
// rows name as its own to pay count as well, which can happen in the month in which it joined.
// Amortized rows go by the month in which they were billed. They and plans are also matched by
// owner, product and ID. These rules follow Alibaba's documentation and reports from users.
package payers
