//go:build !race

package server

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestThePageLosesNothing(t *testing.T) {
	browser := startBrowser(t)
	for name, test := range map[string]func(*testing.T, context.Context){
		"switches": testSwitches, "slow work": testSlowWork, "list": testPlaceAndWords, "defaults and texts": testDefaultsAndTexts,
		"phone": testPhone, "axe": testAxe,
	} {
		t.Run(name, func(t *testing.T) { test(t, browser) })
	}
}

func testSwitches(t *testing.T, browser context.Context) {
	f := newFixture(t, "bike.uvl", "car.rules").withVan().serveWith(Options{}, func(s *Server) {
		s.mux.HandleFunc("POST /v1/theories/van/tree", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusInternalServerError) })
	})
	p := f.openTab(browser, "theory=car&assume=towbar")
	p.reads("towbar, chosen")
	for i, content := range []string{"", "# nothing\n", "# choices\n"} {
		name := fmt.Sprint("empty", i)
		p.load(p.write(name, content))
		p.shows("#notice", name)
		p.reads("towbar, chosen")
	}
	p.requireAtOnce("towbar &")
	p.shows("#formula-error", "the text ends")
	p.pick("#theories", "bike")
	p.click(row("Belt") + " .box")
	p.reads("Belt, chosen")
	p.shows("#formula-error", "«»")
	p.awaitValue(element("#notice")+".hidden", "true")
	p.pick("#theories", "car")
	p.reads("towbar, chosen")
	p.pick("#theories", "van")
	p.shows("#notice", "status 500")
	p.awaitValue("location.hash + "+element("#theories")+".value", "«#theory=car&assume=towbarcar»")
	p.pick("#theories", "bike")
	p.reads("Belt, chosen")
	p.click("#undo")
	p.reads("Belt, open")

	p.value(`location.hash = "theory=bike&base=cut.json&content=eJy"`)
	p.shows("#notice", "cut short")
}

func testSlowWork(t *testing.T, browser context.Context) {
	var isSlow atomic.Bool
	f := newFixture(t, "bike.uvl").serveWith(Options{}, func(s *Server) {
		usual := s.mux
		s.mux = http.NewServeMux()
		s.mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
			if isSlow.Load() {
				w.WriteHeader(http.StatusServiceUnavailable)
				return
			}
			usual.ServeHTTP(w, r)
		})
	})
	p := f.openTab(browser, "assume=Belt")
	p.shows("#cost", "«510»")
	isSlow.Store(true)
	p.value(element("#complete") + ".click()")
	f.await("the page tells", func() bool { return strings.Contains(p.value(element("#working")+".innerText"), "busy") })
	p.do(chromedp.Click(chromedp.CSS("#stop")))
	p.shows("#status", "Stopped")
	p.awaitValue(element("#working")+".hidden", "true")
	isSlow.Store(false)
	p.click(row("Motor") + " .box")
	p.reads("Motor, chosen", "Belt, chosen", "Steel, open")
}

func testPlaceAndWords(t *testing.T, browser context.Context) {
	f := newFixture(t, "bike.uvl")
	f.compile(f.write("long.cnf", "p cnf 300 2\n-150 1 0\n-150 2 0\n"))
	p := f.serve(Options{}).openTab(browser, "theory=bike&assume=Rim&assume=!Lights&assume=Belt")
	p.click(row("Motor") + " .box")
	p.shows("#refusal", "Give up Rim, and allow Lights")
	p.click(row("Steel") + " .label")
	p.shows("#refusal", "Not possible: Motor")
	for clicks := range 2 {
		p.value(fmt.Sprintf(`%s.dispatchEvent(new MouseEvent("click", {detail: %d}))`, element("#choices button + button"), clicks+1))
		p.shows("#choices", "«not Lights\nBelt»")
	}
	p.shows("#refusal", "Allow Lights")
	p.click("#refusal-close")
	p.awaitValue(element("#refusal")+".hidden", "true")
	p.do(chromedp.SendKeys(chromedp.CSS("#formula"), "Belt &"+kb.Enter))
	p.awaitValue("/^(?!column)./.test("+element("#formula-error")+".innerText)", "true")

	p.pick("#theories", "long")
	p.seek("15")
	p.reads("«15, open\n115, open")
	p.seek("150")
	p.seek(kb.Backspace)
	p.click("#filter label:nth-child(2) span")
	p.value(element("#tree") + ".scrollTop = 140 * 32")
	p.click(row("150") + " .label")
	top := element(row("150")) + ".getBoundingClientRect().top"
	before := p.value(top)
	p.press("y")
	p.reads("150, chosen")
	p.awaitValue(top, "«"+before+"»")
	p.press(kb.ArrowDown)
	p.awaitValue(currentRow, "«151, open»")
}

