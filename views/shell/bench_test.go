package shell

import (
	"context"
	"fmt"
	"runtime"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/keymap"
)

type oneTable struct{ *data.Table }

func (s oneTable) Fetch(context.Context, data.Request, string) (data.Page, error) {
	return data.Page{Rows: s.Table, Total: s.Len()}, nil
}

// BenchmarkKeyToFrame times Update and View for a scrolling cursor at 120×40.
func BenchmarkKeyToFrame(b *testing.B) {
	for _, n := range []int{1000, 1_000_000} {
		b.Run(fmt.Sprint("rows=", n), func(b *testing.B) {
			var rows data.Builder
			for i := range n {
				for f, text := range map[data.Field]string{
					data.InstanceID:  fmt.Sprintf("i-bp1%016x", i),
					data.NickName:    fmt.Sprint("订单服务-", i),
					data.ProductCode: "ecs",
					data.ProductName: "云服务器 ECS",
					data.Region:      "华东1（杭州）",
					data.Currency:    "CNY",
				} {
					rows.SetText(f, text)
				}
				rows.SetNumber(data.PretaxAmount, data.FromUnits(int64(i+1)*123_456_789))
				rows.EndRow()
			}
			session := &Session{Loader: loader.New(oneTable{rows.Table()}, loader.Options{Local: true})}
			defer session.Loader.Close()
			config := newConfig(session)
			config.Start.View = keymap.Instances
			config.Start.By = []query.Dimension{query.Instance}
			p := &person{Model: New(config), replies: make(chan tea.Msg, 10_000)}
			p.launch(p.Init())
			for p.send(tea.WindowSizeMsg{Width: 120, Height: 40}); p.top().page.Place().Rows < n; {
				p.send(<-p.replies)
			}
			runtime.GC()
			for i := 0; b.Loop(); i++ {
				p.Update(keyPress([]string{"j", "k"}[i/900%2]))
				p.View()
			}
		})
	}
}
