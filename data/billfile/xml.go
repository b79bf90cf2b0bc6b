package billfile

import (
	"bytes"
	"errors"
	"html"
	"io"
	"unicode/utf8"
)

var errBadXML = errors.New("its XML is not well formed")

// xmlScanner walks the tags of a workbook's part, and makes sure that they nest.
// encoding/xml allocates for every token, and takes ten times as long.
type xmlScanner struct {
	file   string
	reader io.Reader

	buffer, unread []byte
	atEOF          bool
	open           []byte // the names of the open elements, end to end
	starts         []int  // of each in open
	closesItself   bool

	// The current tag, valid until the next.
	name, attributes []byte // the name has no prefix
	isEnd            bool
	text             []byte // before the tag, unescaped
}

func newXMLScanner(file string, reader io.Reader) *xmlScanner {
	return &xmlScanner{file: file, reader: reader, buffer: make([]byte, 64<<10)}
}

// each visits every start and end tag.
func (s *xmlScanner) each(visit func() error) error {
	for {
		err := s.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit()
		}
		if err != nil {
			return err
		}
	}
}

func (s *xmlScanner) next() error {
	s.text = s.text[:0]
	if s.closesItself {
		s.closesItself = false
		s.isEnd = true
		return nil
	}
	for {
		text, markup, err := s.nextMarkup()
		if err != nil {
			return err
		}
		s.text = appendUnescaped(s.text, text)
		if len(s.text) > maxLine {
			return tooLong(place{file: s.file})
		}
		if markup[1] != '!' && markup[1] != '?' {
			return s.readTag(markup[1 : len(markup)-1])
		}
		if raw, isData := bytes.CutPrefix(markup, []byte("<![CDATA[")); isData {
			s.text = append(s.text, bytes.TrimSuffix(raw, []byte("]]>"))...)
		}
	}
}

// nextMarkup returns what stands between the next < and its >, with both, and the text before it.
func (s *xmlScanner) nextMarkup() (text, markup []byte, err error) {
	for {
		start := bytes.IndexByte(s.unread, '<')
		if start >= 0 {
			if length := markupLength(s.unread[start:]); length > 0 {
				text = s.unread[:start]
				markup = s.unread[start : start+length]
				s.unread = s.unread[start+length:]
				return text, markup, nil
			}
		}
		switch {
		case s.atEOF && (start >= 0 || len(s.starts) > 0):
			return nil, nil, io.ErrUnexpectedEOF
		case s.atEOF:
			return nil, nil, io.EOF
		}
		if err := s.fill(); err != nil {
			return nil, nil, err
		}
	}
}

// markupLength returns 0 when the markup goes on past the text.
func markupLength(text []byte) int {
	through := func(end string) int {
		if at := bytes.Index(text, []byte(end)); at >= 0 {
			return at + len(end)
		}
		return 0
	}
	switch {
	case len(text) < 2 || text[1] != '!':
	case bytes.HasPrefix(text, []byte("<!--")):
		return through("-->")
	case bytes.HasPrefix(text, []byte("<![CDATA[")):
		return through("]]>")
	}
	var quote byte
	for at, b := range text {
		switch {
		case quote != 0 && b == quote:
			quote = 0
		case quote != 0:
		case b == '>':
			return at + 1
		case b == '"' || b == '\'':
			quote = b
		}
	}
	return 0
}

func (s *xmlScanner) fill() error {
	if len(s.unread) == len(s.buffer) {
		if len(s.buffer) >= maxLine {
			return tooLong(place{file: s.file})
		}
		s.buffer = make([]byte, 2*len(s.buffer))
	}
	var err error
	s.unread, s.atEOF, err = refill(s.buffer, s.unread, s.reader)
	return err
}

func (s *xmlScanner) readTag(tag []byte) error {
	tag, s.isEnd = bytes.CutPrefix(tag, []byte("/"))
	tag, s.closesItself = bytes.CutSuffix(tag, []byte("/"))
	length, local := 0, 0
	for ; length < len(tag) && tag[length] > ' '; length++ {
		if tag[length] == ':' {
			local = length + 1
		}
	}
	s.name = tag[local:length]
	s.attributes = tag[length:]
	const longestName = 1024
	depth := len(s.starts)
	switch {
	case length == 0 || length > longestName || s.isEnd && (s.closesItself || depth == 0):
		return errBadXML
	case s.isEnd:
		start := s.starts[depth-1]
		if !bytes.Equal(s.open[start:], tag[:length]) {
			return errBadXML
		}
		s.open = s.open[:start]
		s.starts = s.starts[:depth-1]
	case depth >= maxDepth:
		return tooDeep(s.file, maxDepth)
	case !s.closesItself:
		s.starts = append(s.starts, len(s.open))
		s.open = append(s.open, tag[:length]...)
	}
	return nil
}

// attribute returns a value of the current tag as it is written, or nil. The name may have any prefix.
func (s *xmlScanner) attribute(name string) []byte {
	for rest := s.attributes; ; {
		key, after, _ := bytes.Cut(rest, []byte("="))
		after = bytes.TrimSpace(after)
		if len(after) == 0 {
			return nil
		}
		var value []byte
		value, rest, _ = bytes.Cut(after[1:], after[:1])
		key = bytes.TrimSpace(key)
		if string(key[bytes.IndexByte(key, ':')+1:]) == name {
			return value
		}
	}
}

func (s *xmlScanner) attributeText(name string) string {
	return string(appendUnescaped(nil, s.attribute(name)))
}

func appendUnescaped(to, text []byte) []byte {
	if len(text) == 0 || bytes.IndexByte(text, '&') < 0 || !utf8.Valid(text) {
		return append(to, text...)
	}
	return append(to, html.UnescapeString(string(text))...)
}
