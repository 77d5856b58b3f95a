package reliability

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// An Expression is a number that may depend on the mission time. It is the index
// of a step of its model.
type Expression uint32

// A step applies an operator to earlier steps.
type step struct {
	operator string // as Open-PSA calls it, in lower case
	args     []Expression
	number   float64 // of a constant
	place    string  // file and line, for an error
}

// The steps without arguments.
const (
	constant    = ""
	missionTime = "system-mission-time"
)

func (s step) isProbability() bool {
	return s.operator == "probability" || s.operator == constant && isProbability(s.number)
}

func (m *Model) add(s step) Expression {
	m.steps = append(m.steps, s)
	return Expression(len(m.steps) - 1)
}

// Constant returns the expression of a number.
func (m *Model) Constant(x float64) Expression { return m.add(step{number: x}) }

// MissionTime returns the expression of the mission time, in hours.
func (m *Model) MissionTime() Expression { return m.add(step{operator: missionTime}) }

// Apply returns the expression of an operator. If the arguments are constants it
// is worked out at once. Otherwise an error waits for Priors, and cites the place.
func (m *Model) Apply(operator, place string, args ...Expression) (Expression, error) {
	if err := checkArity(operator, len(args)); err != nil {
		return 0, err
	}
	numbers := make([]float64, len(args))
	for i, arg := range args {
		if m.steps[arg].operator != constant {
			return m.add(step{operator: operator, args: args, place: place}), nil
		}
		numbers[i] = m.steps[arg].number
	}
	x, err := apply(operator, numbers)
	if len(args) == 1 && x == numbers[0] {
		return args[0], err
	}
	return m.Constant(x), err
}

// A value is a number, or why there is none.
type value struct {
	number float64
	err    error
}

// evaluate returns the value of each step. An error in a branch that is not
// taken does no harm.
func (m *Model) evaluate(hours float64) []value {
	values := make([]value, len(m.steps))
	for i, s := range m.steps {
		switch s.operator {
		case constant:
			values[i].number = s.number
		case missionTime:
			values[i].number = hours
		case "ite", "switch":
			args := s.args
			for len(args) > 1 && values[args[0]] == (value{}) {
				args = args[2:]
			}
			values[i] = values[args[0]]
			if len(args) > 1 && values[i].err == nil {
				values[i] = values[args[1]]
			}
		default:
			values[i] = s.evaluate(values, hours)
		}
	}
	return values
}

func (s step) evaluate(values []value, hours float64) value {
	numbers := make([]float64, len(s.args))
	for i, arg := range s.args {
		if values[arg].err != nil {
			return values[arg]
		}
		numbers[i] = values[arg].number
	}
	x, err := apply(s.operator, numbers)
	if err != nil {
		err = fmt.Errorf("%s: at a mission time of %v hours, %w", s.place, hours, err)
	}
	return value{x, err}
}

func apply(name string, args []float64) (float64, error) {
	x, err := operators()[name].apply(args)
	if err == nil && (math.IsNaN(x) || math.IsInf(x, 0)) {
		err = fmt.Errorf("<%s> has no value for %.80s", name, fmt.Sprint(args))
	}
	return x, err
}

func checkArity(name string, n int) error {
	switch op, known := operators()[name]; {
	case !known:
		return fmt.Errorf("<%.40s> is no expression", name)
	case !op.takes(n):
		return fmt.Errorf("<%s> cannot have %d arguments", name, n)
	}
	return nil
}

type operator struct {
	takes func(n int) bool
	apply func(args []float64) (float64, error)
}

func arity(allowed ...int) func(int) bool {
	return func(n int) bool { return slices.Contains(allowed, n) }
}

func isOdd(n int) bool { return n%2 == 1 }

func unary(f func(float64) float64) operator {
	return operator{arity(1), func(x []float64) (float64, error) { return f(x[0]), nil }}
}

func binary(f func(a, b float64) float64) operator { return operator{arity(2), fold(f).apply} }

