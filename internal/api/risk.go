package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source/reliability"
	"github.com/resolvent-kc/resolvent/internal/task/diagnosis"
	"github.com/resolvent-kc/resolvent/internal/task/risk"
)

var _ = isSmall || declare(Define(Query{
	Name: "risk", Group: Diagnosing, Takes: Assumed, Effort: Reading,
	Summary: "Find the exact probability of a failure",
	Help: "The theory is an Open-PSA fault tree, or a rules file that declares its components and its top\n" +
		"event, which is the failure. On any other theory, --event names the failure, and --priors lists the\n" +
		"basic events, the faults that can lead to it. The answer is the probability given the assumptions,\n" +
		"or no if those cannot hold. Where an exact answer is out of reach, --tolerance accepts proved\n" +
		"bounds. If time runs out, the answer is unknown, followed by any bounds proved so far.\n\n" +
		"risk tells how likely the failure is, and cutsets which combinations of faults cause it. diagnose\n" +
		"works back from what you observed to what is broken.",
	Example: "resolvent risk plant.xml --importance\nresolvent risk plant.xml pump1 --mission-time 24\n" +
		"resolvent risk plant.rules --event trip --priors faults.csv",
}, riskRequest{hazard: usualHazard}, assess))

// A hazard is an event, and what may bring it about.
type hazard struct {
	Event        string            `help:"ask about this {FORMULA}, and not the top event"`
	Priors       string            `help:"a {FILE} of basic events and their probabilities, which come before the theory's own"`
	DefaultPrior Optional[float64] `help:"the probability {P} of each basic event that has none"`
	mission
}

type mission struct {
	MissionTime float64 `help:"the {HOURS} at which failure laws are evaluated"`
}

var usualHazard = hazard{mission: mission{reliability.DefaultMissionTime}}

// problem has no priors if some are missing, and then returns an error beside it.
func (h *hazard) problem(ctx context.Context, q *Question) (p *risk.Problem, missing, err error) {
	q.Engine = circuitEngine
	event, err := h.event(ctx, q)
	if err != nil {
		return nil, nil, err
	}
	t, priors, err := readPriors(ctx, q, h.Priors, h.MissionTime)
	if err == nil && len(t.Healthy) == 0 {
		err = errors.New("the theory has no basic events: list them with --priors, or declare its components")
	}
	if err == nil && h.DefaultPrior.Given {
		_, err = fillPriors(priors, h.DefaultPrior.Value)
	}
	if err != nil {
		return nil, nil, err
	}
	if i := slices.IndexFunc(priors, math.IsNaN); i >= 0 {
		priors, missing = nil, fmt.Errorf("%s has no probability; give it one with --priors or --default-prior", diagnosis.Name(t, i))
	}
	return q.Risk(t, event, priors), missing, nil
}

func (h *hazard) event(ctx context.Context, q *Question) (formula.Formula, error) {
	if h.Event == "" {
		return q.topEvent()
	}
	parts, err := q.parseFormulas(ctx, h.Event)
	if err == nil && len(parts) == 0 {
		err = errors.New("there is no formula")
	}
	if err != nil {
		return formula.Formula{}, fmt.Errorf("--event: %w", err)
	}
	return formula.And(parts...), nil
}

// topEvent returns the one top event of the theory.
func (q *Question) topEvent() (top formula.Formula, err error) {
	const mostNamed = 20
	model, err := reliability.Of(q.Theory)
	switch {
	case err != nil:
		return top, err
	case len(model.Tops) == 0:
		return top, errors.New("the theory has no top event: name the event with --event")
	case len(model.Tops) == 1:
		return formula.FromLit(model.Tops[0]), nil
	}
	var names []string
	for _, l := range model.Tops[:min(len(model.Tops), mostNamed)] {
		names = append(names, q.Text(formula.FromLit(l)))
	}
	if len(model.Tops) > mostNamed {
		names = append(names, "...")
	}
	return top, fmt.Errorf("the theory has %d top events (%s): name the event with --event", len(model.Tops), strings.Join(names, ", "))
}

// spellOpen says which faults leave an event open.
func spellOpen(p *risk.Problem, open *risk.OpenError) string {
	faults := "with no fault"
	if len(open.Faults) > 0 {
		faults = "with just a fault in " + strings.Join(diagnosis.Names(p.Theory, open.Faults), " and ")
	}
	return fmt.Sprintf("%v: %s it may hold or not", open, faults)
}

type riskRequest struct {
	hazard
	Importance bool    `help:"also tell how much each basic event matters"`
	Tolerance  float64 `help:"accept proved bounds whose upper is at most 1+{E} times the lower"`
}

type riskReply struct {
	Probability string `json:"probability,omitzero" doc:"in decimal, since it may be too small for a JSON number; if that is not exact, lower"`
	*Bounds
	Events []Importance `json:"events,omitzero" doc:"under --importance: those that are not assumed, the most critical first"`
	*Cause
}

