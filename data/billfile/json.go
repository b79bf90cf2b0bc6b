package billfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/jsonrow"
	"github.com/go-json-experiment/json/jsontext"
)

const jsonSpace = " \t\r\n"

var jsonStart = regexp.MustCompile(`^\x{feff}?\s*(\{\s*["}]|\[\s*[\[\]{])`)

// jsonFile walks replies that stand end to end or in an array, and bare rows
// such as jq prints.
type jsonFile struct {
	*reading
	origin
	bound      *tokenBound
	in         *jsontext.Decoder
	decoder    jsonrow.Decoder
	bare       reply // gathers the rows that are in no reply
	recognized bool  // some reply or row is of a known data set
	isEmbedded bool
	keys       map[string]jsonKey
	unknownIDs []string // keys that are not known, and may name an instance
	faults     faultCosts
	skipped    place // the first object that holds no row
}

// jsonKey is a member's name in whatever case an SDK gave it.
type jsonKey struct {
	folded          string
	field           data.Field
	mayNameInstance bool
}

func (j *jsonFile) key(name string) jsonKey {
	if key, seen := j.keys[name]; seen {
		return key
	}
	key := jsonKey{folded: foldName(name)}
	key.field = apiFields[key.folded]
	mapped, isMapped := j.mapping[key.folded]
	if isMapped {
		key.field = mapped.field
	}
	key.mayNameInstance = key.field == 0 && !isMapped && (instanceLike.MatchString(name) || !unusedKey.MatchString(key.folded))
	const mostKeys, longestKey = 1000, 200
	if len(j.keys) < mostKeys && len(name) <= longestKey {
		j.keys[name] = key
	}
	return key
}

// unusedKey matches the folded keys of the API's rows that no field holds.
var unusedKey = regexp.MustCompile(`currency|amount|tax|discount|deducted|transaction|status|account`)

// withName keeps a list of names short.
func withName(names []string, name string) []string {
	const most, longest = 20, 200
	if len(names) >= most || len(name) > longest || slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

func (j *jsonFile) fieldOfRow(name string) data.Field {
	key := j.key(name)
	if key.mayNameInstance {
		j.unknownIDs = withName(j.unknownIDs, name)
	}
	return key.field
}

func (r *reading) readJSON(from origin, text io.Reader) error {
	from.mark = pointMark
	j := &jsonFile{reading: r, origin: from, bound: &tokenBound{reader: text, at: place{from.file, 1}}}
	j.in = jsonrow.NewStream(j.bound)
	j.keys = map[string]jsonKey{}
	j.decoder.FieldOf = j.fieldOfRow
	j.decoder.KeepsOddText = true
	err := j.documents()
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return unreadable(j.place().String(), syntax.Err)
	}
	if err == nil && j.bare.Len() > 0 {
		err = j.finish(&j.bare)
	}
	if err == nil && !j.recognized {
		return errNotABill
	}
	j.noteFaults(j.faults)
	if err == nil && j.bare.strayLine > 0 {
		j.skipped = place{j.file, j.bare.strayLine}
	}
	if err == nil && j.skipped.line > 0 {
		j.notify(data.Say("Left out %s: no bill row was found in that object.", j.skipped.String()))
	}
	return err
}

func (j *jsonFile) documents() error {
	for {
		if j.in.PeekKind() != 0 {
			if err := j.document(); err != nil {
				return err
			}
			continue
		}
		// PowerShell begins each saved page with a mark.
		unread := j.in.UnreadBuffer()
		rest := bytes.TrimLeft(unread, jsonSpace)
		if len(rest) == 0 || rest[0] != byteOrderMark[0] {
			if _, err := j.in.ReadToken(); !errors.Is(err, io.EOF) {
				return err
			}
			return nil
		}
		j.bound.unread(rest)
		if _, err := io.CopyN(io.Discard, j.bound, int64(len(byteOrderMark))); err != nil {
			return err
		}
		j.in = jsonrow.NewStream(j.bound)
	}
}

// place is where the next value begins.
func (j *jsonFile) place() place {
	j.in.PeekKind()
	ahead := bytes.TrimLeft(j.in.UnreadBuffer(), jsonSpace+",:")
	return place{j.file, j.bound.at.line - countLines(ahead)}
}

