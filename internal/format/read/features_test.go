package read_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// One model in three formats.
const (
	uvlBike = `namespace Shop
include
	Boolean.*
features
	Bike {abstract, price 300} // the root
		mandatory
			Frame
				alternative

					Steel {price -20.5, colours ['red', 'blue'], note "old. style"}
					/* light,
					   and dear */
					Boolean "Carbon fibre" {size {cm 56}}
		optional
			Extras {abstract false}
				or
					Lamp
					Rack {constraint Rack => Steel}
constraints
	(Lamp |
		!Extras)
`
	featureIDEBike = `<?xml version="1.0" ?>
<extendedFeatureModel><properties/><struct>
<and abstract="true" name="Bike"><attribute name="price" type="long" value="300"/>
	<alt mandatory="true" name="Frame"><description>x</description>
		<feature name="Steel" mandatory="true"><attribute name="price" type="double" value="-20.5"/></feature>
		<feature name="Carbon fibre"><attribute name="size.cm" type="long" value="56"/><attribute name="n" type="string" value="1"/></feature>
	</alt>
	<or name="Extras"><feature name="Lamp"/><feature name="Rack"/></or>
</and></struct><constraints>
<rule><description>y</description><imp><var>Rack</var><var> Steel </var></imp></rule>
<rule><disj><var>Lamp</var><not><var>Extras</var></not></disj></rule>
</constraints></extendedFeatureModel>`
	sxfmBike = `<feature_model name="bike"><meta><data name="x">y</data></meta>
<feature_tree>
:r Bike(_r)
	:m Frame
		:g (_g) [1,1]
			: Steel (_s)
			: Carbon fibre
	:o Extras(_e)
		:g [1,*]
			: Lamp
			: (Rack)
</feature_tree>
<constraints>
heavy: ~Rack or _s
c2:Lamp OR ~_e
</constraints></feature_model>`
)

func TestFeatureModels(t *testing.T) {
	want := []string{
		"Bike Carbon fibre Extras Frame Lamp", "Bike Carbon fibre Frame",
		"Bike Extras Frame Lamp Rack Steel", "Bike Extras Frame Lamp Steel", "Bike Frame Steel",
	}
	for _, content := range []string{uvlBike, strings.ReplaceAll(uvlBike, "\t", "  "), featureIDEBike, sxfmBike} {
		theory := mustRead(t, content)
		if got := products(theory); !slices.Equal(got, want) {
			t.Errorf("%v: %q", theory.Format, got)
		}
		tree := theory.Tree
		if got := fmt.Sprint(tree.Groups, tree.Features[2:], tree.Constraints); got !=
			"[{mandatory 1 1} {alternative 1 1} {optional 0 1} {or 1 2}] [{1 0 false} {2 1 false} {2 1 false} {1 2 false} {5 3 false} {5 3 false}] 11" {
			t.Errorf("%v: %s", theory.Format, got)
		}
		if got := fmt.Sprint(tree.Features[1].Abstract, tree.Attributes); theory.Format != source.SXFM &&
			got != "true [{1 price 300 false} {3 price -20.5 false} {4 size.cm 56 false}]" {
			t.Errorf("%v: %s", theory.Format, got)
		}
	}
}

func TestTreeIsWorded(t *testing.T) {
	expectConstraints(t, mustRead(t, uvlBike),
		"in:5 Bike is the root, and always selected",
		"in:7 Frame needs its parent Bike",
		"in:7 Frame is mandatory in Bike",
		"in:10 Steel needs its parent Frame",
		`in:13 "Carbon fibre" needs its parent Frame`,
		`in:8 Frame needs one of Steel, "Carbon fibre"`,
		`in:8 Frame allows only one of Steel, "Carbon fibre"`,
		"in:15 Extras needs its parent Bike",
		"in:17 Lamp needs its parent Extras",
		"in:18 Rack needs its parent Extras",
		"in:16 Extras needs at least one of Lamp, Rack",
		"in:18 Rack => Steel",
		"in:20 (Lamp | !Extras)")
	for content, want := range map[string]source.Constraint{
		featureIDEBike: {File: "in", Line: 10, Text: "Rack -> Steel"},
		sxfmBike:       {File: "in", Line: 14, Label: "heavy", Text: "!Rack | Steel"},
	} {
		if got := mustRead(t, content).Constraint(11); got != want {
			t.Error(got)
		}
	}
}

