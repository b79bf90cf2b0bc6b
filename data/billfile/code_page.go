package billfile

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/alicost/alicost/data"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/simplifiedchinese"
)

// CheckEncoding refuses a name that Options.Encoding cannot take.
func CheckEncoding(name string) error {
	_, err := encodingNamed(name)
	return err
}

// encodingNamed returns nil for no name.
func encodingNamed(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	label := strings.ToLower(strings.TrimSpace(name))
	windowsNames := map[string]string{
		"cp874": "windows-874", "cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5",
	}
	label = cmp.Or(windowsNames[label], label)
	found, err := htmlindex.Get(label)
	if err != nil {
		found, err = ianaindex.IANA.Encoding(label)
	}
	if err != nil || found == nil || found == encoding.Replacement {
		return nil, data.Fail(data.BadInput, data.Say("There is no encoding %s.", strconv.Quote(name)),
			data.Say("Use a name such as %s.", "utf-8, gbk, big5, shift_jis, windows-1251, cp850"))
	}
	return found, nil
}

// guessCodePage tells Chinese, whose bytes come in pairs, from accented letters,
// which stand alone or inside a word. before is the byte before the text.
func guessCodePage(text []byte, before byte) encoding.Encoding {
	chinese, western := 0, 0
	for len(text) > 0 {
		run := 0
		for run < len(text) && text[run] >= utf8.RuneSelf {
			run++
		}
		switch {
		case run == 0:
			run = 1
		case isFourByteCode(text):
			run = 4
			chinese++
		case run == 1, run == 2 && len(text) > 2 && isLetter(before) && isLetter(text[2]):
			western++
		default:
			chinese += run / 2
		}
		before = text[run-1]
		text = text[run:]
	}
	if western > chinese {
		return charmap.Windows1252
	}
	return simplifiedchinese.GB18030
}

// isFourByteCode spots GB18030's form for what GBK lacks, such as ¥.
func isFourByteCode(text []byte) bool {
	return len(text) >= 4 && !isNotDigit(rune(text[1])) && text[2] >= utf8.RuneSelf && !isNotDigit(rune(text[3]))
}

func isLetter(b byte) bool { return b >= 'a' && b <= 'z' || b >= 'A' && b <= 'Z' }

// noteEncoding names a guess, unless a Chinese header has proved it right.
func (r *reading) noteEncoding(d *draft) {
	if d.decoder == nil || d.decoder.codePage == nil || d.decoder.named != nil || !isASCII(d.dialect) {
		return
	}
	name, _ := ianaindex.IANA.Name(d.decoder.codePage)
	r.notify(data.Say("%s is not UTF-8, and was read as %s. If its names look wrong, name its encoding with --encoding.",
		d.file, name))
}
