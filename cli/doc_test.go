package cli

// The tests here draw reports, groupings, pivots, filters, ranges, bases, days of the month
// and the simulator's quirks from seeds, and run them through whole commands and the explorer.
// Reports and their options come from the register, so a new one fails a test until
// routes_test.go has a way to its page. The flag -seeds 10 draws every case ten times.
// They require that:
//
//   - every row opens into rows that add up to it, less exactly its own rounding and unsettled
//     usage, which the screen names;
//   - the copied command prints the screen's figures;
//   - each figure of several accounts is the sum of that figure for each alone;
//   - a cache gives the same figures any number of days later, with what expires counted down;
//   - a filter selects what a naive one does, at any size and in every accepted spelling, and
//     a misspelt one is warned of or refused;
//   - the ledger, cut into files as people do, gives its own figure or a message that names
//     what is missing;
//   - nothing is added or ranked across currencies, or derived from a missing total;
//   - an untidy service gives the exact figure, or a message that names that quirk or the
//     failed operation.
//
// TestReplay runs the daily digest for 90 days, with one cache. It requires:
//
//   - an alert two days before a lapse or an empty balance;
//   - an alert on each day that the bill shows a budget overspent;
//   - an alert of an unpaid month from the 5th of the next;
//   - no false alert for a calm company or one that pays by card, and at most one in a month
//     for a noisy one;
//   - that on 90% of days after the 5th the forecast's range holds the final total, or the
//     foreseeable one.
//
// The foreseeable total has every charge before today. Its other days come from the same company
// without the events that begin yesterday or later: spikes, steps, purchases and failed renewals.
// With -v and -seeds 1 the replay prints its scores by kind, and -replay-seed 300 draws other companies.
