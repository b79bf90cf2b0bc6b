// Package forecast says where an open month is heading.
//
// A forecast is the usage of the whole month, which package outlook projects, the orders so
// far, and the estimated renewals that are due. Its low end has only the automatic renewals
// that are not overdue, and that the balance covers.
//
// The list of subscriptions may not be all there is: when it was fetched more than two hours
// apart from the bill, or when over a tenth of last month's orders under the filter were for
// things that it lacks. Then at least last month's orders from after today's date count as due,
// and a note says so. They alone count for files, for a basis other than payable, and for a
// filter on amounts or on something that the list lacks.
package forecast
