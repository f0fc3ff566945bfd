package parsed

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"path"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/platform/spare"
	"github.com/lpgplan/lpgplan/internal/platform/version"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Folder is where the blocks stand in the output store. It may be removed at any time.
const Folder = "parsed"

// Limits bound what a cache keeps.
type Limits struct {
	// LeastPartBytes is the size below which a part is parsed sooner than it is fetched.
	LeastPartBytes int64
	// MostBytes is the size of all blocks together. The parts beyond it are parsed each time.
	MostBytes int64
}

// UsualLimits hold some 400 million readings.
var UsualLimits = Limits{LeastPartBytes: 64 << 10, MostBytes: 4 << 30}

// Cache is one run's use of the stored blocks. It only saves time: a block that is
// missing, damaged or cannot be stored is parsed, and fails nothing. A nil Cache parses all.
type Cache struct {
	out    store.Store
	writes bool
	limits Limits
	build  func() string

	mu        sync.Mutex
	stored    map[string]bool // the blocks that were there at the start
	kept      map[string]bool // those that this run has use for
	keptBytes int64
	counts    Counts
}

// Counts says how many rows a run took from stored blocks, and how many it parsed into blocks.
type Counts struct{ Reused, Parsed int }

// Open returns the cache in out. Unless it writes, it leaves the store as it is.
func Open(ctx context.Context, out store.Store, writes bool, limits Limits) *Cache {
	c := &Cache{out: out, writes: writes, limits: limits, build: version.Build, stored: map[string]bool{}, kept: map[string]bool{}}
	entries, _ := out.List(ctx, Folder) // what cannot be listed is parsed
	for _, e := range entries {
		c.stored[e.Name] = true
	}
	return c
}

func blockKey(name string) string { return path.Join(Folder, name, "block") }

// Block returns the rows of a part. It may be called for several parts at once.
func (c *Cache) Block(ctx context.Context, part table.Part, layout Layout) (*Block, error) {
	if c == nil || part.Bytes < c.limits.LeastPartBytes {
		return c.parse(part, layout)
	}
	name, err := c.nameOf(part, layout)
	if err != nil {
		return nil, err
	}
	if b := c.fetch(ctx, name, layout); b != nil {
		return b, nil
	}
	b, err := c.parse(part, layout)
	if err != nil || !c.writes {
		return b, err
	}
	// A file that is rewritten while it is read must not leave its new rows under its old name.
	if now, err := c.nameOf(part, layout); err != nil || now != name {
		return b, err
	}
	if data := b.encode(name); c.keep(name, len(data)) {
		_ = store.PutBytes(ctx, c.out, blockKey(name), data) // the next run then parses it again
	}
	return b, nil
}

func (c *Cache) nameOf(part table.Part, layout Layout) (string, error) {
	digest, err := part.Digest()
	sum := sha256.Sum256(fmt.Appendln(nil, c.build(), digest, layout))
	return fmt.Sprintf("%x", sum[:16]), err
}

func (c *Cache) parse(part table.Part, layout Layout) (*Block, error) {
	b, err := Parse(part, layout)
	if c != nil && err == nil {
		c.count(&c.counts.Parsed, b)
	}
	return b, err
}

// fetch returns a stored block, or nil.
func (c *Cache) fetch(ctx context.Context, name string, layout Layout) *Block {
	if !c.stored[name] {
		return nil
	}
	data, err := c.read(ctx, name)
	if err != nil {
		return nil
	}
	defer spareBytes.Return(data)
	b, err := decode(name, data, layout)
	if err != nil {
		return nil
	}
	c.keep(name, len(data))
	c.count(&c.counts.Reused, b)
	return b
}

var spareBytes spare.Slices[byte]

func (c *Cache) read(ctx context.Context, name string) ([]byte, error) {
	const mostBlockBytes = 256 << 20
	file, err := c.out.Open(ctx, blockKey(name))
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil || size > mostBlockBytes {
		return nil, errDamaged
	}
	data := spareBytes.Take(int(size))[:size]
	_, err = io.ReadFull(io.NewSectionReader(file, 0, size), data)
	return data, err
}

func (c *Cache) count(rows *int, b *Block) {
	c.mu.Lock()
	defer c.mu.Unlock()
	*rows += len(b.Rows)
}

// keep reports whether there is room for a block, and spares it from pruning if so.
func (c *Cache) keep(name string, bytes int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.kept[name] && c.keptBytes+int64(bytes) <= c.limits.MostBytes {
		c.kept[name] = true
		c.keptBytes += int64(bytes)
	}
	return c.kept[name]
}

// Counts returns the rows so far.
func (c *Cache) Counts() Counts {
	if c == nil {
		return Counts{}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.counts
}

// Prune removes the blocks that this run had no use for, so that the cache holds
// one input and no more. What cannot be removed is tried again by the next run.
func (c *Cache) Prune(ctx context.Context) {
	if c == nil || !c.writes {
		return
	}
	const removalsAtOnce = 8
	var removals errgroup.Group
	removals.SetLimit(removalsAtOnce)
	for name := range c.stored {
		if !c.kept[name] {
			removals.Go(func() error { return c.out.Remove(ctx, path.Join(Folder, name)) })
		}
	}
	_ = removals.Wait()
}
