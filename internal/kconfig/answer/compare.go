package answer

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/language"
)

// An evaluatedFile is a file with what conf makes of it.
type evaluatedFile struct {
	*loaded
	*kconfig.Evaluation
}

// compare returns how the configurations that conf makes of two files differ.
func compare(ctx context.Context, q language.Question, before, after *text.File) ([]language.Difference, error) {
	var sides [2]evaluatedFile
	for i, file := range []*text.File{before, after} {
		l, err := loadAlone(ctx, q, file)
		if err != nil {
			return nil, err
		}
		sides[i] = evaluatedFile{l, l.evaluate(l.settings)}
		l.warnOfDropped(file, sides[i].Evaluation)
	}
	return append(differences(sides[0], sides[1]), strayDifferences(sides[0].strays, sides[1].strays)...), nil
}

// differences returns the options whose values differ. One is a cause if it needs
// another line than it had, or if it reads no other that differs.
func differences(before, after evaluatedFile) []language.Difference {
	differs := func(id kconfig.ID) bool { return !after.IsProbe(id) && before.Value(id) != after.Value(id) }
	var found []language.Difference
	for _, id := range after.Options() {
		if !differs(id) {
			continue
		}
		asked, _ := after.Asked(id)
		d := language.Difference{Change: after.change(asked, after.Value(id))}
		d.From = before.Value(id)
		d.Kind = language.KindOf(d.Change, isUnset)
		switch rival := rivalOf(after, id, differs); {
		case rival != 0:
			d.Cause = after.Name(rival)
		case after.FollowsFrom(before.Evaluation, id):
			d.Cause = nearestCause(before, after, id, differs)
		}
		d.Reason = after.steps(after.Account(id, atOnce))
		found = append(found, d)
	}
	return language.ByCause(found)
}

// nearestCause names an option that differs and decides another's value, or returns "".
// It prefers those that account for the new value, and then the old, and of them the last to be computed.
func nearestCause(before, after evaluatedFile, id kconfig.ID, differs func(kconfig.ID) bool) string {
	var read []kconfig.ID
	for _, unit := range after.Reads(after.Unit(id)) {
		read = append(read, after.OptionsOf(unit)...)
	}
	for _, suspects := range [...][]kconfig.ID{settingsIn(after.Account(id, atOnce)), settingsIn(before.Account(id, atOnce)), read} {
		suspects = slices.DeleteFunc(suspects, func(other kconfig.ID) bool { return after.Unit(other) == after.Unit(id) || !differs(other) })
		if len(suspects) > 0 {
			return after.Name(slices.MaxFunc(suspects, func(a, b kconfig.ID) int { return after.Rank(a) - after.Rank(b) }))
		}
	}
	return ""
}

// atOnce ends an account at the options that its subject reads.
func atOnce(kconfig.ID) bool { return true }

func isUnset(value string) bool { return value == kconfig.Unset }

// rivalOf returns the member of a choice that has taken the place of another, or 0.
func rivalOf(f evaluatedFile, id kconfig.ID, differs func(kconfig.ID) bool) kconfig.ID {
	for _, member := range f.OptionsOf(f.Unit(id)) {
		if member != id && differs(member) && f.Value(member) == kconfig.Yes.String() {
			return member
		}
	}
	return 0
}

// settingsIn returns the options whose values an account starts from.
func settingsIn(causes []kconfig.Cause) (options []kconfig.ID) {
	for _, c := range causes {
		if c.Setting.Option != 0 {
			options = append(options, c.Setting.Option)
		}
	}
	return options
}

// strayDifferences compares the lines for options that the tree lacks.
func strayDifferences(before, after []language.Change) (found []language.Difference) {
	index := map[string]int{}
	for i, stray := range slices.Concat(before, after) {
		if _, known := index[stray.Name]; !known {
			index[stray.Name] = len(found)
			found = append(found, language.Difference{Change: language.Change{Name: stray.Name, From: kconfig.Unset, To: kconfig.Unset}, Kind: language.Vanished})
		}
		if d := &found[index[stray.Name]]; i < len(before) {
			d.From = stray.From
		} else {
			d.To, d.File, d.Line = stray.From, stray.File, stray.Line
		}
	}
	return slices.DeleteFunc(found, func(d language.Difference) bool { return d.From == d.To })
}

// upgrade returns all in which the .config that conf writes differs from the lines
// that it read. Each reason ends where it meets another difference.
func (l *loaded) upgrade(e *kconfig.Evaluation) []language.Difference {
	differs := func(id kconfig.ID) bool {
		if asked, hasLine := e.Asked(id); hasLine {
			return !l.IsProbe(id) && !e.Keeps(asked)
		}
		return e.HasLine(id) && !l.IsProbe(id)
	}
	var found []language.Difference
	for _, id := range l.Options() {
		if !differs(id) {
			continue
		}
		asked, hasLine := e.Asked(id)
		d, causes := language.Difference{Change: l.change(asked, e.Value(id))}, e.Account(id, differs)
		if hasLine {
			causes = appendNew(causes, e.Why(asked))
		} else {
			d.From = ""
		}
		d.Kind = language.KindOf(d.Change, isUnset)
		if !hasLine {
			d.Kind = language.New
		}
		suspects := settingsIn(causes)
		if e.Value(id) == kconfig.Yes.String() { // a choice may have lost the member that was asked for
			suspects = append(suspects, slices.DeleteFunc(slices.Clone(l.OptionsOf(l.Unit(id))), func(member kconfig.ID) bool {
				own, _ := e.Asked(member)
				return own.Value != kconfig.Yes.String()
			})...)
		}
		if i := slices.IndexFunc(suspects, func(other kconfig.ID) bool { return other != id && differs(other) }); i >= 0 {
			d.Cause = l.Name(suspects[i])
		}
		d.Reason = l.steps(causes)
		found = append(found, d)
	}
	found = language.ByCause(found)
	for _, stray := range l.strays {
		found = append(found, language.Difference{Change: stray, Kind: language.Vanished})
	}
	return found
}
