package table

import (
	"encoding/binary"
	"errors"

	"github.com/apache/arrow-go/v18/parquet/compress"
)

// A Snappy block starts with its own unpacked size, which the library
// allocates unchecked: one damaged byte there would cost gigabytes.
func init() {
	if codec, err := compress.GetCodec(compress.Codecs.Snappy); err == nil {
		compress.RegisterCodec(compress.Codecs.Snappy, boundedSnappy{codec})
	}
}

type boundedSnappy struct{ compress.Codec }

// DecodeWithError refuses a block that claims more than its page's header and the limit on pages allow.
func (c boundedSnappy) DecodeWithError(dst, src []byte) ([]byte, error) {
	if size, _ := binary.Uvarint(src); size > uint64(max(len(dst), maxPageBytes)) {
		return nil, errors.New("a page is larger than its header says")
	}
	return compress.Decode(c.Codec, dst, src)
}
