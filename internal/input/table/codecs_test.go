package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"testing"

	"github.com/apache/arrow-go/v18/parquet/compress"
)

func codecOf(t *testing.T, kind compress.Compression) compress.Codec {
	t.Helper()
	codec, err := compress.GetCodec(kind)
	if err != nil {
		t.Fatal(err)
	}
	return codec
}

func TestAZstdPageUnpacksToNoMoreThanItsHeaderSays(t *testing.T) {
	codec, page := codecOf(t, compress.Codecs.Zstd), make([]byte, 1<<20)
	packed := codec.Encode(nil, page)
	if got, err := compress.Decode(codec, make([]byte, len(page)), packed); err != nil || !bytes.Equal(got, page) {
		t.Errorf("a sound page gave %d bytes and %v", len(got), err)
	}
	if _, err := compress.Decode(codec, make([]byte, len(page)), bytes.Repeat(packed, 5000)); !errors.Is(err, errPageSize) {
		t.Errorf("5 GB in a page of 1 MiB gave %v", err)
	}
}

func TestTheOlderLZ4(t *testing.T) {
	half := bytes.Repeat([]byte("2024-11-05"), 100)
	raw := codecOf(t, compress.Codecs.Lz4Raw)
	pack := func(page []byte) []byte { return raw.Encode(make([]byte, raw.CompressBound(int64(len(page)))), page) }
	block := pack(half)
	framed := slices.Concat(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(len(half))), uint32(len(block))), block)
	want := slices.Concat(half, half)
	for name, packed := range map[string][]byte{"Hadoop's frames": slices.Concat(framed, framed), "a bare block": pack(want)} {
		if got, err := compress.Decode(codecOf(t, compress.Codecs.Lz4), make([]byte, len(want)), packed); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s gave %d bytes and %v", name, len(got), err)
		}
	}
}
