package answer

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/language"
)

// impossibility returns why no configuration has the wishes, on this toolchain.
func (r *reconfiguration) impossibility(ctx context.Context) ([]language.Step, error) {
	first := map[kconfig.ID]kconfig.Setting{}
	for _, s := range r.Wanted {
		if _, ok := r.Lits(s); !ok {
			return []language.Step{r.outsideDomain(s), r.given(s)}, nil
		}
		// The theory may not tell the two apart.
		if other, again := first[s.Option]; again && other.Value != s.Value && !r.Type(s.Option).IsSwitch() {
			steps := []language.Step{r.given(other), r.given(s)}
			steps[0].Kind, steps[1].Kind = language.Assumed, language.Assumed
			return steps, nil
		}
		first[s.Option] = s
	}
	settled := slices.DeleteFunc(slices.Clone(r.Toolchain.Values), func(s kconfig.Setting) bool { return slices.Contains(r.Toolchain.Open, s.Option) })
	steps, err := conflictOfSettings(ctx, r.question, r.dotConfig, r.Wishes, append(settled, r.Wanted...))
	for i, step := range steps {
		if slices.ContainsFunc(r.Wanted, func(s kconfig.Setting) bool { return step.Kind == language.Chosen && step.Text == r.Text(s) }) {
			steps[i].Kind = language.Assumed
		}
	}
	return steps, err
}

// refusals says, of each wish that a partial fix refuses, why it cannot join those granted.
func (r *reconfiguration) refusals(ctx context.Context, granted reconfiguration, positions []int) (refused []language.Refusal, err error) {
	for _, i := range positions {
		var refusal language.Refusal
		more := granted
		if i < len(r.Wishes) {
			refusal.Wish, more.Wishes = formula.Print(r.Wishes[i], r.Theory), append(slices.Clip(more.Wishes), r.Wishes[i])
		} else {
			s := r.Wanted[i-len(r.Wishes)]
			refusal.Wish, more.Wanted = r.Text(s), append(slices.Clip(more.Wanted), s)
		}
		refusal.Reason, err = more.impossibility(ctx)
		if err != nil {
			return nil, err
		}
		refused = append(refused, refusal)
	}
	return append(refused, r.lacking...), nil
}

// refuseUnknown refuses the wishes that turn on an option which the tree lacks.
func (r *reconfiguration) refuseUnknown(strays []language.Change) {
	for _, s := range strays {
		if s.From != kconfig.Unset {
			step := language.ChosenStep(formula.UnknownName(s.Name, r.Theory), 0)
			step.File, step.Line = s.File, s.Line
			r.lacking = append(r.lacking, language.Refusal{Wish: s.Name, Reason: []language.Step{step}})
		}
	}
}
