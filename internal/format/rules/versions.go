package rules

import (
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
)

// noteVersions doubts a comparison that takes versions for decimals.
func (r *reader) noteVersions(line int, c formula.Comparison) {
	for d, doubt := range c.VersionDoubts {
		r.doubtVersions(line, d, doubt)
	}
}

// noteVersionsIn is noteVersions for the cells of a table.
func (r *reader) noteVersionsIn(line int, columns []formula.Column) {
	for _, c := range columns {
		if c.Domain != nil {
			cells := strings.Join(c.Cells, " ")
			r.doubtVersions(line, c.Domain, c.Domain.VersionDoubt(cells, strings.Contains(cells, "..")))
		}
	}
}

// doubtVersions keeps the first doubt about each variable. The doubt may be nil.
func (r *reader) doubtVersions(line int, d *formula.Domain, doubt error) {
	if doubt != nil && !r.versioned[d] {
		r.versioned[d], r.doubts = true, append(r.doubts, r.file.Errorf(line, "%w", doubt))
	}
}
