package bss_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
)

const (
	chinaHost = "business.aliyuncs.com"
	intlHost  = "business.ap-southeast-1.aliyuncs.com"
)

// choosy answers NotApplicable, with no reason, to an operation or at a host.
type choosy struct {
	refused string
	rest    http.RoundTripper
	hosts   []string // of every call
}

func (c *choosy) RoundTrip(r *http.Request) (*http.Response, error) {
	c.hosts = append(c.hosts, r.URL.Host)
	if c.refused == r.URL.Host || c.refused == r.Header.Get("X-Acs-Action") {
		return answering(http.StatusBadRequest, `{"Code":"NotApplicable","Message":"Not for this caller."}`)(r)
	}
	return c.rest.RoundTrip(r)
}

func TestNotApplicableSwitchesSiteIfTheOtherAnswers(t *testing.T) {
	service := &choosy{refused: chinaHost, rest: simulate(demo.Options{International: true}).Transport()}
	var found []bss.Site
	source := open(t, bss.Config{Transport: service, OnSite: func(s bss.Site) { found = append(found, s) }})
	for range 2 {
		if _, err := source.Fetch(t.Context(), overview, ""); err != nil {
			t.Fatal(err)
		}
	}
	want := []string{chinaHost, intlHost, intlHost}
	if !slices.Equal(service.hosts, want) || !slices.Equal(found, []bss.Site{bss.International}) {
		t.Errorf("called %v, found %v", service.hosts, found)
	}
}

func TestNotApplicableOtherwiseCostsOnlyThatOperation(t *testing.T) {
	for name, c := range map[string]struct {
		fixed, confirmed bool
		hosts            []string
	}{
		"unconfirmed": {hosts: []string{chinaHost, intlHost}},
		"fixed":       {fixed: true, hosts: []string{chinaHost}},
		"confirmed":   {confirmed: true, hosts: []string{chinaHost, chinaHost}},
	} {
		service := &choosy{refused: "QueryAccountBalance", rest: simulate(demo.Options{}).Transport()}
		source := open(t, bss.Config{Transport: service, SiteFixed: c.fixed})
		if c.confirmed {
			if _, err := source.Fetch(t.Context(), overview, ""); err != nil {
				t.Fatal(err)
			}
		}
		_, err := source.Fetch(t.Context(), data.Request{Set: data.Balance}, "")
		wantError(t, err, data.NotEnabled, "does not offer QueryAccountBalance", "NotApplicable")
		if !slices.Equal(service.hosts, c.hosts) || source.Site() != bss.China || strings.Contains(err.Error(), "doctor") {
			t.Errorf("%s: called %v, site %s, %v", name, service.hosts, source.Site(), err)
		}
	}
}

func TestTheFallbackServesWhenDescribingIsNotApplicable(t *testing.T) {
	server := simulate(demo.Options{})
	source := open(t, bss.Config{Transport: &choosy{refused: "DescribeInstanceBill", rest: server.Transport()}})
	page, err := source.Fetch(t.Context(), instances, "")
	if err != nil || page.Rows.Len() == 0 || server.Calls()[0].Operation != "QueryInstanceBill" {
		t.Errorf("%d rows, %v", page.Rows.Len(), err)
	}
}

func TestEachSiteHasAVPCHost(t *testing.T) {
	service := &choosy{rest: simulate(demo.Options{International: true}).Transport()}
	source := open(t, bss.Config{Transport: service, VPC: true})
	_, err := source.Fetch(t.Context(), overview, "")
	want := []string{"business.vpc-proxy.aliyuncs.com", "business-intl.vpc-proxy.aliyuncs.com"}
	if err != nil || !slices.Equal(service.hosts, want) || source.Host() != want[1] {
		t.Errorf("called %v, then %s; %v", service.hosts, source.Host(), err)
	}
	if host := open(t, bss.Config{VPC: true, Endpoint: "bss.test"}).Host(); host != "bss.test" {
		t.Errorf("with an endpoint, the host is %s", host)
	}
}