func uvlGroup(kind, constraint string) string {
	return "features\n r\n  " + kind + "\n   a\n   b\n   _c\nconstraints\n " + constraint
}

func TestUVLSemantics(t *testing.T) {
	for content, want := range map[string]int{
		uvlGroup("[2]", ""):                                        3,
		uvlGroup("[2..*]", ""):                                     4,
		uvlGroup("[0..1]", ""):                                     4,
		uvlGroup("[0]", ""):                                        1,
		uvlGroup("[1..9]", ""):                                     7,
		uvlGroup("[4..5]", ""):                                     0,
		uvlGroup("Mandatory", ""):                                  1,
		uvlGroup("optional", "a => b => _c"):                       5,
		uvlGroup("optional", "a => (b => _c)"):                     7,
		uvlGroup("optional", "a | b & _c"):                         5,
		uvlGroup("optional", "a <=> b => _c"):                      4,
		uvlGroup("optional", "!!a\n a requires b\n b excludes _c"): 1,
		"features\n r {constraints [a, !(a & b)]}\n  optional\n   a\n  optional\n   b": 1,
	} {
		if got := products(mustRead(t, content)); len(got) != want {
			t.Errorf("%q: %q", content, got)
		}
	}
}

func TestFeatureModelRefusals(t *testing.T) {
	expectRefusals(t, map[string]string{
		uvlGroup("or", "a -> b"):                            "in:8: UVL's arrows are => and <=>",
		uvlGroup("or", "a <-> b"):                           "in:8: UVL's arrows are => and <=>",
		uvlGroup("or", "A"):                                 `in:8: unknown name "A"; did you mean "a"?`,
		uvlGroup("or", "a b"):                               `in:8: expected an operator, found "b"`,
		uvlGroup("or", "(a"):                                `in:8: this "(" is never closed`,
		uvlGroup("or", strings.Repeat("(", 20_000)):         "in:8: more than the limit of 10000 levels",
		uvlGroup("or", strings.Repeat("a => ", 20_000)+"a"): "in:8: more than the limit of 10000 levels",
		uvlGroup("[2..1]", ""):                              "in:3: the group's lower bound 2 is above",
		uvlGroup("some", ""):                                "in:3: expected a group",
		"features\n r\n  or\n   r":                          `in:4: the feature "r" is already declared, at in:2`,
		"features\n r\n s":                                  "in:3: a second root",
		"features\n r\n  or\n   or\n    a":                  "in:4: a group stands where a feature should",
		"features\n r\n   or\n  or":                         "in:4: this line's indentation matches none",
		"features\n\tr\n\t\tor\n            a":              "in:4: tabs and spaces are mixed",
		"features\n r {price 4,5}":                          `in:2: the value of "price" has a decimal comma`,
		"features\n r-s":                                    "in:2: expected attributes in braces, or double quotes",
		"features\n r /* x":                                 "in:2: this comment is never closed",
		"imports\n m\nfeatures\n m.r":                       "in:2: cannot import: the model was not read from a file",
		"imports\n \"../m\"\nfeatures\n r":                  "in:2: an import names a file in or below",

		featureIDEBike[:300]: "in:5: the XML is cut off",
		strings.ReplaceAll(featureIDEBike, "imp>", "greater>"):                     "in:10: <greater> with 2 operands is not supported",
		strings.Replace(featureIDEBike, ">Rack<", ">Rock<", 1):                     `in:10: unknown name "Rock"`,
		strings.Replace(featureIDEBike, `ry="true"`, `ry="maybe"`, 1):              "in:4: mandatory must be true or false",
		strings.Replace(featureIDEBike, "-20.5", "-20,5", 1):                       `in:5: the attribute's value "-20,5" is no number`,
		"<?xml version=\"1.0\" encoding=\"KOI8-R\"?><featureModel name=\"\xf0\"/>": `in:1: xml: opening charset "KOI8-R": save the file as UTF-8`,
		"<featureModel>" + strings.Repeat("<and>", 20_000):                         "in:1: more than the limit of 10000 levels",

		strings.Replace(sxfmBike, "or _s", "or _t", 1):        `in:14: no feature has the id "_t"`,
		strings.Replace(sxfmBike, "or _s", "or _s and _e", 1): `in:14: "and" follows "or", so parentheses`,
		strings.Replace(sxfmBike, "or _s", "or (_s", 1):       `in:14: a "(" is never closed`,
		strings.Replace(sxfmBike, "[1,*]", "", 1):             "in:9: a group needs its bounds",
		strings.Replace(sxfmBike, ": Lamp", ":r Lamp", 1):     `in:10: ":r" is out of place`,
	})
}

