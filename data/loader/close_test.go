package loader_test

import (
	"context"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
)

func TestCloseWithinDoesNotWaitForSlowWork(t *testing.T) {
	onFakeClock(t, func(t *testing.T) {
		const limit = 500 * time.Millisecond
		busy := fetchFunc(func(context.Context, data.Request, string) (data.Page, error) {
			time.Sleep(time.Minute)
			return data.Page{Rows: ones(1), Total: 1}, nil
		})
		l := start(t, busy, loader.Options{})
		look(l.Watch(), monthly, data.Want{})
		pass(time.Second)

		began := time.Now()
		l.CloseWithin(limit)
		if took := time.Since(began); took != limit {
			t.Errorf("it took %s on the fake clock", took)
		}
	})
}
