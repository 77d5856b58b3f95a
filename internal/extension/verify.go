package extension

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/cdcl"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Verify checks that the extension is equivalent to the theory, that its
// buckets are backtrack-free, and that its keys obey the rule.
func (e *Extension) Verify(ctx context.Context, theory *logic.CNF) error {
	own := e.OuterCNF()
	if clause, err := Unentailed(ctx, theory, own); err != nil || clause != nil {
		return fault(err, "its clause %v does not follow from the source", clause)
	}
	if clause, err := Unentailed(ctx, own, theory); err != nil || clause != nil {
		return fault(err, "the source's clause %v does not follow from it", clause)
	}
	earlier, isPos := cdcl.New(e.Open), logic.Lit.IsPos
	var clause []logic.Lit
	for v := logic.Var(1); int(v) <= e.Open; v++ {
		if int(v) > e.Core {
			if err := e.verifyBucket(ctx, v, earlier); err != nil {
				return err
			}
		}
		for key, rest := range e.Clauses.OfVar(v) {
			if e.Consistent == logic.Yes && !key.IsPos() && (int(v) <= e.Core || !slices.ContainsFunc(rest, isPos)) {
				return errors.New("its known model fails a clause")
			}
			clause = append(append(clause[:0], key), rest...)
			earlier.AddClause(clause...)
		}
	}
	return nil
}

// verifyBucket checks that no model of the earlier clauses demands both
// literals of v.
func (e *Extension) verifyBucket(ctx context.Context, v logic.Var, earlier *cdcl.Solver) error {
	var assumed []logic.Lit
	for pos := range e.Clauses.Of(v.Pos()) {
		for neg := range e.Clauses.Of(v.Neg()) {
			resolvent, useful := logic.Normalize(append(append(assumed[:0], pos...), neg...))
			if assumed = negate(resolvent); !useful {
				continue
			}
			if verdict, err := earlier.Solve(ctx, assumed...); verdict != logic.No {
				return fault(err, "the bucket of variable %d has a dead end", e.Outer(v.Pos()).Var())
			}
		}
	}
	return ctx.Err()
}

// Unentailed returns a clause of claims that does not follow from premises, or
// nil if they all do.
func Unentailed(ctx context.Context, premises, claims *logic.CNF) ([]logic.Lit, error) {
	var scratch []logic.Lit
	var key []byte
	keyOf := func(clause []logic.Lit) []byte {
		scratch, _ = logic.Normalize(append(scratch[:0], clause...))
		key = key[:0]
		for _, l := range scratch {
			key = append(key, byte(l), byte(l>>8), byte(l>>16), byte(l>>24))
		}
		return key
	}
	given := make(map[string]bool, premises.Len())
	for _, clause := range premises.All() {
		given[string(keyOf(clause))] = true
	}
	solver := cdcl.FromCNF(premises)
	for _, clause := range claims.All() {
		if given[string(keyOf(clause))] {
			continue
		}
		if verdict, err := solver.Solve(ctx, negate(scratch)...); verdict != logic.No {
			return append([]logic.Lit{}, clause...), err
		}
	}
	return nil, ctx.Err()
}

func negate(lits []logic.Lit) []logic.Lit {
	for i, l := range lits {
		lits[i] = l.Not()
	}
	return lits
}

// fault returns the error that cut a check short, or else describes its finding.
func fault(err error, format string, args ...any) error {
	if err != nil {
		return err
	}
	return fmt.Errorf(format, args...)
}
