package table

import (
	"encoding/binary"
	"errors"
	"sync"

	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/klauspost/compress/zstd"

	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	unknownCodec notice.Kind = "input_unknown_codec"
	otherCodec   notice.Kind = "input_other_codec"
)

// Snappy and Zstd blocks state their own unpacked size, which the library
// allocates unchecked: one damaged byte there would cost gigabytes. It also
// lacks the older LZ4, which Spark and Hive still write.
func init() {
	wrap := func(kind, like compress.Compression, decode func(compress.Codec, []byte, []byte) ([]byte, error)) {
		if codec, err := compress.GetCodec(like); err == nil {
			compress.RegisterCodec(kind, decoding{codec, decode})
		}
	}
	wrap(compress.Codecs.Snappy, compress.Codecs.Snappy, boundedSnappy)
	wrap(compress.Codecs.Zstd, compress.Codecs.Zstd, boundedZstd)
	wrap(compress.Codecs.Lz4, compress.Codecs.Lz4Raw, hadoopLZ4)
}

// decoding is one of the library's codecs with another way to decode.
type decoding struct {
	compress.Codec
	decode func(codec compress.Codec, dst, src []byte) ([]byte, error)
}

// DecodeWithError implements compress.ErrorCodec.
func (d decoding) DecodeWithError(dst, src []byte) ([]byte, error) {
	return d.decode(d.Codec, dst, src)
}

var errPageSize = errors.New("a page is larger than its header says")

func boundedSnappy(codec compress.Codec, dst, src []byte) ([]byte, error) {
	if size, _ := binary.Uvarint(src); size > uint64(max(len(dst), maxPageBytes)) {
		return nil, errPageSize
	}
	return compress.Decode(codec, dst, src)
}

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true))
})

// boundedZstd unpacks no more than dst has room for, which is what the page's header says.
func boundedZstd(_ compress.Codec, dst, src []byte) ([]byte, error) {
	decoder, err := zstdDecoder()
	if err != nil {
		return nil, err
	}
	page, err := decoder.DecodeAll(src, dst[:0])
	if errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return nil, errPageSize
	}
	return page, err
}

// hadoopLZ4 reads blocks that each follow their unpacked and packed size. Some writers put one bare block.
func hadoopLZ4(raw compress.Codec, dst, src []byte) ([]byte, error) {
	const sizesBytes = 8
	rest, done := src, 0
	for len(rest) >= sizesBytes {
		unpacked, packed := int(binary.BigEndian.Uint32(rest)), int(binary.BigEndian.Uint32(rest[4:]))
		if packed > len(rest)-sizesBytes || unpacked > len(dst)-done {
			break
		}
		block, err := compress.Decode(raw, dst[done:done+unpacked], rest[sizesBytes:][:packed])
		if err != nil || len(block) != unpacked {
			break
		}
		rest, done = rest[sizesBytes+packed:], done+unpacked
	}
	if len(rest) == 0 {
		return dst[:done], nil
	}
	return compress.Decode(raw, dst, src)
}

// checkCodec names a codec that cannot be read, so that a sound file is not called damaged.
func checkCodec(group *file.RowGroupReader, column int) error {
	chunk, err := group.MetaData().ColumnChunk(column)
	if err != nil {
		return err
	}
	if _, err := compress.GetCodec(chunk.Compression()); err != nil {
		return refuse(0, unknownCodec.With(notice.Fields{"codec": chunk.Compression().String()}), otherCodec.With(nil))
	}
	return nil
}
