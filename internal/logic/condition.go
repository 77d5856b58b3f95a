package logic

// A Condition is what a query assumes on top of a theory: literals, and
// clauses for whatever is not a literal.
//
// Clauses may use variables above the theory's own, up to Clauses.NumVars.
// The clauses define each of those as a function of the theory's variables,
// so a condition never multiplies models. Lits holds only variables of the
// theory. The zero Condition assumes nothing.
type Condition struct {
	Lits    []Lit
	Clauses CNF
}

// Reset empties c for a theory of numVars variables, encoding variables
// included, and keeps the memory.
func (c *Condition) Reset(numVars int) {
	c.Lits = c.Lits[:0]
	c.Clauses.Reset(numVars)
}

// Conjoin returns a new CNF of the clauses of f and the condition.
func (c *Condition) Conjoin(f *CNF) *CNF {
	all := f.Clone()
	all.NumVars = max(f.NumVars, c.Clauses.NumVars)
	for _, l := range c.Lits {
		all.Add(l)
	}
	for _, clause := range c.Clauses.All() {
		all.Add(clause...)
	}
	return all
}
