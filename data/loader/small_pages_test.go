package loader_test

import (
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	openapiutil "github.com/alibabacloud-go/darabonba-openapi/v2/utils"
	"github.com/alibabacloud-go/tea/dara"

	"github.com/alicost/alicost/data/demo"
)

// smallPages asks for 40 rows a page and signs the request again, so that a
// small company's rows span several pages.
type smallPages struct{ http.RoundTripper }

func (s smallPages) RoundTrip(r *http.Request) (*http.Response, error) {
	shrink := strings.NewReplacer("MaxResults=300", "MaxResults=40", "PageSize=300", "PageSize=40").Replace
	var body string
	if r.Body != nil {
		form, _ := io.ReadAll(r.Body)
		body = shrink(string(form))
	}
	r = r.Clone(r.Context())
	r.URL.RawQuery = shrink(r.URL.RawQuery)
	r.Body = io.NopCloser(strings.NewReader(body))
	hash := fmt.Sprintf("%x", sha256.Sum256([]byte(body)))
	r.Header.Set("X-Acs-Content-Sha256", hash)

	signed := dara.NewRequest()
	signed.Method = &r.Method
	signed.Pathname = new("/")
	signed.Headers["host"] = &r.Host
	for name, values := range r.Header {
		signed.Headers[strings.ToLower(name)] = &values[0]
	}
	query, _ := url.ParseQuery(r.URL.RawQuery)
	for name, values := range query {
		signed.Query[name] = &values[0]
	}
	key := demo.Key()
	r.Header.Set("Authorization", *openapiutil.GetAuthorization(signed, new("ACS3-HMAC-SHA256"), &hash, &key.ID, &key.Secret))
	return s.RoundTripper.RoundTrip(r)
}