// each calls visit for every element of the array, or member of the object, that comes next.
func (j *jsonFile) each(visit func() error) error {
	if j.in.StackDepth() >= maxDepth {
		return tooDeep(j.file, maxDepth)
	}
	if _, err := j.in.ReadToken(); err != nil {
		return err
	}
	for kind := j.in.PeekKind(); kind != ']' && kind != '}' && kind != 0; kind = j.in.PeekKind() {
		j.bound.sinceToken = 0
		if err := visit(); err != nil {
			return err
		}
	}
	_, err := j.in.ReadToken()
	return err
}

func (j *jsonFile) skip() error {
	if kind := j.in.PeekKind(); kind == '[' || kind == '{' {
		return j.each(j.skip)
	}
	return j.in.SkipValue()
}

func (j *jsonFile) document() error {
	j.bound.sinceToken = 0
	switch j.in.PeekKind() {
	case '[':
		return j.each(j.document)
	case '{':
	default:
		return j.skip()
	}
	found := &reply{at: j.place()}
	if err := j.members(found); err != nil {
		return err
	}
	if found.hasFailed() {
		cause := data.Say("%s is the saved reply of a call that failed, with the code %s.",
			found.at.String(), excerpt(found.code))
		return data.Fail(data.Incomplete, cause, data.Say("Run the command again, and save its output."))
	}
	isOnlyEnvelope := found.wrapsDocuments && len(found.scalars) == 0
	if !found.hasItems && !isOnlyEnvelope {
		// Totals, the balance and bare rows are objects of their own.
		into := found
		if !found.hasData {
			into = &j.bare
			for _, name := range found.unknownKeys {
				j.fieldOfRow(name)
			}
		}
		if err := j.addRow(into, found.asRow(), found.at); err != nil {
			return err
		}
	}
	return j.finish(found)
}

func (j *jsonFile) members(into *reply) error {
	return j.each(func() error {
		token, err := j.in.ReadToken()
		if err != nil {
			return err
		}
		name := token.String()
		key := j.key(name)
		into.hasItems = into.hasItems || key.folded == "items"
		switch kind := j.in.PeekKind(); {
		case key.field != 0 && key.field != data.Item:
		case kind == '[':
			return j.array(into, key.folded)
		case kind == '{':
			return j.object(into, key.folded)
		}
		if key.mayNameInstance {
			into.unknownKeys = withName(into.unknownKeys, name)
		}
		return j.scalar(into, key)
	})
}

func (j *jsonFile) array(into *reply, name string) error {
	switch name {
	case "items", "item":
		return j.each(func() error { return j.row(into) })
	case "periodcoverage":
		return j.each(func() error { return j.period(into) })
	}
	if isEnvelope(name) || name == "data" {
		into.wrapsDocuments = true
		return j.each(j.document)
	}
	return j.skip()
}

func (j *jsonFile) object(into *reply, name string) error {
	into.hasData = into.hasData || name == "data"
	switch {
	case name == "item":
		return j.row(into)
	case isEnvelope(name), name == "data", name == "items", name == "totalusage", name == "totalcoverage":
		return j.members(into)
	}
	return j.skip()
}

// isEnvelope knows the members in which SDKs and scripts keep a reply.
func isEnvelope(name string) bool {
	return name == "result" || strings.HasSuffix(name, "body") || strings.HasSuffix(name, "response")
}

// embedded reads a reply that its envelope holds as a string.
func (j *jsonFile) embedded(into *reply, text []byte) error {
	if j.isEmbedded {
		return nil
	}
	in, bound := j.in, j.bound
	j.bound = &tokenBound{reader: bytes.NewReader(bytes.Clone(text)), at: into.at}
	j.in = jsonrow.NewStream(j.bound)
	j.isEmbedded = true
	err := j.members(into)
	j.isEmbedded = false
	j.in, j.bound = in, bound
	return err
}

func (j *jsonFile) scalar(into *reply, key jsonKey) error {
	value, err := j.in.ReadValue()
	if err != nil {
		return err
	}
	text := j.decoder.Text(value)
	if isEnvelope(key.folded) && bytes.HasPrefix(text, []byte("{")) {
		return j.embedded(into, text)
	}
	into.set(key.folded, string(text))
	if key.field != 0 {
		if len(into.scalars) > maxLine {
			return tooLong(into.at)
		}
		into.scalars = append(into.scalars, ',')
		into.scalars = strconv.AppendQuote(into.scalars, key.folded)
		into.scalars = append(into.scalars, ':')
		into.scalars = append(into.scalars, value...)
	}
	return nil
}

