package points

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A set holds distinct points. A point's hash is the XOR of a key for each true
// variable, so that of a neighbour takes one step.
type set struct {
	keys   []uint64 // by variable
	byHash map[uint64][]logic.Model
}

func newSet(numVars int) *set {
	s := &set{keys: make([]uint64, numVars+1), byHash: map[uint64][]logic.Model{}}
	random := rand.NewPCG(0, 0)
	for v := range s.keys {
		s.keys[v] = random.Uint64()
	}
	return s
}

func (s *set) hash(point logic.Model) (hash uint64) {
	for v, value := range point {
		if value {
			hash ^= s.keys[v]
		}
	}
	return hash
}

func (s *set) has(hash uint64, point logic.Model) bool {
	return slices.ContainsFunc(s.byHash[hash], func(p logic.Model) bool { return slices.Equal(p, point) })
}

// add keeps the point, and reports whether it is new.
func (s *set) add(hash uint64, point logic.Model) bool {
	if s.has(hash, point) {
		return false
	}
	s.byHash[hash] = append(s.byHash[hash], point)
	return true
}

// Read reads points over the variables 1 to numVars: one a line, as DIMACS
// literals that end in 0. Lines that start with c are comments.
func Read(r io.Reader, name string, numVars int) ([]Point, error) {
	var points []Point
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, 1<<16+32*numVars)
	number := 1
	for ; lines.Scan(); number++ {
		words := strings.Fields(lines.Text())
		if len(words) == 0 || words[0] == "c" {
			continue
		}
		point, err := parse(words, numVars)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, number, err)
		}
		points = append(points, point)
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return nil, fmt.Errorf("%s:%d: the line is too long for a point", name, number)
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s:%d: %w", name, number, err)
	}
	return points, nil
}

func parse(words []string, numVars int) (Point, error) {
	if words[len(words)-1] != "0" {
		return nil, errors.New("a point must end in 0")
	}
	point, given := make(Point, 0, len(words)-1), make([]bool, numVars+1)
	for _, word := range words[:len(words)-1] {
		n, err := strconv.Atoi(word)
		if err != nil || n == 0 || n < -numVars || n > numVars {
			return nil, fmt.Errorf("%.40q is not a literal of the variables 1 to %d", word, numVars)
		}
		v := logic.FromInt(n).Var()
		if given[v] {
			return nil, fmt.Errorf("variable %d has two values", v)
		}
		point, given[v] = append(point, logic.FromInt(n)), true
	}
	if missing := slices.Index(given[1:], false); missing >= 0 {
		return nil, fmt.Errorf("variable %d has no value", missing+1)
	}
	return point, nil
}
