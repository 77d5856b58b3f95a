//go:build small

package ask

import (
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/small"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// additionsLeftOut has the languages that answer some questions themselves. Merely to
// import one would link the initialisers of all that it imports.
var additionsLeftOut = [source.NumFormats]bool{source.Kconfig: true}

func additionsOf(t *source.Theory) *language.Additions {
	if additionsLeftOut[t.Format] {
		panic(small.LeftOut{})
	}
	return &noAdditions
}
