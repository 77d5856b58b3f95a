package harness

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// D4Compile measures d4 compiling a file to a decision-DNNF. With the flag
// -keep, suites share these runs, which are the longest of all.
func (e *Env) D4Compile(ctx context.Context, f File, limit time.Duration) (o Outcome, err error) {
	kept := filepath.Join(cmp.Or(e.keep, e.Work), fmt.Sprintf("d4-%s-%v.json", filepath.Base(f.Path), limit))
	if data, err := os.ReadFile(kept); err == nil && json.Unmarshal(data, &o) == nil {
		return o, nil
	}
	d4 := e.Peer("d4")
	if d4 == "" {
		return o, errors.New("no d4")
	}
	path, err := e.Unpacked(f)
	if err != nil {
		return o, err
	}
	if o, err = (Process{Args: []string{d4, "-dDNNF", path}, Cap: limit}).Run(ctx); err != nil {
		return o, err
	}
	data, err := json.Marshal(o)
	return o, errors.Join(err, os.MkdirAll(filepath.Dir(kept), 0o777), os.WriteFile(kept, data, 0o644))
}
