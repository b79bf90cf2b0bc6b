package cli

import (
	"encoding/json"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data/demo"
)

// services stands for the API, which tells accounts apart by their keys. A profile's
// key ID is its name.
type services map[string]*demo.Server

func (s services) RoundTrip(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	for header, values := range r.Header {
		_, rest, _ := strings.Cut(values[0], "Credential=")
		if profile, _, _ := strings.Cut(rest, ","); s[profile] != nil {
			// The signature does not cover the key's ID.
			r.Header[header] = []string{strings.Replace(values[0], "="+profile+",", "="+demo.Key().ID+",", 1)}
			return s[profile].Transport().RoundTrip(r)
		}
	}
	return nil, os.ErrNotExist
}

// onGroup is on for several profiles, each with a service of its own.
func onGroup(t *testing.T, day int, group map[string]demo.Options, steps func(w *world)) {
	t.Helper()
	on(t, day, demo.Options{}, func(w *world) {
		w.addProfiles(group)
		steps(w)
	})
}

func (w *world) addProfiles(group map[string]demo.Options) {
	w.services = services{}
	var profiles []map[string]string
	for _, name := range slices.Sorted(maps.Keys(group)) {
		w.serve(name, group[name])
		profiles = append(profiles,
			map[string]string{"name": name, "mode": "AK", "access_key_id": name, "access_key_secret": demo.Key().Secret})
	}
	text, _ := json.Marshal(map[string]any{"profiles": profiles})
	if err := os.MkdirAll(filepath.Join(w.home, ".aliyun"), 0o700); err != nil {
		w.Fatal(err)
	}
	w.write(".aliyun/config.json", string(text))
}

// serve gives a profile a new service.
func (w *world) serve(profile string, service demo.Options) {
	if service.QPS == 0 {
		service.QPS = -1
	}
	w.services[profile] = demo.New(service)
}

func (w *world) transport() http.RoundTripper {
	if w.services != nil {
		return w.services
	}
	return w.server.Transport()
}

func (w *world) callCount() int {
	count := len(w.server.Calls())
	for _, server := range w.services {
		count += len(server.Calls())
	}
	return count
}
