package config

import (
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/format/xmltree"
	"github.com/resolvent-kc/resolvent/internal/small"
)

// readXML reads a FeatureIDE configuration.
func (r *reader) readXML() error {
	if small.Build {
		panic(small.LeftOut{})
	}
	in := xmltree.NewReader(r.ctx, r.file)
	root, err := in.Root()
	if err != nil {
		return err
	}
	if root.Name != "configuration" && root.Name != "extendedconfiguration" {
		return r.file.Errorf(root.Line, "this XML is no FeatureIDE configuration: its root is <%s>", root.Name)
	}
	features, others := 0, 0
	var visit func(e *xmltree.Element) error
	visit = func(e *xmltree.Element) error {
		if e.Name != "feature" {
			others++
			return in.Children(visit)
		}
		features++
		if err := r.addFeature(e); err != nil {
			return err
		}
		return in.Children(visit)
	}
	if err := in.Document(visit); err != nil {
		return err
	}
	if features == 0 && others > 0 {
		return r.file.Errorf(root.Line, "this XML is no FeatureIDE configuration: it has no <feature>")
	}
	return r.finishChoices()
}

func (r *reader) addFeature(e *xmltree.Element) error {
	name, manual, automatic := e.Attribute("name"), e.Attribute("manual"), e.Attribute("automatic")
	switch {
	case name == "":
		return r.file.Errorf(e.Line, "this feature has no name")
	case manual == "" && automatic == "" && e.NumAttributes() > 1:
		return r.file.Errorf(e.Line, `%.60q has neither "manual" nor "automatic", as in manual="selected"`, name)
	}
	return r.addSelection(name, manual, automatic, e.Line)
}

// addSelection takes a user's choice before one that FeatureIDE derived.
func (r *reader) addSelection(name, manual, automatic string, line int) error {
	f := r.exactField(name)
	chosen, derived := sheet.TruthOf(manual), sheet.TruthOf(automatic)
	if chosen == sheet.Either {
		return r.assign(&f, automatic, line)
	}
	if derived != sheet.Either && derived != chosen {
		r.warnOnce("a selection", line, "%.60q is %s by hand but %s automatically; the first counts", name, manual, automatic)
	}
	return r.assign(&f, manual, line)
}

// cutDigits reads a line of a .fideconf file: a digit for the user's choice, one
// for the derived one, and the name.
func cutDigits(line string) (manual, automatic, name string, ok bool) {
	if len(line) < 3 || line[0]-'0' > 2 || line[1]-'0' > 2 {
		return "", "", "", false
	}
	words := [...]string{"unselected", "selected", "undefined"}
	return words[line[0]-'0'], words[line[1]-'0'], strings.TrimSpace(line[2:]), true
}

func (r *reader) hasDigitPrefixes() bool {
	known := false
	for _, line := range statements(r.file) {
		_, _, name, ok := cutDigits(line)
		if !ok || r.isLiteral(line) {
			return false
		}
		known = known || r.isLiteral(line[2:]) && name == line[2:] && !isInteger(name)
	}
	return known
}

func (r *reader) readDigitPrefixes() error {
	for number, line := range statements(r.file) {
		manual, automatic, name, _ := cutDigits(line)
		if err := r.addSelection(name, manual, automatic, number); err != nil {
			return err
		}
	}
	return r.finish()
}