func TestSXFMRepeatedNamesAndStrayMembers(t *testing.T) {
	theory, said := readText(t, "<feature_model><feature_tree>\n:r a\n :o x (x1)\n :o b\n  : x\n  :o x\n</feature_tree></feature_model>")
	if got := strings.Join(namesOf(theory), " "); got != "a x1 b b.x b.x@6" || len(products(theory)) != 6 ||
		!strings.HasPrefix(said, `in:5: a group member without a ":g" line`) {
		t.Error(got, said)
	}
}

func TestUVLImports(t *testing.T) {
	dir := writeFiles(t, map[string]string{
		"car.uvl":          "imports\n parts.engine as e\n unused\nfeatures\n Car\n  optional\n   e.Engine\nconstraints\n e.Engine => e.fuel.Oil",
		"parts/engine.uvl": "imports\n fuel\nfeatures\n Engine\n  or\n   fuel.Fuel\n   Turbo\nconstraints\n Turbo => fuel.Gas",
		"parts/fuel.uvl":   "features\n Fuel\n  alternative\n   Oil\n   Gas",
		"loop.uvl":         "imports\n loop as l\nfeatures\n A\n  or\n   l.A",
		"inner.uvl":        "imports\n parts.fuel\nfeatures\n A\n  or\n   parts.fuel.Oil",
		"missing.uvl":      "imports\n nothing\nfeatures\n nothing.A",
	})
	var asked source.Recorder
	var warning string
	theory, err := read.File(t.Context(), filepath.Join(dir, "car.uvl"), read.Options{
		Recorder: &asked, Warn: func(s string) { warning = s },
	})
	if err != nil {
		t.Fatal(err)
	}
	if got := products(theory); !slices.Equal(got, []string{"Car", "Car e.Engine e.fuel.Fuel e.fuel.Oil"}) {
		t.Error(got)
	}
	if got := theory.Constraint(theory.NumConstraints() - 1).Place(); got != "parts/engine.uvl:9" || !strings.Contains(warning, `"unused" is imported`) {
		t.Error(got, warning)
	}
	if err := os.WriteFile(filepath.Join(dir, "parts/fuel.uvl"), []byte("features\n Fuel"), 0o600); err != nil {
		t.Fatal(err)
	}
	if inputs := asked.Inputs(); len(inputs) != 5 || inputs[0].Changed() || inputs[1].Changed() || !inputs[2].Changed() ||
		!slices.Equal(source.Warnings(inputs), []string{warning}) {
		t.Error(inputs)
	}
	for name, want := range map[string]string{"loop": "imports itself", "inner": "only the root", "missing": ":2: cannot import"} {
		if _, err := read.File(t.Context(), filepath.Join(dir, name+".uvl"), read.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestUVLImportLimits(t *testing.T) {
	files := map[string]string{"m70.uvl": "features\n R"}
	for i := range 70 {
		files[fmt.Sprintf("m%d.uvl", i)] = fmt.Sprintf("imports\n m%d as a\n m%[1]d as b\nfeatures\n R\n  or\n   a.R\n   b.R", i+1)
	}
	dir := writeFiles(t, files)
	for name, want := range map[string]string{"m0.uvl": "limit of 64 levels of imports", "m40.uvl": "limit of 10000 imports"} {
		if _, err := read.File(t.Context(), filepath.Join(dir, name), read.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzUVL(f *testing.F) {
	fuzz(f, nil, uvlBike, uvlGroup("[1..2]", "a requires b <=> !_c"), "imports\n a.b as c\nfeatures\n c.R")
}

func FuzzFeatureIDE(f *testing.F) { fuzz(f, nil, featureIDEBike) }

func FuzzSXFM(f *testing.F) { fuzz(f, nil, sxfmBike) }
