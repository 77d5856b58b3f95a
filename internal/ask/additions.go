//go:build !small

package ask

import (
	"cmp"

	"github.com/resolvent-kc/resolvent/internal/kconfig/answer"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// additionsByFormat has the languages that answer some questions themselves.
var additionsByFormat = [source.NumFormats]*language.Additions{source.Kconfig: &answer.Additions}

func additionsOf(t *source.Theory) *language.Additions {
	return cmp.Or(additionsByFormat[t.Format], &noAdditions)
}
