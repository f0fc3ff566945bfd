package charset

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

func TestTextComesBack(t *testing.T) {
	const japaneseText = "id,name\n1,山田 太郎\n2,さくら髙橋①\n"
	cases := []struct {
		as    encoding.Encoding
		texts []string
	}{
		{unicode.UTF8, []string{japaneseText, strings.Repeat("あ", blockBytes)}},
		{unicode.UTF8BOM, []string{japaneseText}},
		{unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), []string{japaneseText}},
		{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), []string{japaneseText}},
		{japanese.ShiftJIS, []string{japaneseText, "1,土\n", "1,ﾔﾏﾀﾞ ﾀﾛｳ\n", "1,A棟\n2,佐倉市\n", strings.Repeat("1,a\n", blockBytes) + japaneseText}},
		{japanese.EUCJP, []string{"1,さくら ハイツ\n"}},
		{charmap.Windows1252, []string{"1,Müller\n", "1,Café René\n", "1,O’Neil’s\n", "1,Größe\n", "1,École\n", "temp °C\n", "1,5 €\n"}},
	}
	for _, c := range cases {
		for _, text := range c.texts {
			data, err := c.as.NewEncoder().Bytes([]byte(text))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(data); string(got) != text {
				t.Errorf("%v: %.30q comes back as %.30q, %v", c.as, text, got, err)
			}
		}
	}
}

func TestMixedTextIsRefusedByLine(t *testing.T) {
	_, err := Decode([]byte("name\nMüller\nRen\xe9\n"))
	if bad, ok := errors.AsType[*fault.Error](err); !ok || bad.Faults[0].Row != 3 {
		t.Errorf("got %v", err)
	}
}

func TestNamedEncodingYieldsToUnicode(t *testing.T) {
	for data, want := range map[string]string{"\xcc\xe8\xf0": "windows-1251", "Мир": "UTF-8"} {
		found, err := Detect(io.NewSectionReader(bytes.NewReader([]byte(data)), 0, int64(len(data))), "windows-1251")
		if err != nil || found.Name != want {
			t.Errorf("%q is taken as %s, %v", data, found.Name, err)
		}
	}
}
