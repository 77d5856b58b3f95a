package catalog

import (
	"context"
	"fmt"

	"github.com/resolvent-kc/resolvent/internal/disk/storage"
	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// leastKeptOptions is the size below which a tree is parsed as fast as it is loaded.
const leastKeptOptions = 1000

// parsedMark ends the name under which the store keeps a tree that is only parsed.
const parsedMark = flagMark + "parsed"

// loadParsed returns a tree without its clauses. Like loadFile, it uses the store as a cache.
func (c *Catalog) loadParsed(ctx context.Context, top string, r Request) (*source.Theory, error) {
	path := pathOf(top)
	name, keeps := r.cacheName(path)+parsedMark, path != "" && !r.runShell && c.store != nil
	if keeps {
		if t := c.keptTree(ctx, name); t != nil {
			return t, nil
		}
	}
	r.reading.Unencoded = true
	t, origin, err := c.readWithOrigin(ctx, top, r)
	if err != nil || !keeps || !t.Language().Defaults || t.NumVariables() < leastKeptOptions {
		return t, err
	}
	if err := c.keepTree(ctx, name, t, origin); err != nil && ctx.Err() == nil {
		c.host.Warn(fmt.Sprintf("%s was parsed, but not stored: %v", top, err))
	}
	return t, ctx.Err()
}

func (c *Catalog) keepTree(ctx context.Context, name string, t *source.Theory, origin storage.Origin) error {
	packed, err := read.PackTree(t)
	if err != nil {
		return err
	}
	a, err := c.build(ctx, packed, defaultRequest())
	if err != nil {
		return err
	}
	return c.save(ctx, name, a, origin, false)
}

// keptTree returns nil if the store lacks the tree, or if it is stale or damaged.
func (c *Catalog) keptTree(ctx context.Context, name string) *source.Theory {
	a, entry, err := c.store.Load(ctx, name)
	if err != nil {
		return nil
	}
	// Asking for every file again takes about as long as linking the tree.
	current := make(chan bool, 1)
	go func() { current <- source.Current(entry.Origin.Inputs) }()
	t, err := read.UnpackTree(a.Source)
	if !<-current || err != nil {
		return nil
	}
	c.warnAgain(entry.Origin)
	return t
}
