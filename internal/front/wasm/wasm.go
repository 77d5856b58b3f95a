// Package wasm answers the server's requests from a bundle in memory, with no
// network, files or store. It is all that a build for js/wasm has to wrap.
package wasm

import (
	"bytes"
	"context"
	"errors"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/disk/bundle"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/small"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// A Theory is a loaded bundle. It answers one question after the other.
type Theory struct {
	host      *api.Host
	responder *api.Responder // which keeps what makes the next reply quick to write
	body      bytes.Buffer
	warnings  []string
}

// Load reads the bytes of a bundle.
func Load(ctx context.Context, data []byte) (*Theory, error) {
	a, err := bundle.Read(ctx, bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	t := &Theory{}
	t.host = &api.Host{Catalog: noOthers{}, OnWarning: func(message string) { t.warnings = append(t.warnings, message) }}
	t.responder = api.NewResponder(a, t.host, &t.body)
	return t, nil
}

// noOthers is the catalog of a bundle.
type noOthers struct{}

var errOneTheory = errors.New("a loaded bundle is the only theory here, and this query needs a second: ask the command or the server")

func (noOthers) Load(context.Context, string) (*artifact.Artifact, error) { return nil, errOneTheory }
func (noOthers) Save(context.Context, string, *source.Theory, bool) error { return errOneTheory }

// A Reply is what the server would send.
type Reply struct {
	Status   int // of HTTP
	Body     []byte
	Warnings []string
}

// The statuses. Package net/http is too large to link for their names.
const (
	statusOK         = 200
	statusBadRequest = 400
	statusNotFound   = 404
	statusDamaged    = 500
	statusLeftOut    = 501
)

// Ask answers the JSON body of a request to the named query. The reply holds until the next.
func (t *Theory) Ask(ctx context.Context, name string, body []byte) Reply {
	query := api.Lookup(name)
	if query == nil {
		if small.Build {
			panic(small.LeftOut{})
		}
		return Reply{Status: statusNotFound, Body: api.Refusal(api.UnknownQuery(name).Error())}
	}
	t.body.Reset()
	t.host.ForgetWarnings()
	t.warnings = nil
	_, err := t.responder.Respond(ctx, query, body)
	t.responder.Forget()
	_ = t.responder.Out.Flush() // a buffer cannot fail
	switch {
	case err == nil || limit.GaveUp(err): // and the answer says so
		return Reply{statusOK, t.body.Bytes(), t.warnings}
	case errors.Is(err, wire.ErrDamaged):
		return Reply{statusDamaged, api.Refusal(err.Error()), t.warnings}
	default:
		return Reply{statusBadRequest, api.Refusal(err.Error()), t.warnings}
	}
}

// OrLeftOut returns the reply of answer. If that needs what the small build leaves out,
// the status says so, and the theory must not be asked again.
func OrLeftOut(answer func() Reply) (reply Reply) {
	defer func() {
		switch cause := recover(); cause {
		case nil:
		case small.LeftOut{}:
			reply = Reply{Status: statusLeftOut, Body: api.Refusal("this needs the full engine")}
		default:
			panic(cause)
		}
	}()
	return answer()
}

// Refused is the reply to bytes that Load does not take.
func Refused(err error) Reply {
	return Reply{Status: statusBadRequest, Body: api.Refusal(err.Error())}
}
