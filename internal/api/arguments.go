package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Arguments are what follows THEORY, read as the query's [Kind] says.
type Arguments struct {
	Assumed []formula.Formula // by this question alone
	Goal    []formula.Formula // a disjunction, taken apart so that a clause costs no allocation
	Vars    []logic.Var       // ascending
	Words   []string
}

// Takes says how the arguments are read. The evaluator is asked about an option, not a formula.
func (q *Question) Takes() Kind {
	if q.call.Takes == Formula {
		if _, effort := q.call.configurations(nil); effort == Evaluating {
			return Words
		}
	}
	return q.call.Takes
}

// ReadWords reads the arguments as a shell gives them.
func (q *Question) ReadWords(ctx context.Context, words []string) (err error) {
	switch q.Takes() {
	case Assumed:
		formulas, err := parseList(ctx, words, q.Theory)
		q.Assumed = append(q.Assumed, formulas...)
		return err
	case Formula:
		text := join(ctx, words, q.Theory)
		goal, err := formula.ParseContext(ctx, text, q.Theory)
		q.Goal = append(q.Goal, goal)
		return Within(text, 0, q.OrNames(text, err))
	case Variables:
		q.Vars, err = q.ParseVars(append(words, "")...)
	case Words, Configurations, Wishes:
		q.Words = words
	case Nothing:
		if len(words) > 0 {
			err = fmt.Errorf("unexpected argument %q", words[0])
		}
	}
	return err
}

// OrNames takes the error of reading the text as formulas. If the query takes names,
// and the text is some, it reads those in their place.
func (q *Question) OrNames(text string, err error) error {
	if err == nil || !q.call.TakesNames {
		return err
	}
	vars, unread := formula.ParseVars(text, q.Theory)
	if unread != nil || !slices.ContainsFunc(vars, func(v logic.Var) bool { return q.Theory.DomainOf(v) != nil }) {
		return err
	}
	q.Vars, q.Goal, q.Assumed = logic.Ascending(vars), q.Goal[:0], q.Assumed[:q.premises]
	return nil
}

// A SyntaxError is a fault in a formula, with the text that holds the formula.
type SyntaxError struct {
	Text    string
	Offset  int // in bytes
	message string
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("column %d: %s", utf8.RuneCountInString(e.Text[:e.Offset])+1, e.message)
}

// Within places an error about a formula in the text where the formula starts
// at the given offset.
func Within(text string, start int, err error) error {
	if fault, ok := errors.AsType[*formula.Error](err); ok {
		return &SyntaxError{strings.Clone(text), min(start+fault.Offset, len(text)), fault.Message}
	}
	return err
}

// parseFormulas reads the formulas in the words, or in the values of a field.
// Formulas may be spread over several of them, as in: a or b.
func (q *Question) parseFormulas(ctx context.Context, texts ...string) ([]formula.Formula, error) {
	formulas, err := parseList(q.Parsing(ctx), texts, q.Theory)
	if err != nil {
		return nil, err
	}
	return formulas, q.admit(ctx, formulas)
}

// admit holds the formulas of one question, together, to the host's MaxEncoded
// and to the question's time, by encoding them on trial.
func (q *Question) admit(ctx context.Context, formulas []formula.Formula) error {
	if q.Host.MaxEncoded == 0 && !q.Limited() {
		return nil
	}
	most := cmp.Or(q.Host.MaxEncoded, limit.Literals)
	for _, f := range formulas {
		if _, isLit := f.AsLit(); isLit {
			continue
		}
		size, err := f.EncodedSize(ctx, q.Theory.CNF.NumVars, most-q.encoded)
		if err != nil {
			return err
		}
		q.encoded += size
		if q.encoded > most {
			return &limit.SizeError{What: "literals in the clauses that encode one question", Limit: int64(most)}
		}
	}
	return nil
}

func parseList(ctx context.Context, texts []string, t *source.Theory) ([]formula.Formula, error) {
	var list []formula.Formula
	for i, text := range texts {
		longer, err := formula.AppendListContext(ctx, list, text, t)
		if err != nil || len(longer) == len(list) && i+1 < len(texts) {
			text = join(ctx, texts, t)
			list, err = formula.AppendListContext(ctx, nil, text, t)
			return list, Within(text, 0, err)
		}
		list = longer
	}
	return list, nil
}

// join makes one text of shell arguments, with the quotes that an argument
// which is exactly a name did not need.
func join(ctx context.Context, texts []string, t *source.Theory) string {
	texts = slices.Clone(texts)
	for i, text := range texts {
		f, err := formula.ParseContext(ctx, text, t)
		if l, ok := f.AsLit(); ok && err == nil && formula.Quote(t.Name(l.Var())) != t.Name(l.Var()) {
			texts[i] = formula.Print(f, t)
		}
	}
	return strings.Join(texts, " ")
}

