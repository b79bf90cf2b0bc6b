// Package scope is the only way from a calculation to its rows.
//
// A Scope stands for all the accounts of a run, and cannot read. Accounts hands
// out an Account for each, which can, and Read records the rows' state in the
// scope's Status. So leaving out an account or a stale part takes a decision: a
// Child, whose status counts only as far as it is passed on, or a Peek.
//
// The scope counts a member's charges once, and names the account in each message. If an
// account fails, it computes the figure again without that one, as partial.
//
// A calculation never returns a status. Read records whether the rows are whole, provisional or
// stale, and SeeFiltered which rows a filter met. The calculation adds to that with Find, Note,
// Warn or Lose. Each makes a notice.Notice with a severity, and a result's notes, findings,
// warnings, losses and missing accounts are views of that one list.
//
// A calculation asks the Source for the ability that it relies on, such as IsMetered or
// OmitsEmptyColumns, and not whether the rows are from files. It gets categories as columns from
// scan.Read, as it does Model Studio's dimensions. A row that a rule shares out arrives as a row
// for each part.
//
// A part that a figure can do without is read in a Child. Its status then counts through Include
// (all of it), IncludeOptional (its warnings, and its failure as a loss) or PassOn (chosen
// severities). Peek is for rows that only check a figure, choose the way to it or give an
// estimate beside it. Every read is a subscription, and so costs requests. Held tells which rows
// are at hand, to choose the cheapest way; a property test holds every such way equal to the
// plain one.
package scope