// period notes the month of one point in a total's series, as the total names none.
func (j *jsonFile) period(into *reply) error {
	if j.in.PeekKind() != '{' {
		return j.skip()
	}
	var point reply
	err := j.members(&point)
	if month, notAMonth := data.ParseMonth(prefix(point.period, len("200601"))); notAMonth == nil {
		into.spansMonths = into.spansMonths || into.month != 0 && into.month != month
		into.month = month
	}
	return err
}

func (j *jsonFile) row(into *reply) error {
	at := j.place()
	if into.dataset != 0 {
		return j.decodeRow(into, j.in, at)
	}
	value, err := j.in.ReadValue()
	if err != nil {
		return err
	}
	if value.Kind() != '{' {
		value = jsontext.Value("{}")
	}
	return j.addRow(into, value, at)
}

// addRow takes a row as text. The first one decides the data set.
func (j *jsonFile) addRow(into *reply, row []byte, at place) error {
	if into.dataset == 0 {
		var trial data.Builder
		j.decoder.Required = 0
		if err := j.decoder.Row(jsonrow.NewStream(bytes.NewBuffer(row)), &trial); err != nil {
			return atRow(at, err)
		}
		has := trial.Table().Has
		into.dataset = classify(has)
		if into.dataset == 0 {
			inMonthsReply := into.hasItems && into.month != 0
			isCharge := has(data.ProductCode) && (has(data.SubscriptionType) || inMonthsReply)
			if isCharge || has(data.PretaxGrossAmount) {
				return missingAmount(at, data.PretaxAmount.String())
			}
			into.strayLine = cmp.Or(into.strayLine, at.line)
			return nil
		}
	}
	return j.decodeRow(into, jsonrow.NewStream(bytes.NewBuffer(row)), at)
}

func (j *jsonFile) decodeRow(into *reply, from *jsontext.Decoder, at place) error {
	into.beginRow()
	j.decoder.Required = into.dataset.Amount()
	if err := j.decoder.Row(from, &into.Builder); err != nil {
		return atRow(at, err)
	}
	into.endRow(at.line)
	return nil
}

// atRow adds the place to a complaint about a row.
func atRow(at place, err error) error {
	if complaint, ok := errors.AsType[*data.Error](err); ok && complaint.Kind == data.Incomplete {
		details := strings.Join(complaint.Cause.Values, " ")
		cause := data.Say("%s: the row has a missing or unreadable amount (%s).", at.String(), details)
		return data.Fail(data.Failed, cause, adviceOriginal())
	}
	return err
}

func (j *jsonFile) finish(found *reply) error {
	switch {
	case found.strayLine > 0 && found.Len() > 0:
		return missingAmount(place{j.file, found.strayLine}, found.dataset.Amount().String())
	case found.strayLine > 0 && found.hasItems && j.recognized:
		return missingAmount(place{j.file, found.strayLine}, data.PretaxAmount.String())
	case found.Len() == 0 && (found.strayLine > 0 || !found.hasItems):
		if found.strayLine > 0 {
			j.skipped = cmp.Or(j.skipped, place{j.file, found.strayLine})
		}
		return nil
	case found.spansMonths:
		j.recognized = true
		j.notify(data.Say("Left out %s: its total covers more than one month.", found.at.String()))
		return nil
	}
	j.recognized = true
	from := j.origin
	from.month = found.month
	from.account = found.account
	from.dialect = foldName(data.PretaxAmount.String())
	var table *data.Table
	if found.Len() > 0 {
		rows := found.draft(from)
		rows.findBlanks()
		if err := j.complete(rows); err != nil {
			return err
		}
		j.faults.add(rows)
		table = rows.table()
		isCost := holdsPayableAmount(found.dataset) || found.dataset == data.Amortized
		if isCost && !rows.hasValues(data.InstanceID) && len(j.unknownIDs) > 0 {
			from.unread = unreadColumns{all: strings.Join(j.unknownIDs, ","), id: j.unknownIDs[0]}
			j.notify(ignoredInstance(j.file, j.unknownIDs))
		}
	}
	j.addReply(from.facts, found, table)
	return nil
}
