// Package generate draws the random theories of Rish and Dechter, "Resolution
// versus Search: Two Strategies for SAT", section 7.1, a clause at a time.
package generate

import (
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"

	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Options say how the clauses of a clique are drawn. A uniform theory is one clique.
type Options struct {
	Clauses  int     // in each clique
	Length   int     // distinct variables in each clause
	Positive float64 // the probability that a literal is positive
	Planted  bool    // keep a hidden model, by flipping a literal of any clause against it
	Seed     uint64
}

// A Theory is a random theory that is drawn as it is read, the same each time.
type Theory struct {
	NumVars, NumClauses int
	// Clauses yields each clause in a slice that lasts until the next.
	Clauses iter.Seq[[]logic.Lit]
}

// CNF draws the whole theory.
func (t Theory) CNF() *logic.CNF {
	f := &logic.CNF{NumVars: t.NumVars}
	for clause := range t.Clauses {
		f.Add(clause...)
	}
	return f
}

// Uniform returns a uniform k-CNF.
func Uniform(variables int, o Options) (Theory, error) { return Chain(1, variables, o) }

// Chain returns a row of independent uniform theories, of size variables each,
// with a 2-literal clause between each one and the next.
func Chain(cliques, size int, o Options) (Theory, error) {
	if err := o.check(cliques, size, size); err != nil {
		return Theory{}, err
	}
	return Theory{cliques * size, cliques*(o.Clauses+1) - 1, func(yield func([]logic.Lit) bool) {
		d := newDrawer(o)
		vars := make([]logic.Var, size)
		for i := range cliques {
			link := vars[d.random.IntN(size)]
			number(vars, i*size+1)
			if i > 0 && !yield(d.signed([]logic.Var{link, vars[d.random.IntN(size)]})) || !d.clique(vars, yield) {
				return
			}
		}
	}}, nil
}

// Tree returns a (k,m)-tree: each clique after the first has k variables of a
// random earlier clique, and m new ones.
func Tree(cliques, k, m int, o Options) (Theory, error) {
	if k < 0 || m < 1 {
		return Theory{}, errors.New("a (k,m)-tree needs k of at least 0 and m of at least 1")
	}
	if err := o.check(cliques, min(k, limit.Variables)+min(m, limit.Variables), m); err != nil {
		return Theory{}, err
	}
	if int64(cliques)*int64(k) > limit.Literals {
		return Theory{}, &limit.SizeError{What: "shared variables", Limit: limit.Literals}
	}
	return Theory{k + cliques*m, cliques * o.Clauses, func(yield func([]logic.Lit) bool) {
		d := newDrawer(o)
		vars := make([]logic.Var, k+m)
		number(vars, 1)
		var separators []logic.Var // k for each clique
		for i := range cliques {
			if i > 0 {
				parent := d.random.IntN(i)
				copy(vars, separators[parent*k:][:k])
				number(vars[k:], k+parent*m+1)
				d.pick(vars, k)
				number(vars[k:], k+i*m+1)
			}
			separators = append(separators, vars[:k]...)
			if !d.clique(vars, yield) {
				return
			}
		}
	}}, nil
}

// check vets a theory of cliques that have size variables, fresh of them new.
func (o Options) check(cliques, size, fresh int) error {
	switch {
	case cliques < 1:
		return errors.New("there must be at least one clique")
	case o.Clauses < 0:
		return errors.New("the number of clauses is negative")
	case o.Length < 1 || o.Length > size:
		return fmt.Errorf("cannot draw clauses of %d distinct variables from %d", o.Length, size)
	case !(o.Positive >= 0 && o.Positive <= 1):
		return fmt.Errorf("%v is not a probability", o.Positive)
	case float64(cliques-1)*float64(fresh)+float64(size) > limit.Variables:
		return &limit.SizeError{What: "variables", Limit: limit.Variables}
	case float64(cliques)*(float64(o.Clauses)*float64(o.Length)+2) > limit.Literals:
		return &limit.SizeError{What: "literals", Limit: limit.Literals}
	}
	return nil
}

func number(vars []logic.Var, from int) {
	for i := range vars {
		vars[i] = logic.Var(from + i)
	}
}

type drawer struct {
	Options
	random *rand.Rand
	clause []logic.Lit
}

func newDrawer(o Options) *drawer {
	return &drawer{Options: o, random: rand.New(rand.NewPCG(o.Seed, 0))}
}

// clique yields the clauses over vars, which it shuffles.
func (d *drawer) clique(vars []logic.Var, yield func([]logic.Lit) bool) bool {
	for range d.Clauses {
		if !yield(d.signed(d.pick(vars, d.Length))) {
			return false
		}
	}
	return true
}

// pick moves n random variables to the front, and returns them.
func (d *drawer) pick(vars []logic.Var, n int) []logic.Var {
	for i := range n {
		j := i + d.random.IntN(len(vars)-i)
		vars[i], vars[j] = vars[j], vars[i]
	}
	return vars[:n]
}

func (d *drawer) signed(vars []logic.Var) []logic.Lit {
	d.clause = d.clause[:0]
	satisfied := !d.Planted
	for _, v := range vars {
		l := v.Lit(d.random.Float64() < d.Positive)
		d.clause = append(d.clause, l)
		satisfied = satisfied || l == d.planted(v)
	}
	if !satisfied {
		d.clause[0] = d.clause[0].Not()
	}
	return d.clause
}

// planted returns the hidden model's literal of v, which takes no memory.
func (d *drawer) planted(v logic.Var) logic.Lit {
	return v.Lit(rand.NewPCG(d.Seed, uint64(v)).Uint64()&1 == 0)
}
