package config

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/alicost/alicost/data"
)

// asUTF8 decodes what Notepad and PowerShell save: UTF-16, and GBK on Chinese Windows.
func asUTF8(path string, text []byte) ([]byte, error) {
	from := encoding.Nop
	switch {
	case bytes.HasPrefix(text, []byte("\xff\xfe")), bytes.HasPrefix(text, []byte("\xfe\xff")), bytes.IndexByte(text, 0) == 1:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.IndexByte(text, 0) == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case !utf8.Valid(text) && mayBeChinese(text):
		from = simplifiedchinese.GB18030
	}
	decoded, err := from.NewDecoder().Bytes(text)
	// A decoder leaves U+FFFD where the bytes made no sense to it.
	fault := bytes.IndexFunc(decoded, func(char rune) bool { return char == 0 || char == utf8.RuneError })
	if err == nil && (fault < 0 || utf8.Valid(text) && bytes.IndexByte(text, 0) < 0) {
		return decoded, nil
	}
	line := 1 + bytes.Count(decoded[:max(fault, 0)], []byte("\n"))
	cause := data.Say("%s: this is not text in UTF-8, UTF-16 or GBK.", place(path, line))
	return nil, data.Fail(data.BadInput, cause, data.Say("Save the file as UTF-8."))
}

// mayBeChinese rules out a Western code page, whose accented letters mostly
// stand alone and would pair with the next letter.
func mayBeChinese(text []byte) bool {
	paired, alone := 0, 0
	for at := 0; at < len(text); at++ {
		switch {
		case text[at] < utf8.RuneSelf:
		case at+1 < len(text) && text[at+1] >= utf8.RuneSelf:
			paired++
			at++
		default:
			alone++
		}
	}
	return paired > alone
}
