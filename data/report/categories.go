package report

// Categories holds the user's rules for whose a cost is. nil has none.
type Categories struct{}
