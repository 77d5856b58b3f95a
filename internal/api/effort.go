package api

// An Effort is how much of a compile a question needs. Any artifact that has had
// more gives the same answer.
type Effort uint8

// The efforts, from the most.
const (
	Compiling  Effort = iota
	Searching         // for a tree of files: the clauses, without resolution
	Reading           // the source, and no other layer
	Evaluating        // no clauses, if the language evaluates the configurations
)

// A configuring request is about configurations in files.
type configuring interface {
	configurations(words []string) ([]string, Effort)
}

// configurations returns the files that the request is about, if any, and what it needs without assumptions.
func (c *Call) configurations(words []string) ([]string, Effort) {
	if r, ok := c.Request.(configuring); ok {
		return r.configurations(words)
	}
	return nil, Compiling
}

// Needs returns the files that decide how the theory is best read for a call with
// these arguments, and how far it must be compiled.
func (q *Query) Needs(call *Call, words []string, premises *Premises) (configurations []string, effort Effort) {
	configurations, effort = call.configurations(words)
	effort = max(effort, q.Effort)
	if premises.Given() || effort == Reading && call.Options.Explain {
		effort = min(effort, Searching)
	}
	return configurations, effort
}
