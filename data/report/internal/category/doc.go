// Package category applies the user's rules for whose a cost is. It reads nothing:
// package scan gives it the rows.
//
// A split takes its values in the order of their names. Each gets the amount × the weights up
// to and including its own ÷ all weights, cut after the tenth decimal place, less what the
// earlier ones got. A month's row, its billing items and its days are each split on their own,
// so their parts can differ by one unit of that place for each row. So can those of the later
// of two categories that split one row. A split row takes the memory of a row for each part.
//
// Proportional weights ignore the filter and the grouping, so that several accounts together
// are the sum of each alone. They are the whole month's, also for a single day. Unassigned cost
// has no weight, nor has a value whose direct cost is zero or negative. The forecast and unusual
// days use this month's weights for last month's days too, or a change of weights on the 1st
// would look like a change in usage.
//
// Whether a rule takes nothing is judged on all rows, whatever the filter. A narrow question
// does not fetch the other rows for that, and has the note only if they are at hand. A value
// that no row has is a warning if it is a slip away from one that some have, or if the answer
// is empty. Instances and words are looked for only in an empty answer, and by doctor.
package category
