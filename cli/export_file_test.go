package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/alicost/alicost/data"
)

// exported is a FOCUS file as another program would read it. A null is "".
type exported struct {
	outcome
	path   string
	header []string
	rows   []record
}

// export runs the command, and holds the file to the rules of the format.
func (w *world) export(flags, name string) exported {
	w.Helper()
	e := exported{path: filepath.Join(w.home, name)}
	e.outcome = w.run("export --force --output " + e.path + " " + flags).exits(0)
	content, err := os.ReadFile(e.path)
	if err != nil {
		w.Fatal(err)
	}
	read := readCSV
	if strings.HasSuffix(name, ".parquet") {
		read = readParquet
	}
	lines, err := read(content)
	if err != nil {
		w.Fatal(err)
	}
	e.header = lines[0]
	for _, line := range lines[1:] {
		row := record{}
		for i, name := range e.header {
			row[name] = line[i]
		}
		e.rows = append(e.rows, row)
	}
	e.keepsTheRules()
	return e
}

func readCSV(content []byte) ([][]string, error) {
	return csv.NewReader(bytes.NewReader(content)).ReadAll()
}

func readParquet(content []byte) ([][]string, error) {
	reader := parquet.NewReader(bytes.NewReader(content))
	lines := [][]string{nil}
	for _, field := range reader.Schema().Fields() {
		lines[0] = append(lines[0], field.Name())
	}
	rows := make([]parquet.Row, 1)
	for {
		n, err := reader.ReadRows(rows)
		for _, row := range rows[:n] {
			var line []string
			for _, value := range row {
				line = append(line, parquetText(value))
			}
			lines = append(lines, line)
		}
		if errors.Is(err, io.EOF) {
			return lines, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

func parquetText(value parquet.Value) string {
	switch {
	case value.IsNull():
		return ""
	case value.Kind() == parquet.Int64:
		return time.UnixMilli(value.Int64()).UTC().Format(time.RFC3339)
	case value.Kind() == parquet.FixedLenByteArray:
		units := new(big.Int).SetBytes(value.ByteArray())
		if units.Bit(127) == 1 {
			units.Sub(units, new(big.Int).Lsh(big.NewInt(1), 128))
		}
		return data.MustMoney(new(big.Rat).SetFrac(units, big.NewInt(1e10)).FloatString(10)).String()
	case len(value.ByteArray()) == 0:
		return "an empty string instead of a null"
	}
	return string(value.ByteArray())
}

// sums holds amounts by currency and product.
type sums map[string]data.Money

func (s sums) add(currency, product string, amount data.Money) {
	key := currency + " " + product
	s[key] = s[key].Add(amount)
	if s[key].IsZero() {
		delete(s, key)
	}
}

// sum adds up a column over the rows of some kinds, or of all.
func (e exported) sum(column string, kinds ...string) sums {
	all := sums{}
	for _, row := range e.rows {
		if len(kinds) == 0 || slices.Contains(kinds, row["x_RowKind"]) {
			all.add(row["BillingCurrency"], row["x_ProductCode"], row.money(column))
		}
	}
	return all
}

func (e exported) warnings() int { return strings.Count(e.stderr, "\n") }

var (
	plainNumber = regexp.MustCompile(`^-?[0-9]+(\.[0-9]+)?$`)
	utcTime     = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$`)
	ownColumn   = regexp.MustCompile(`^x_[A-Z][A-Za-z]+$`)
)

func (e exported) keepsTheRules() {
	e.t.Helper()
	for _, name := range e.header[slices.Index(e.header, "x_BillingMonth"):] {
		if !ownColumn.MatchString(name) {
			e.t.Errorf("%s comes after alicost's own columns", name)
		}
	}
	categories := map[string]string{}
	for _, row := range e.rows {
		rules := rulesOfValues(row)
		rules = append(rules, rulesOfCategories(row)...)
		known, isKnown := categories[row["ServiceName"]]
		rules = append(rules, rule{"a service has one category", !isKnown || known == row["ServiceCategory"]})
		categories[row["ServiceName"]] = row["ServiceCategory"]
		if at := slices.IndexFunc(rules, func(r rule) bool { return !r.holds }); at >= 0 {
			e.t.Fatalf("%s: want that %s, of %.2000s", e.line, rules[at].text, row)
		}
	}
}

type rule struct {
	text  string
	holds bool
}

func rulesOfValues(row record) []rule {
	var rules []rule
	for _, name := range []string{"BilledCost", "EffectiveCost", "ListCost", "ContractedCost"} {
		rules = append(rules, rule{name + " is a plain number", plainNumber.MatchString(row[name])})
	}
	for _, name := range []string{"BillingPeriod", "ChargePeriod"} {
		start, end := row[name+"Start"], row[name+"End"]
		isUTC := utcTime.MatchString(start) && utcTime.MatchString(end)
		rules = append(rules, rule{name + " runs forwards in UTC", isUTC && start < end})
	}
	for _, name := range []string{
		"BillingAccountId", "BillingAccountName", "BillingCurrency", "ChargeDescription",
		"InvoiceIssuerName", "ProviderName", "PublisherName", "ServiceName", "ServiceCategory",
	} {
		rules = append(rules, rule{name + " is not null", row[name] != ""})
	}
	for one, other := range map[string]string{
		"SubAccountId": "SubAccountName", "RegionId": "RegionName", "ResourceId": "ResourceType",
		"PricingQuantity": "PricingUnit", "ConsumedQuantity": "ConsumedUnit",
	} {
		rules = append(rules, rule{one + " and " + other + " are null together", (row[one] == "") == (row[other] == "")})
	}
	var tags map[string]any
	return append(rules,
		rule{"only a resource has a name", row["ResourceId"] != "" || row["ResourceName"] == ""},
		rule{"tags are an object", row["Tags"] == "" || json.Unmarshal([]byte(row["Tags"]), &tags) == nil && len(tags) > 0})
}

func rulesOfCategories(row record) []rule {
	isUsage := row["ChargeCategory"] == "Usage"
	isPurchase := row["ChargeCategory"] == "Purchase"
	frequency := row["ChargeFrequency"]
	isAmortized := row["x_EffectiveCostBasis"] == "amortized"
	return []rule{
		{"the category is known", isUsage || isPurchase || row["ChargeCategory"] == "Adjustment"},
		{"the frequency is known", slices.Contains([]string{"One-Time", "Recurring", "Usage-Based"}, frequency)},
		{"a purchase is not usage-based", !isPurchase || frequency != "Usage-Based"},
		{"an amortized purchase has no effective cost", !isPurchase || !isAmortized || row["EffectiveCost"] == "0"},
		{"usage and purchases have a quantity", (isUsage || isPurchase) == (row["PricingQuantity"] != "")},
		{"usage alone is consumed", isUsage == (row["ConsumedQuantity"] != "")},
	}
}
