// Package billfile serves bills from files: console and OSS exports, reseller
// statements and saved API replies, as CSV, JSON or XLSX, and FOCUS as CSV or
// Parquet, packed or not.
//
// docs/files.md tells users what is read. The rules here decide the doubtful cases. All
// formats stream, but a workbook's shared strings are held in memory.
//
// # Columns
//
// A suffix such as (%) or （万元） changes what the numbers mean, so that column is not the
// amount. With any other unknown suffix or group, the payable amount is read with a notice,
// and refused if the suffix contradicts the currency column. These are left out with a notice:
//
//   - Any other amount whose suffix or group is unknown, that two columns could hold, or
//     whose currency may differ.
//   - A date or a currency whose suffix is not about its spelling: "Date (UTC)" is read, and
//     "Date (created)" is not.
//
// Where two columns hold one field, a row takes the first that it fills, and a notice names a
// value that is passed over. No second column stands in for the payable amount. A row without
// a region, billing item or owner takes its region's code, its item's code or its payer.
//
// # Cells
//
// Stray spaces and tabs, a leading apostrophe and ="..." are dropped, and "-" is empty. An
// empty amount other than the payable is zero only if the row's other amounts prove it;
// otherwise its column is left out. A total row that disagrees with the rows gets a notice, as
// does a guessed encoding that no Chinese header proves. A byte-order mark overrules --encoding.
//
// A cell that cannot be read never passes for an empty one. Each of these gets one notice for a
// file and column, with the first line and the cost of all such rows:
//
//   - Tags of another shape, such as team=web, count as what colons and semicolons give.
//   - A time that is none sends its row to the day it was paid, or leaves the file without days.
//   - A spreadsheet's error, such as #N/A, counts as that text.
//   - These count as empty: text in an amount's column that is known only without its suffix
//     or group, a formula with no saved result, a cell that is merged with the one above, and
//     a cell past the end of a short line.
//
// # FOCUS
//
// Its invoice and commitment data sets are not bills. The provider's zone is the one in which
// BillingPeriodStart is a month's first midnight, and 2/1/26 is read in the one way that makes
// the billing periods whole months. Digits past the tenth decimal place are rounded row by row,
// with one notice. Of the providers' own line IDs, only oci_ReferenceNumber is known.
//
// In Parquet, costs may be decimals, floats or text, and Tags text, a map, a struct or a list
// of keys and values. Pages' checksums are tested where the file has them. A row counts as 64
// unpacked bytes besides its pages, and bill.parquet:7 in a message is the seventh row.
//
// # Saved replies
//
// An SDK's envelope is body, response or result. Keys may be in any letter case, with or
// without "_". A list or an object in place of a text is kept as JSON, and an object that
// holds no row gets a notice.
//
// A reply does not include its request. It is taken to cover the whole month. Amortized rows
// that were all billed in one month and are spread over several came from the operation by
// consume period, and any others from that by amortization period. Plans that are measured in
// GB are storage capacity units, and all others are reserved instances.
//
// # Files of one format
//
// Each line ID counts once. Without IDs, lines with the same account, product, instance,
// billing item, type, order and times are one line. With no known column for the instance,
// lines that differ in any text are added. These lines are refused, as nothing shows whether
// they are one:
//
//   - Those that differ in an unknown column that looks like an ID, a time or a billing item.
//   - Those with no column for the instance that differ only in numbers.
//   - Those with an empty instance that differ in the text of an unknown column.
//   - Those of JSON with no instance and an unknown key, if they are otherwise alike.
//   - Those of FOCUS that differ only in amount, unless one file is later or holds all of the other.
//
// In FOCUS the SKU, description and commitment must match too, but the provider's name need
// not. Where two such files have one charge over different periods that overlap, the file that
// holds all of the other is used. If neither does, they are refused.
//
// If a later file repeats most of an earlier one, and has all its accounts and days, a line
// that it no longer has is left out. A file of another name that lacks whole instances may be
// an export of only some, so their lines still count. A range of dates in a path does not make
// a file the later, nor does a date before the file's own last day.
//
// # Files of different formats
//
// A later one that holds all of the other's accounts, days and products is used. Otherwise the
// one with the most money is, as with a reseller's statements at buying and at selling price;
// at equal money, the most detailed. Another supplies days or billing items if its total agrees.
//
// Files whose accounts, days, currencies or providers are all different are added. So, with a
// notice, are Alibaba's formats with different totals and no instance in common. Files with
// different totals are refused where the instance column may be an unknown one.
//
// # Missing days and months
//
// An export holds its days of usage for every account that it names. Its pieces count as one
// file, and so does all that one OSS subscription delivers. Files of other accounts, or with no
// instance in common, do not make up for each other's days. An account lacks the days that
// another has, and those before its own last. It lacks a month if it has its own file in an
// earlier one or the next, or its usage runs right up to it; members of one subscription are
// not checked.
//
// Empty days count as free in two cases. A single export whose usage never runs for three days
// in a row, or pauses every weekend or on most days, gets only a notice. An account that comes
// and goes in files that it shares with others gets none.
//
// # Pushes to OSS
//
// The newest push is set against the one before it, and against the largest. The legacy file
// of a closed month is set in the same way against the increments up to the 5th of the next.
//
//   - If it cannot be read, or has an empty or .temp file, it is passed over with a warning.
//     With none before it, that is an error.
//   - If it lacks an account, one of an account's days, or a piece and its lines, it is passed
//     over with a warning.
//   - If it otherwise has fewer lines, lacks an instance or skips a piece's number, it is used,
//     and the month is provisional, with a warning.
//   - If it only has less money for the same days, it is used, and a notice gives both amounts.
//
// A line that an increment brings two months late is not counted, and a notice says so when
// that increment's own month is read. Files that are named one by one, or packed into one
// archive, are all read at once, as files that overlap.
package billfile
