package demo

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
)

// Key returns the key that the server accepts, with any security token or none.
// It opens nothing else.
func Key() data.Key { return data.Key{ID: "demo-access-key-id", Secret: "demo-access-key-secret"} }

const (
	algorithm = "ACS3-HMAC-SHA256"
	maxSkew   = 15 * time.Minute
)

func (s *Server) authenticate(r *http.Request, host string, body []byte) *refusal {
	fields, isACS3 := strings.CutPrefix(r.Header.Get("Authorization"), algorithm+" Credential=")
	id, fields, _ := strings.Cut(fields, ",SignedHeaders=")
	signed, signature, complete := strings.Cut(fields, ",Signature=")
	names := strings.Split(signed, ";")
	nonce := r.Header.Get("x-acs-signature-nonce")
	date, err := time.Parse(time.RFC3339, r.Header.Get("x-acs-date"))
	switch {
	case !isACS3 || !complete || nonce == "" || !signsAll(r.Header, names):
		return refuse(http.StatusBadRequest, "IncompleteSignature", "The request signature does not conform to Aliyun standards.")
	case id != Key().ID:
		return refuse(http.StatusNotFound, "InvalidAccessKeyId.NotFound", "Specified access key is not found.")
	case err != nil:
		return refuse(http.StatusBadRequest, "InvalidTimeStamp.Format",
			"Specified time stamp or date value is not well formatted.")
	case (time.Since(date) + s.options.ClockSkew).Abs() > maxSkew:
		return refuse(http.StatusBadRequest, "InvalidTimeStamp.Expired", "Specified time stamp or date value is expired.")
	case !hmac.Equal([]byte(signature), []byte(sign(r, host, names, body))):
		return refuse(http.StatusBadRequest, "SignatureDoesNotMatch", "Specified signature does not match our calculation.")
	case !s.nonces.fresh(nonce):
		return refuse(http.StatusBadRequest, "SignatureNonceUsed", "Specified signature nonce was used already.")
	}
	return nil
}

func signsAll(header http.Header, signed []string) bool {
	for name := range header {
		name = strings.ToLower(name)
		if strings.HasPrefix(name, "x-acs-") && !slices.Contains(signed, name) {
			return false
		}
	}
	return slices.Contains(signed, "host")
}

func sign(r *http.Request, host string, names []string, body []byte) string {
	lines := []string{r.Method, cmp.Or(r.URL.EscapedPath(), "/"), strings.ReplaceAll(r.URL.Query().Encode(), "+", "%20")}
	for _, name := range names {
		value := r.Header.Get(name)
		if name == "host" {
			value = host
		}
		lines = append(lines, name+":"+strings.TrimSpace(value))
	}
	lines = append(lines, "", strings.Join(names, ";"), hexHash(body))
	mac := hmac.New(sha256.New, []byte(Key().Secret))
	mac.Write([]byte(algorithm + "\n" + hexHash([]byte(strings.Join(lines, "\n")))))
	return hex.EncodeToString(mac.Sum(nil))
}

func hexHash(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// digest is a number that looks random but is the same in every run.
func digest(text string) uint64 {
	sum := sha256.Sum256([]byte(text))
	return binary.BigEndian.Uint64(sum[:])
}

// nonces remembers at least the last noncesKept.
type nonces struct {
	mu            sync.Mutex
	recent, older map[string]bool
}

const noncesKept = 10_000

func (n *nonces) fresh(nonce string) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.recent[nonce] || n.older[nonce] {
		return false
	}
	if n.recent == nil || len(n.recent) == noncesKept {
		n.older = n.recent
		n.recent = map[string]bool{}
	}
	n.recent[nonce] = true
	return true
}