// ParseVars reads lists of variables, and returns each once, ascending. It
// returns nil only if there is no text.
func (q *Question) ParseVars(texts ...string) ([]logic.Var, error) {
	if len(texts) == 0 {
		return nil, nil
	}
	vars, err := ParseVars(q.Theory, texts...)
	slices.Sort(vars)
	return slices.Compact(vars), err
}

// ParseVars reads lists of variables, of which there must be one at least.
// Names between commas need no quotes.
func ParseVars(t *source.Theory, texts ...string) ([]logic.Var, error) {
	var all []logic.Var
	for _, text := range texts {
		vars, err := formula.ParseVars(text, t)
		if err != nil {
			text = join(context.Background(), strings.Split(text, ","), t)
			if vars, err = formula.ParseVars(text, t); err != nil {
				return nil, Within(text, 0, err)
			}
		}
		all = append(all, vars...)
	}
	if len(all) == 0 {
		return nil, errors.New("expected at least one variable")
	}
	return all, nil
}

// PlainLiteral reads a name that needs no quotes, or its negation.
func PlainLiteral(word string, t *source.Theory) (logic.Lit, bool) {
	name := word
	if word != "" && (word[0] == '-' || word[0] == '!') {
		name = word[1:]
	}
	v, ok := formula.Resolve(name, false, t)
	if !ok || formula.Quote(name) != name || name != word && IsName(word, t) {
		return 0, false
	}
	return v.Lit(name == word), true
}

// IsName reports whether text is exactly the name of a variable.
func IsName(text string, t *source.Theory) bool {
	if !t.HasNames() {
		return false
	}
	_, ok := t.Lookup(text)
	return ok
}

// loneLiteral is PlainLiteral, but as on a line a DIMACS number is taken for
// one at once. To look it up among the names would cost more than most queries.
func loneLiteral(word string, t *source.Theory) (logic.Lit, bool) {
	digits, negated := strings.CutPrefix(word, "-")
	if t.Numbered() > 0 && digits != "" && '1' <= digits[0] && digits[0] <= '9' {
		n, err := strconv.Atoi(digits)
		if err == nil && n <= t.Numbered() {
			return logic.Var(n).Lit(!negated), true
		}
	}
	return PlainLiteral(word, t)
}

// Premises are the fields that add to what is assumed.
type Premises struct {
	Assume     Formulas `help:"also assume this {FORMULA} (repeatable)"`
	AssumeFile []string `help:"also assume the configuration in this {FILE} (repeatable)"`
}

// Given reports whether the premises add anything.
func (p *Premises) Given() bool { return len(p.Assume)+len(p.AssumeFile) > 0 }

// Read returns the assumptions that the premises add.
func (p *Premises) Read(ctx context.Context, s *ask.Session) ([]formula.Formula, error) {
	return p.appendTo(ctx, s, nil)
}

func (p *Premises) appendTo(ctx context.Context, s *ask.Session, list []formula.Formula) (_ []formula.Formula, err error) {
	ctx = s.Parsing(ctx)
	for _, path := range p.AssumeFile {
		file, err := s.ReadFile(ctx, path)
		if err != nil {
			return nil, err
		}
		formulas, err := s.AssumptionsIn(ctx, file)
		if err != nil {
			return nil, err
		}
		list = append(list, formulas...)
	}
	for _, text := range p.Assume {
		if l, ok := loneLiteral(text, s.Theory); ok {
			list = append(list, formula.FromLit(l))
		} else if list, err = formula.AppendListContext(ctx, list, text, s.Theory); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(Within(text, 0, err), ctx.Err())
		}
	}
	return list, nil
}

// concreteField is --concrete on a query that has no --over.
type concreteField struct {
	Concrete bool `help:"leave out the abstract features"`
}

// hides reports whether the answer leaves out a variable.
func (f concreteField) hides(q *Question, v logic.Var) bool {
	return f.Concrete && q.Theory.IsAbstract(v)
}

// filter drops the literals that the answer leaves out, in place.
func (f concreteField) filter(q *Question, lits []logic.Lit) []logic.Lit {
	if !f.Concrete {
		return lits
	}
	return slices.DeleteFunc(lits, func(l logic.Lit) bool { return q.Theory.IsAbstract(l.Var()) })
}

// A selection is --concrete on a query that has a field Over.
type selection struct {
	Concrete bool `help:"as --over, with all the features that are not abstract"`

	vars []logic.Var // read once, since the request does not change
}

// choose returns the variables, ascending, or nil if neither field is given.
func (s *selection) choose(q *Question, over []string) (_ []logic.Var, err error) {
	switch {
	case s.vars != nil:
	case s.Concrete && over != nil:
		return nil, errors.New("give --over or --concrete, not both")
	case s.Concrete:
		s.vars = q.Theory.Concrete()
	case over != nil:
		s.vars, err = q.ParseVars(over...)
	}
	return s.vars, err
}
