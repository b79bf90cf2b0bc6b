// Package scan gives a question its rows. It asks for the fewest that answer it,
// checks them against the bill, adds the columns that the source leaves out, and
// applies the filter.
//
// Days, detail rows and lines are compared with the overview, product by product. A gap is a
// warning unless it is one of these:
//
//   - Rounding: from 0 to the overview's RoundDownDiscount, give or take a cent.
//   - Unsettled usage, in a month that is not final: a shortfall of three average days for each
//     day that the rows do not hold in full. No rows at all for a charged product is a gap.
//   - Lines that came between two fetches: a quarter of an average day.
//   - Any excess of rows that are over an hour newer than an open month's overview.
//
// These are warnings too: an overview that cannot be read, usage with no amortized rows, a
// settled day with no rows, and a single settled day whose rows differ from the account bill's.
package scan
