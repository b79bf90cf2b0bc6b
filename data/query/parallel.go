package query

import (
	"errors"
	"runtime"
	"sync"

	"github.com/alicost/alicost/data/internal/guard"
)

// inParallel runs task(0) to task(n−1) at once. A panic is raised again in the
// caller, where the explorer can restore the terminal first.
func inParallel(n int, task func(i int)) {
	var work sync.WaitGroup
	panics := make([]error, n)
	for i := range n {
		work.Go(func() { panics[i] = guard.Do(func() error { task(i); return nil }) })
	}
	work.Wait()
	if err := errors.Join(panics...); err != nil {
		panic(err)
	}
}

// worthSharing is the rows that repay starting a goroutine.
const worthSharing = 20_000

// inShares cuts 0 to n into a share for each processor, if n is worth it.
func inShares(n int, task func(from, to int)) {
	shares := min(runtime.GOMAXPROCS(0), n/worthSharing)
	if shares <= 1 {
		task(0, n)
		return
	}
	inParallel(shares, func(i int) { task(n*i/shares, n*(i+1)/shares) })
}
