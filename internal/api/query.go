// Package api has every query as a typed request and a typed reply.
//
// A query is declared once, in the file that has its request struct, its reply
// struct, the function that answers and the reply's text form. All else follows
// from the two types: flags and the fields of a JSON body from the request's
// [Field] list, JSON from the reply's [Member] list, and in package describe the
// schemas, the page's types and the manual's tables.
//
// The answer function decides, and Print only lays out. Nothing here asks which
// language a theory came in: see [source.Language]. The package imports no parser
// of flags, no store and no reader of theories, so that it builds small for js/wasm.
package api

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/small"
	"github.com/resolvent-kc/resolvent/internal/spell"
)

// A Query is one kind of question.
type Query struct {
	Name  string
	Group Group
	Takes Kind
	Usage string // the arguments after THEORY, if the kind does not say it all
	// TakesNames says that variables, read into Vars, may stand in place of formulas.
	TakesNames bool
	Summary    string // one line
	Help       string
	Example    string // whole command lines, one a line

	// Effort is what the answer needs without assumptions and --explain, unless the
	// request decides that.
	Effort Effort

	bind func(*Call)
}

// A Group gathers the queries that serve one purpose.
type Group uint8

// The groups, in the order in which help lists them.
const (
	Theories Group = iota
	Reasoning
	Configuring
	Counting
	Testing
	Diagnosing
	Reviewing
	Clients // only for programs that ask in JSON
)

// String returns the group's heading.
func (g Group) String() string {
	return [...]string{
		Theories: "Compile and keep theories", Reasoning: "Ask what holds, and why", Configuring: "Check and repair configurations",
		Counting: "Count, sample and optimise", Testing: "Design tests", Diagnosing: "Diagnose faults",
		Reviewing: "Browse and review a theory", Clients: "Build a client",
	}[g]
}

// A Kind says how the arguments after THEORY are read, and which of a question's
// [Arguments] they become.
type Kind uint8

// The kinds of arguments.
const (
	Nothing        Kind = iota
	Assumed             // any number of formulas, which join the assumptions
	Formula             // one formula: Goal
	Variables           // at least one variable: Vars
	Words               // anything: Words
	Configurations      // the names of files: Words
	Wishes              // the name of a file and then formulas: Words
)

// IsWords reports whether the arguments may be anything, such as the names of files.
func (k Kind) IsWords() bool { return k >= Words }

var usages = [...]string{Assumed: "[ASSUMED]", Formula: "FORMULA", Variables: "VARS", Configurations: "CONFIG...", Wishes: "CONFIG [ASSUMED]"}

// A Reply is a pointer to a struct. Its exported fields are its JSON, and Print
// writes its text, or nothing if the verdict says all.
type Reply interface{ Print(*Output) }

// Define completes a query with the defaults of its request and with its answer.
//
// The answer fills in a reply that starts as zero, and returns the verdict. An
// error for which [limit.GaveUp] holds makes that unknown, and what the reply has
// by then is still written. One request serves any number of questions on one
// artifact, so its unexported fields may keep what was made of the others.
func Define[Request, R any, P interface {
	*R
	Reply
}](query Query, defaults Request, answer func(context.Context, *Question, *Request, P) (logic.Verdict, error)) *Query {
	query.Usage = cmp.Or(query.Usage, usages[query.Takes])
	query.bind = func(c *Call) {
		request, reply := new(defaults), P(new(R))
		c.Request, c.Reply = request, reply
		c.answer = func(ctx context.Context, q *Question) (logic.Verdict, error) { return answer(ctx, q, request, reply) }
		c.resetRequest = func() { *request = defaults }
		c.clearReply = func() { *reply = *new(R) }
	}
	return &query
}

// NoFlags is the request of a query that has no fields of its own.
type NoFlags struct{}

var declared []*Query

// isSmall stands before the declaration of each query that the small build leaves out.
const isSmall = small.Build

// declare offers a query on every front end. Its result only lets it initialise a variable.
func declare(query *Query) bool {
	declared = append(declared, query)
	return true
}

// All returns the queries by group, and within one by name.
func All() []*Query {
	return slices.SortedFunc(slices.Values(declared), func(a, b *Query) int {
		return cmp.Or(cmp.Compare(a.Group, b.Group), cmp.Compare(a.Name, b.Name))
	})
}

// Commands returns the queries that a person can ask: all but those for Clients.
func Commands() []*Query {
	return slices.DeleteFunc(All(), func(query *Query) bool { return query.Group == Clients })
}

// Lookup returns the query of a name, or nil.
func Lookup(name string) *Query {
	for _, query := range declared {
		if query.Name == name {
			return query
		}
	}
	return nil
}

// UnknownQuery returns the error for a name that Lookup does not know. The front
// end may have further names to suggest.
func UnknownQuery(name string, further ...string) error {
	return fmt.Errorf("unknown query %.60q%s", name, spell.DidYouMean(name, append(further, Names(All())...)))
}

// Names returns the names of the queries.
func Names(queries []*Query) []string {
	names := make([]string, len(queries))
	for i, query := range queries {
		names[i] = query.Name
	}
	return names
}

// A Call is a query with a request of its own, which a front end fills in through
// the fields. One goroutine can ask it any number of times.
type Call struct {
	*Query
	Options  Options
	Premises Premises
	Fields   []*Field // of the request
	Request  any
	Reply    Reply

	answer                   func(context.Context, *Question) (logic.Verdict, error)
	resetRequest, clearReply func()
	slots                    []slot // of the reply, once JSON has needed them
}

// NewCall returns a call whose request has its defaults.
func (query *Query) NewCall(options Options) *Call {
	c := &Call{Query: query, Options: options}
	query.bind(c)
	c.Fields = Fields(c.Request)
	return c
}
