package shell

import (
	"context"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
)

func TestAPlainFileInTwoCurrencies(t *testing.T) {
	const bill = "账期,产品Code,实例ID,应付金额,币种\n2026-11,ecs,i-1,200,CNY\n2026-11,ecs,i-2,500,USD\n2026-11,oss,b,-900,CNY\n"
	explore(t, demo.Options{}, func(c *Config) {
		options := billfile.Options{Stdin: strings.NewReader(bill), Now: today}
		source, err := billfile.Open(context.Background(), []string{"-"}, options)
		if err != nil {
			t.Fatal(err)
		}
		c.Start.Span = data.Span{}
		local := loader.New(source, loader.Options{Local: true, Now: c.Now})
		c.Session = &Session{Loader: local, Files: true, Months: source.Months()}
	}, func(p *person) {
		p.wait().sees("2026-11").sees("Payable -¥700.00").sees("Payable $500.00").sees("▸ ecs", "100.0%")
		p.press("enter").sees("Payable ¥200.00").lacks("500.00")
		p.press("enter").sees("Payable ¥200.00").sees("no billing items")
		p.press("o").sees("2026-11", "200.00")
		p.press("d").sees("no daily figures")
		p.press("2 c").sees("no column for PretaxGrossAmount").lacks("0.00")
		p.press("c c c 5").sees("nothing for 2026-10").lacks("0.00").press("3").sees("no amortized cost")
	})
}
