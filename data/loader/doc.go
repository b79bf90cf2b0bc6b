// Package loader is the only way to rows. It shares, paces, retries, splits and
// caches the fetches behind a data.Reader, and never calls rows complete unless
// their count is the one that the service announced.
//
// It has three layers. This package shares requests between watches, and decides
// what is fresh and what is cached. Package paging gets all the rows of one
// request. Package pacing gets one page, within the quota and through faults.
//
// Beside the times in each data set's Definition, these rules hold:
//
//   - Rows that are not final are also due at midnight, when the service completes another day.
//   - An empty answer never replaces a past month's rows. Nor does a shorter one replace the
//     final copy of a month that has aged out.
//   - A package that leaves the service's list stays in the cache, with the status Unlisted,
//     until it expires or is listed again.
//   - The rows of one product or instance are taken from a whole month or day if that is fresh.
//     Otherwise they are fetched alone and kept in memory. Offline, billing items stand in for
//     missing instances.
//   - A single day of detail rows is settled if it was fetched at least 48 hours after its end.
//     Short of a refresh, it is fetched again only if a product's payable amount or list price
//     differs from the account bill's.
//   - Up to 256 MiB of rows that nobody watches stay in memory. Several accounts share that,
//     with at least 32 MiB each.
//   - A load's progress is saved every 5 seconds and on exit. Writing a large month is given up
//     within half a second of quitting, and that load resumes too.
package loader