// An Importance says how much a basic event matters. A measure that has no meaning is left out.
type Importance struct {
	Name             logic.Var `json:"name"`
	Probability      string    `json:"probability" doc:"its prior"`
	Posterior        string    `json:"posterior,omitzero" doc:"its probability, given the event"`
	Birnbaum         string    `json:"birnbaum,omitzero" doc:"the event's probability with it, less that without"`
	Criticality      string    `json:"criticality,omitzero" doc:"the part of the event's probability that goes with it"`
	AchievementWorth string    `json:"achievement_worth,omitzero" doc:"the event's probability with it, over that as it is"`
	ReductionWorth   string    `json:"reduction_worth,omitzero" doc:"the event's probability as it is, over that without it; may be Infinity"`
}

func assess(ctx context.Context, q *Question, r *riskRequest, reply *riskReply) (logic.Verdict, error) {
	p, missing, err := r.problem(ctx, q)
	if err = cmp.Or(err, missing, ask.CheckTolerance(r.Tolerance)); err != nil {
		return logic.Unknown, err
	}
	if r.Importance && r.Tolerance > 0 {
		return logic.Unknown, errors.New("--importance is exact, and takes no --tolerance")
	}
	if r.Importance {
		err = reply.rank(ctx, q, p)
	} else {
		limit.MustFinish(ctx) // to write the bounds so far
		exact, proved, failure := p.Probability(ctx, r.Tolerance)
		reply.Probability, reply.Bounds, err = q.spellNumber(exact, 10), q.Bounds(proved), failure
	}
	switch open, isOpen := errors.AsType[*risk.OpenError](err); {
	case isOpen && r.Importance:
		return logic.Unknown, errors.New(spellOpen(p, open))
	case isOpen:
		q.Warn(spellOpen(p, open) + ", so the bounds are the probabilities that it must and that it may")
		return logic.Unknown, nil
	case errors.Is(err, risk.ErrImpossible):
		q.Warn(err.Error())
		return q.impossible(ctx, &reply.Cause)
	case err == nil && reply.Bounds != nil:
		reply.Probability = reply.Lower
	}
	return logic.Yes, err
}

// impossible answers no and, under --explain, says why if the assumptions have no model.
func (q *Question) impossible(ctx context.Context, cause **Cause) (logic.Verdict, error) {
	if !q.Explain {
		return logic.No, nil
	}
	if v, err := q.Consistent(ctx); v != logic.No {
		return logic.No, err
	}
	return q.noModel(ctx, cause, nil)
}

func (r *riskReply) rank(ctx context.Context, q *Question, p *risk.Problem) error {
	probability, all, err := p.Importances(ctx)
	if err != nil {
		return err
	}
	r.Probability, r.Events = q.spellNumber(probability, 10), []Importance{}
	for _, m := range risk.Ranked(all) {
		spell := func(x *big.Float) string { return q.spellNumber(x, 4) }
		r.Events = append(r.Events, Importance{
			diagnosis.Var(p.Theory, m.Component), spell(big.NewFloat(p.Priors[m.Component])),
			spell(m.Posterior), spell(m.Birnbaum), spell(m.Criticality), spell(m.AchievementWorth), spell(m.ReductionWorth),
		})
	}
	return nil
}

// spellNumber writes x, which may be nil, to so many digits in text, and to 12 in JSON.
func (q *Question) spellNumber(x *big.Float, digits int) string {
	if q.JSON {
		digits = 12
	}
	switch {
	case x == nil:
		return ""
	case x.IsInf():
		return "Infinity"
	case x.Sign() == 0: // of either sign
		return "0"
	}
	if near, _ := x.Float64(); math.Abs(near) > 1e-300 && math.Abs(near) < 1e300 {
		return strconv.FormatFloat(near, 'g', digits, 64)
	}
	// big.Float's own Text takes time in the square of the exponent.
	tens := int(float64(x.MantExp(nil)) * math.Log10(2))
	scaled, power := new(big.Float).SetPrec(128).Set(x), new(big.Float).SetPrec(128).SetInt64(10)
	if tens > 0 {
		power.Quo(big.NewFloat(1), power)
	}
	for n := max(tens, -tens); n > 0; n /= 2 {
		if n%2 == 1 {
			scaled.Mul(scaled, power)
		}
		power.Mul(power, power)
	}
	near, _ := scaled.Float64()
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(near, 'e', digits-1, 64), "e")
	more, _ := strconv.Atoi(exponent)
	return fmt.Sprintf("%se%+d", strings.TrimSuffix(strings.TrimRight(mantissa, "0"), "."), tens+more)
}

func (r *riskReply) Print(out *Output) {
	switch {
	case r.Bounds != nil:
		r.writeBounds(out)
	case r.Probability != "":
		out.number(r.Probability)
	}
	if len(r.Events) > 0 {
		var text strings.Builder
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "event\tprobability\tposterior\tbirnbaum\tcriticality\tachievement\treduction")
		for _, e := range r.Events {
			cells := []string{out.litText(e.Name.Pos()), e.Probability, e.Posterior, e.Birnbaum, e.Criticality, e.AchievementWorth, e.ReductionWorth}
			for i := range cells {
				cells[i] = cmp.Or(cells[i], "-")
			}
			fmt.Fprintln(table, strings.Join(cells, "\t"))
		}
		_ = table.Flush() // a Builder takes all
		for line := range strings.Lines(text.String()) {
			out.line(strings.TrimSuffix(line, "\n"))
		}
	}
	r.Cause.Print(out)
}