// fold applies f from left to right, to one argument or more.
func fold(f func(a, b float64) float64) operator {
	return operator{func(n int) bool { return n > 0 }, func(args []float64) (float64, error) {
		x := args[0]
		for _, y := range args[1:] {
			x = f(x, y)
		}
		return x, nil
	}}
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func sum(args []float64) (total float64) {
	for _, x := range args {
		total += x
	}
	return total
}

// choose takes conditions with their values, and then the default.
func choose(args []float64) (float64, error) {
	for ; len(args) > 1; args = args[2:] {
		if args[0] != 0 {
			return args[1], nil
		}
	}
	return args[0], nil
}

var operators = sync.OnceValue(func() map[string]operator {
	several := func(f func([]float64) float64) operator {
		return operator{func(n int) bool { return n > 0 }, func(args []float64) (float64, error) { return f(args), nil }}
	}
	return map[string]operator{
		"neg": unary(func(x float64) float64 { return -x }),
		"abs": unary(math.Abs), "sqrt": unary(math.Sqrt), "ceil": unary(math.Ceil), "floor": unary(math.Floor),
		"exp": unary(math.Exp), "log": unary(math.Log), "log10": unary(math.Log10), "pow": binary(math.Pow),
		"sin": unary(math.Sin), "cos": unary(math.Cos), "tan": unary(math.Tan),
		"asin": unary(math.Asin), "acos": unary(math.Acos), "atan": unary(math.Atan),
		"sinh": unary(math.Sinh), "cosh": unary(math.Cosh), "tanh": unary(math.Tanh),
		"add": several(sum), "min": fold(math.Min), "max": fold(math.Max),
		"sub":  fold(func(a, b float64) float64 { return a - b }),
		"mul":  fold(func(a, b float64) float64 { return a * b }),
		"div":  fold(func(a, b float64) float64 { return a / b }),
		"mod":  binary(func(a, b float64) float64 { return math.Mod(math.Trunc(a), math.Trunc(b)) }),
		"mean": several(func(x []float64) float64 { return sum(x) / float64(len(x)) }),

		"not": unary(func(x float64) float64 { return truth(x == 0) }),
		"and": several(func(x []float64) float64 { return truth(!slices.Contains(x, 0)) }),
		"or":  several(func(x []float64) float64 { return truth(slices.Min(x) != 0 || slices.Max(x) != 0) }),
		"eq":  binary(func(a, b float64) float64 { return truth(a == b) }),
		"df":  binary(func(a, b float64) float64 { return truth(a != b) }),
		"lt":  binary(func(a, b float64) float64 { return truth(a < b) }),
		"gt":  binary(func(a, b float64) float64 { return truth(a > b) }),
		"leq": binary(func(a, b float64) float64 { return truth(a <= b) }),
		"geq": binary(func(a, b float64) float64 { return truth(a >= b) }),
		"ite": {arity(3), choose}, "switch": {isOdd, choose},

		"exponential": {arity(2), exponential}, "glm": {arity(4), repairable}, "weibull": {arity(4), weibull},
		"periodic-test": {arity(4, 5, 11), periodicTest},

		"uniform-deviate": {arity(2), uniformMean}, "normal-deviate": {arity(2), normalMean},
		"lognormal-deviate": {arity(2, 3), lognormalMean}, "gamma-deviate": {arity(2), gammaMean},
		"beta-deviate": {arity(2), betaMean}, "histogram": {func(n int) bool { return n > 1 && isOdd(n) }, histogramMean},

		// These two only check, and no file names them.
		"probability": {arity(1), func(x []float64) (float64, error) { return x[0], probability("a probability", x[0]) }},
		"fractions":   {func(n int) bool { return n > 0 }, firstFraction},
	}
})

// ParseNumber reads a number in decimal, as in 0.001 or 1e-3. It refuses one that
// is so near to 0 that a float64 would lose its digits.
func ParseNumber(text string) (x float64, ok bool) {
	const leastNormal = 0x1p-1022
	x, err := strconv.ParseFloat(text, 64)
	digits, _, _ := strings.Cut(strings.ToLower(text), "e")
	isDecimal := !strings.ContainsFunc(text, func(r rune) bool { return !strings.ContainsRune("0123456789+-.eE", r) })
	return x, err == nil && isDecimal && (math.Abs(x) >= leastNormal || !strings.ContainsAny(digits, "123456789"))
}
