package modelstudio

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
)

// The keys that stand for what an ID does not name.
const (
	ConsoleKey    = "(console)"
	TrainingModel = "(training)"
)

// modelCall is what an instance ID says, in the order of ask.ModelDimensions.
type modelCall struct{ model, kind, key, workspace string }

// isModelStudio takes a product's key, which is its name in files that have no codes.
func isModelStudio(product string) bool {
	product = strings.ToLower(product)
	return product == "sfm" || product == "bailian" ||
		strings.Contains(product, "百炼") || strings.Contains(product, "model studio")
}

func isMarketplace(product string) bool {
	return strings.HasPrefix(strings.ToLower(product), "mpintl-")
}

func isWorkspace(text string) bool {
	return strings.HasPrefix(text, "llm-") || strings.HasPrefix(text, "ws-")
}

// readModelStudioID keeps an ID of an unknown shape whole, as the model.
func readModelStudioID(id string) modelCall {
	if job := strings.Split(id, "!"); len(job) == 3 && isWorkspace(job[0]) && !strings.Contains(id, ";") {
		return modelCall{model: TrainingModel, workspace: job[0]}
	}
	// The key or a billing type, then workspace, model and kind, then the channel, a flag or both.
	if parts := strings.Split(id, ";"); (len(parts) == 5 || len(parts) == 6) && isWorkspace(parts[1]) && parts[2] != "" {
		return modelCall{model: parts[2], kind: parts[3], key: apiKeyOf(parts[0]), workspace: parts[1]}
	}
	if call := readMarketplaceID(id); call.model != "" {
		return call
	}
	return modelCall{model: id}
}

// readMarketplaceID reads order;VENDOR/MODEL;key;workspace;region;channel;kind;sku.
// The Marketplace sells other things too, so any other shape is no model.
func readMarketplaceID(id string) modelCall {
	parts := strings.Split(id, ";")
	if len(parts) != 8 || !strings.Contains(parts[1], "/") || !isWorkspace(parts[3]) {
		return modelCall{}
	}
	return modelCall{model: parts[1], kind: parts[6], key: apiKeyOf(parts[2]), workspace: parts[3]}
}

func apiKeyOf(text string) string {
	switch {
	case text == "":
		return ConsoleKey
	case strings.Trim(text, "0123456789") != "":
		return "" // older bills have a billing type in its place
	}
	return text
}

// AddColumns adds the dimensions of Model Studio, which are empty in the rows of
// other products.
func AddColumns(t *data.Table) *data.Table {
	if t.Len() == 0 {
		return t
	}
	calls := []modelCall{{}}
	places := make([]uint32, t.Len())
	ids := t.Texts(data.InstanceID)
	read := func(isProduct func(string) bool, readID func(string) modelCall) {
		var products query.Filter
		for _, product := range query.Values(t, query.Product, t.Len()) {
			if isProduct(product.Key) {
				products = append(products, query.Exactly(query.Product, product.Key))
			}
		}
		placeOf := map[uint32]uint32{}
		for _, product := range products {
			for _, row := range query.All(t).Match(query.Filter{product}).Rows {
				id := ids.Code(int(row))
				if placeOf[id] == 0 {
					placeOf[id] = uint32(len(calls))
					calls = append(calls, readID(ids.Value(id)))
				}
				places[row] = placeOf[id]
			}
		}
	}
	read(isModelStudio, readModelStudioID)
	read(isMarketplace, readMarketplaceID)
	for i, d := range ask.ModelDimensions() {
		texts := make([]string, len(calls))
		for place, call := range calls {
			texts[place] = [...]string{call.model, call.kind, call.key, call.workspace}[i]
		}
		t = d.AddTo(t, detail.TextsAt(texts, places), nil)
	}
	return t
}

// Path returns the path along which rows open, with the steps of Model Studio
// where the filter holds to that product or to one model.
func Path(path []query.Dimension, filter query.Filter) []query.Dimension {
	at := slices.Index(path, query.Instance)
	product, _, _ := filter.Only(query.Product)
	model, isOneModel, _ := filter.Only(query.Model)
	switch {
	case at < 0 || ask.IsFixed(filter, query.Instance) || isOneModel && model == "":
		return path
	case isOneModel:
		return slices.Concat([]query.Dimension{query.TokenKind, query.APIKey}, path[at:])
	case isModelStudio(product):
		return slices.Concat(path[:at], []query.Dimension{query.Model}, path[at:])
	}
	return path
}
