// Package amortize spreads orders over the months that they pay for.
//
// Amortized rows have no order ID, so an order is its instance, product and total. Where the
// service does not list an order's last row, its end is estimated: the balance over the daily
// rate of a full month or, for a renewal, the term of the order before. In its first full
// month an order needs a week of days, and takes the rate that gives it a usual term.
package amortize
