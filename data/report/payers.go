package report

import "github.com/alicost/alicost/data"

// eachPayer visits each root account with a reader of its rows alone, and returns
// the status of a figure that needs them all.
func (q Query) eachPayer(r data.Reader, visit func(r data.Reader) Status) Status { return visit(r) }

// mostRows returns the rows of the largest account's answer to a request.
func (q Query) mostRows(r data.Reader, request data.Request) int {
	most := 0
	q.eachPayer(r, func(r data.Reader) Status {
		most = max(most, q.read(r, request).Rows.Len())
		return Status{}
	})
	return most
}
