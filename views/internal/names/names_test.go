package names

import (
	"testing"

	"github.com/alicost/alicost/data/query"
)

func TestARegionThatIsShortOfRoomGoesByItsCity(t *testing.T) {
	for name, want := range map[string]string{
		"China (Hangzhou)": "Hangzhou", "华东1（杭州）": "杭州", "UK (London)": "UK (London)", "(none)": "(none)",
		"Malaysia (Kuala Lumpur)": "Kuala Lump…", "ap-southeast-1": "ap-southea…",
	} {
		if got := Within(query.Region, name, 11); got != want {
			t.Errorf("%s is cut to %q, want %q", name, got, want)
		}
	}
	if got := Within(query.Product, "Tair (Redis-compatible)", 11); got != "Tair (Redi…" {
		t.Errorf("a product is cut to %q", got)
	}
}
