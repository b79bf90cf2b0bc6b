package billfile

import (
	"strconv"

	"github.com/alicost/alicost/data"
)

// columnMapping is what the user says that headers mean, under their folded names.
type columnMapping map[string]meaning

// CheckField refuses a value that Options.Columns cannot take. It takes a
// field's name in the API or in an export, "LineID" and "ignore".
func CheckField(name string) error {
	_, err := meaningOfField(name)
	return err
}

func meaningOfField(name string) (meaning, error) {
	known, ok := meanings[foldName(name)]
	switch foldName(name) {
	case "ignore":
		return meaning{ignored: true}, nil
	case "lineid":
		ok = true
	}
	if !ok {
		return meaning{}, data.Fail(data.BadInput, data.Say("There is no field %s.", strconv.Quote(name)),
			data.Say("Use a name such as %s.", "PretaxAmount, BillingCycle, BillingDate, InstanceID, LineID, ignore"))
	}
	known.rank = mappedRank
	return known, nil
}

// mappedRank comes before any name that is built in.
const mappedRank = -1

func (m meaning) isMapped() bool { return m.rank == mappedRank }

func newColumnMapping(fields map[string]string) (columnMapping, error) {
	mapping := columnMapping{}
	for header, field := range fields {
		known, err := meaningOfField(field)
		if err != nil {
			return nil, err
		}
		mapping[foldName(header)] = known
	}
	return mapping, nil
}

func (m columnMapping) meaningOf(header string) (meaning, bool) {
	if known, ok := m[foldName(header)]; ok {
		return known, true
	}
	return meaningOf(header)
}

// mappingExample maps the first of the headers. It is TOML that fits on one line.
func mappingExample(headers []string, f data.Field) string {
	header := "HEADER"
	if len(headers) > 0 {
		header = headers[0]
	}
	return "columns." + strconv.Quote(header) + " = " + strconv.Quote(f.String())
}

func adviceMapping(headers []string, f data.Field) data.Phrase {
	return data.Say("Say which column holds what at the top of the configuration file, as in: %s", mappingExample(headers, f))
}
