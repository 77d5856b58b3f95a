package server

import (
	"net/http"
	"testing"
)

func TestAnswersKeepTextsApartFromWhatStandsForMany(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	f.compile(f.write("mug.uvl", "features\n  Mug\n    mandatory\n      String Label\n    optional\n      Lid\nconstraints\n  Label != 'none'\n"))
	f.serve(Options{})
	f.expect(f.ask("mug/implied", `{}`), http.StatusOK, `"implied":{"Mug":true,"Label":true},"remaining":{"Label":["..."]},"other_texts":{"Label":["..."]}`)
	f.expect(f.ask("mug/tree", `{"arguments": ["Label"]}`), http.StatusOK, `"name":"Label","value":true,`)
	f.expect(f.ask("mug/choices", `{"written": ["Label=\"a \\\"b\"", "!Lid"]}`), http.StatusOK,
		`[{"formula":"Label=...","variable":"Label","value":"a \"b","written":"Label=\"a \\\"b\""},{"formula":"!Lid","variable":"Lid","negated":true}]`)
	f.expect(f.ask("mug/choices", `{"assume": ["Label=..."]}`), http.StatusOK, `[{"formula":"Label=...","vague":true}]`)
	f.expect(f.ask("mug/fix", `{"configuration": {"Label": "Ada"}, "assume": ["Lid"], "product": true}`), http.StatusOK,
		`"product":{"on":["Mug","Lid"],"values":{"Label":"Ada"}}`)
}

func TestAProductInJSONHasRealValues(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	f.compile(f.write("mug.uvl", "features\n  Mug\n    mandatory\n      String Label\n      Integer Size\n    optional\n      Lid\nconstraints\n"+
		"  Size > 3\n  Lid => Label == 'hot' | Label == 'cold'\n"))
	f.serve(Options{})
	const plain = `, "plain": true` // or values are not told apart
	for query, fields := range map[string]string{"model": "", "models": "", "cover": "", "sample": plain, "cheapest": plain} {
		f.expect(f.ask("mug/"+query, `{"assume": ["Label=..."]`+fields+"}"), http.StatusOK, `"Label":"other","Size":"4"`)
	}
	f.expect(f.ask("mug/implied", `{"assume": ["Label!=..."]}`), http.StatusOK, `"implied":{"Mug":true,"Label":true,"Size":"4.."},"remaining":{"Label":["hot","cold"]}}`)
}

func TestFixGivesTheProductAsMenuconfigShowsIt(t *testing.T) {
	t.Parallel()
	f := newFixture(t).withMenus().serve(Options{})
	f.expect(f.ask("menus/fix", `{"configuration": "", "product": true}`), http.StatusOK, `"product":{"on":["MODULES"],"values":{},"shown":[0,1,2]}`)
	f.expect(f.ask("menus/fix", `{"configuration": "CONFIG_BUS=m", "assume": ["STORAGE"], "product": true}`), http.StatusOK,
		`"values":{"BUS":"m","HELPER":"m","QUEUES":"8","STORAGE":"m"},"shown":[0,1,2,3,4]}`)
}
