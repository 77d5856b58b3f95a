package diagnosis

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/format/netlist"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

var layer = artifact.Layer[*Cones]{
	Name:   "cones",
	Encode: func(c *Cones, w *wire.Writer) { wire.PutArray(w, c.dominator) },
	Decode: decodeCones,
}

func decodeCones(a *artifact.Artifact, r *wire.Reader) *Cones {
	c, n := &Cones{wire.Array[int32](r)}, a.Source.Netlist
	if r.Check(n != nil && len(c.dominator) == len(n.Gates), "number of gates") {
		for gate, d := range c.dominator {
			r.Check(d == noGate || gate < int(d) && int(d) <= len(n.Gates), "dominator")
		}
	}
	return c
}

// ConesOf returns the cones of an artifact, and adds them to it if it lacks
// them. It returns nil for a theory that is no netlist.
func ConesOf(ctx context.Context, a *artifact.Artifact) (*Cones, error) {
	if a.Source.Netlist == nil {
		return nil, nil
	}
	cones, exist, err := layer.Load(ctx, a)
	if !exist && err == nil {
		cones = newCones(a.Source)
		layer.Put(ctx, a, cones)
	}
	return cones, err
}

// Bytes returns the size of the cones.
func (c *Cones) Bytes() int64 { return 4 * int64(len(c.dominator)) }

// Verify checks the artifact's cones, if it has any, against its netlist.
func Verify(ctx context.Context, a *artifact.Artifact) error {
	cones, exist, err := layer.Load(ctx, a)
	if exist && !slices.Equal(cones.dominator, newCones(a.Source).dominator) {
		return errors.New("the cones are not those of the netlist")
	}
	return err
}

// Draw writes the picture of an artifact's netlist. If there are readings it
// shows them, and highlights the suspects.
func Draw(ctx context.Context, w io.Writer, a *artifact.Artifact, readings *logic.Condition) error {
	shares := map[int]float64{}
	if len(readings.Lits)+readings.Clauses.Len() > 0 {
		p := Problem{Theory: a.Source, Observations: []*logic.Condition{readings}}
		advice, err := p.Advise(ctx, Survey{}, nil)
		if err != nil {
			return err
		}
		if advice == nil {
			return errors.New("no faults explain the readings")
		}
		for _, s := range advice.Suspects {
			shares[s.Component] = s.Share
		}
	}
	return netlist.WriteDOT(w, a.Source, readings.Lits, shares)
}