func testDefaultsAndTexts(t *testing.T, browser context.Context) {
	f := newFixture(t)
	f.compile(f.write("van.rules", `var paint in {red, white}
var doors in {3..5}
var seats in {2..9}
var towbar
default paint = white
default doors = 4
towbar -> doors = 5
attribute Price {paint=white 200, seats 30}
`))
	f.compile(f.write("mug.uvl", "features\n  Mug\n    mandatory\n      String Label\n      Real Volume\n    optional\n      Lid\n"+
		"constraints\n  Label != 'none'\n  Lid => Volume > 2\n"))
	p := f.serve(Options{}).openTab(browser, "theory=van&assume=towbar")
	p.reads("seats, open, 30 each")
	p.click("#complete")
	p.reads("paint, white, on, 200", "doors, 5, forced", "seats, 2, on, 2 × 30")
	p.shows("#cost", "«260»")

	p.click("#reset")
	p.load(p.write("part.txt", "paint=red\n"))
	p.reads("paint, red, chosen", "doors, open")

	p.pick("#theories", "mug")
	p.reads("Label, forced", "Lid, open")
	p.awaitValue(element("#main")+`.innerText.includes("...")`, "false")
	p.seek("Label")
	p.enter("Ada")
	p.seek("Volume")
	p.enter("2.75")
	p.reads("Volume, 2.75, chosen")
	product := p.save("product")
	p.click("#reset")
	p.load(p.write("mug.json", product))
	p.seek(kb.Backspace)
	p.click(row("Lid") + " .box")
	p.reads("Label, Ada, forced", "Volume, 2.75, forced")
	if saved := p.save("product"); !strings.Contains(saved, `"Label": "Ada"`) || !strings.Contains(saved, `"Volume": "2.75"`) {
		t.Errorf("the product is %s", saved)
	}
}

func testPhone(t *testing.T, browser context.Context) {
	p := newFixture(t, "bike.uvl").serve(Options{}).openTab(browser, "assume=Motor")
	p.do(chromedp.EmulateViewport(360, 640))
	inView := func(selector string) {
		t.Helper()
		p.awaitValue(`((part, box) => box.bottom <= 640 && part.contains(document.elementFromPoint(box.left + 2, box.top + box.height / 2)))(`+
			element(selector)+", "+element(selector)+".getBoundingClientRect())", "true")
	}
	p.click(row("Rim") + " .box")
	p.shows("#refusal", "Give up Motor")
	for _, selector := range []string{"#refusal-title", "#refusal .chip", "#refusal .repair", "#count", "#cost"} {
		inView(selector)
	}
	p.awaitValue(`[...document.querySelectorAll(".label")].filter((label) => label.clientWidth < 100 || label.scrollHeight > label.clientHeight + 2).length`, "«0»")
	p.do(chromedp.SendKeys(chromedp.CSS("#formula"), "Wings"+kb.Enter))
	p.shows("#formula-error", "Wings")
	inView("#formula-error")
}

func testAxe(t *testing.T, browser context.Context) {
	axe, err := os.ReadFile(cmp.Or(os.Getenv("RESOLVENT_AXE"), "$RESOLVENT_AXE, which names axe.min.js of axe-core"))
	need(t, err)
	p := newFixture(t, "bike.uvl").withVan().withMenus().serve(Options{}).openTab(browser, "theory=bike&assume=Motor")
	p.reads("Motor, chosen")
	p.do(chromedp.EmulateViewport(1200, 900))
	p.value("(function () {" + string(axe) + "\n}).call(window)")
	audit := func() {
		t.Helper()
		p.awaitValue("document.getAnimations().length", "«0»")
		found := p.value(`(await axe.run({preload: false})).violations.flatMap(({id, nodes}) => nodes.map((node) => id + " " + node.target + " " + node.failureSummary)).join("\n")`)
		if found != "" {
			t.Errorf("axe-core finds:\n%s", found)
		}
	}
	p.click(row("Rim") + " .box")
	p.shows("#refusal", "Give up Motor")
	audit()
	p.click("#theme")
	p.click("#complete")
	p.click(row("Hub") + " .box")
	p.shows("#changes", "SingleSpeed")
	audit()
	p.pick("#theories", "van")
	p.click(row("paint") + " .label")
	audit()
	p.do(chromedp.EmulateViewport(360, 640))
	p.pick("#theories", "menus")
	p.click(row("Mass storage") + " .box")
	p.reads("Mass storage, y, chosen")
	audit()
	p.click("#save")
	audit()
}
