// The race detector would spend a minute on compiling the browser's protocol.
//go:build !race

package server

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestThePageComesWithItsPolicy(t *testing.T) {
	t.Parallel()
	f := newFixture(t).serve(Options{})
	files, err := pageFiles.ReadDir("page")
	f.must(err)
	for _, file := range files {
		r := f.get("/page/" + file.Name())
		policy := r.Header.Get("Content-Security-Policy")
		if r.StatusCode != http.StatusOK || !strings.HasPrefix(policy, "default-src 'none'") || strings.HasPrefix(r.Header.Get("Content-Type"), ";") {
			t.Errorf("%s: %d %v", file.Name(), r.StatusCode, r.Header)
		}
		f.expect(f.get("/page/"+file.Name(), "If-None-Match", r.Header.Get("ETag")), http.StatusNotModified, "")
	}
}

func TestPage(t *testing.T) {
	browser := startBrowser(t)
	for name, test := range map[string]func(*testing.T, context.Context){
		"clicks": testClicks, "keyboard": testKeyboard, "links and files": testLinksAndFiles, "values": testValues, "menus": testMenus,
		"hostile text": testHostileText, "large and narrow": testLargeAndNarrow, "token and recompile": testTokenAndRecompile,
	} {
		t.Run(name, func(t *testing.T) { test(t, browser) })
	}
}

func testClicks(t *testing.T, browser context.Context) {
	p := newFixture(t, "bike.uvl").serve(Options{}).openTab(browser, "")
	p.shows("#count", fmt.Sprint("«", p.count("bike"), "»"))
	p.shows("#cost", "«390»")
	p.click(row("Motor") + " .box")
	p.reads("Motor, chosen", "Battery, forced", "Rim, impossible", "Belt, open")
	p.shows("#status", "Now forced: Disc, Battery, Lights")
	p.shows("#cost", "«1,760»")
	look := func(label string) string {
		return p.value("getComputedStyle(" + element(row(label)+" .box") + ").backgroundColor")
	}
	if look("Motor") == look("Battery") {
		t.Error("chosen looks like forced")
	}

	p.click(row("Steel") + " .box")
	p.reads("Steel, chosen", "Aluminium, impossible")
	p.click(row("Aluminium") + " .box") // an alternative takes the other's place
	p.reads("Steel, impossible", "Aluminium, chosen")

	p.click(row("Rim") + " .box")
	p.shows("#refusal", "Not possible: Rim", "Because you chose\nMotor", "Motor => Disc & Lights", "bike.uvl:32", "Give up Motor")
	p.awaitValue(element("#detail .explanation")+".hidden", "true") // it would say the same
	p.click("#refusal .repair")
	p.reads("Rim, chosen", "Motor, impossible")
	p.click("#undo")
	p.reads("Motor, chosen")
	p.click("#redo")
	p.reads("Rim, chosen")
	p.click(row("Frame") + " .label")
	p.shows("#detail", "Whatever you choose")

	p.click("#complete")
	p.shows("#summary", "Your product\n7\n", "540")
	p.click("#reset")
	p.shows("#choices", "None yet")
}

func testKeyboard(t *testing.T, browser context.Context) {
	p := newFixture(t, "bike.uvl").serve(Options{}).openTab(browser, "")
	p.reads("Bike, forced")
	p.press("/" + kb.Backspace + "lugg" + kb.Enter) // unlike a keyboard, chromedp types even a key that the page took
	p.awaitValue(currentRow, "Luggage, open, one or more of")
	p.press(kb.ArrowRight + kb.ArrowRight + " " + kb.ArrowDown + "x")
	p.reads("Luggage, forced", "Rack, chosen", "Basket, excluded")
	p.press(kb.Delete + kb.ArrowLeft)
	p.reads("Basket, open")
	p.shows("#detail", "Give up Rack")
	p.press(kb.Enter + kb.Tab + kb.Tab + kb.Enter) // past the rules, to the repair
	p.reads("Luggage, excluded")
	p.press(kb.Escape)
	p.do(chromedp.KeyEvent("z", chromedp.KeyModifiers(kb.ModifierCtrl)))
	p.awaitValue(currentRow, "Luggage, forced")
	p.awaitValue(`[...document.querySelectorAll("button, input:not([hidden]), select")].filter((control) =>
		!(control.ariaLabel || control.textContent || control.labels[0]?.textContent.trim())).map((control) => control.outerHTML)`, "«»")
}

func testLinksAndFiles(t *testing.T, browser context.Context) {
	p := newFixture(t, "bike.uvl", "car.rules").serve(Options{}).openTab(browser, "theory=car&assume=towbar&assume=wings&assume=electric")
	p.shows("#notice", "wings: that is not on offer")
	p.shows("#conflict", "towbar -> !electric", "Give up towbar", "Give up electric")
	p.click("#conflict .repair")
	p.awaitValue(element("#conflict")+".hidden", "true")

	p.load(p.write("order.txt", "\xff\xfet\x00o\x00w\x00b\x00a\x00r\x00=\x001\x00"))
	p.reads("towbar, chosen", "electric, impossible")
	p.do(chromedp.SendKeys(chromedp.CSS("#formula"), "sport or lether"+kb.Enter))
	p.shows("#formula-error", `did you mean "leather"`)
	p.press(strings.Repeat(kb.Backspace, 4) + "ather" + kb.Enter)
	p.reads("basic, impossible")
	p.awaitValue("location.hash", "«#theory=car&assume=towbar&assume=sport+%7C+leather»")

	product, choices := p.save("product"), p.save("choices")
	p.expect(p.ask("car/check", `{"complete": true, "assume": ["towbar"], "configuration": `+product+"}"), http.StatusOK, `"valid":1`)
	p.click("#reset")
	p.reads("towbar, open")
	p.load(p.write("choices.txt", choices))
	p.shows("#choices", "towbar", "sport | leather")

	p.pick("#theories", "bike")
	p.reads("Bike, forced")
	p.value("history.back()")
	p.reads("towbar, chosen")
}

func testValues(t *testing.T, browser context.Context) {
	p := newFixture(t).withVan().serve(Options{}).openTab(browser, "theory=van&assume=towbar")
	p.shows(row("paint")+" select", "red (impossible)")
	p.awaitValue(element(row("load")+" input")+".placeholder", "500..2000")
	p.pick(row("paint")+" select", "racing green")
	p.reads("paint, racing green, chosen", "doors, 2, forced")
	p.pick(row("doors")+" select", "4")
	p.shows("#refusal", "To set it to 4", "Give up paint = racing green")
	p.click("#refusal .repair")
	p.reads("paint, blue, forced", "doors, 4, chosen")
	p.do(chromedp.SendKeys(chromedp.CSS(row("load")+" input"), "700"+kb.Enter))
	p.reads("load, 700, chosen")
	p.shows("#count", "«1»")

	product := p.save("product")
	p.click("#reset")
	p.reads("load, open")
	p.load(p.write("product.json", product))
	p.reads("load, 700, on", "paint, blue, on")
}

func testMenus(t *testing.T, browser context.Context) {
	p := newFixture(t).withMenus().serve(Options{}).openTab(browser, "")
	p.reads("Drivers\nThe bus, open\nMass storage, open")
	p.awaitValue(element(row("HELPER")), "«null»")
	p.click(row("Mass storage") + " .label")
	p.shows("#detail", "Say Y to connect disks.", "Kconfig:9")
	p.press("m")
	p.reads("Mass storage, m, chosen", "Loadable modules, forced", "The bus, forced")
	p.click(row("The bus") + " .label")
	p.shows("#detail", "depends on BUS", "Give up STORAGE = m")
	p.do(chromedp.SendKeys(chromedp.CSS("#search"), "CONFIG_HELPER"))
	p.reads("«HELPER, m, forced»")

	saved := p.save("product")
	if !strings.Contains(saved, "CONFIG_STORAGE=m\nCONFIG_QUEUES=8\n") {
		t.Errorf("the .config is %s", saved)
	}
	p.click("#complete")
	p.reads("HELPER, m, on")
}

func testHostileText(t *testing.T, browser context.Context) {
	const markup = `<img src=x onerror=alert(1)>`
	f := newFixture(t)
	f.compile(f.write("t.rules", `"`+markup+`" -> "__proto__" & !"a\"b&c#d"`), "--name", "<b>/#?")
	p := f.serve(Options{}).openTab(browser, "")
	p.reads("__proto__, open")
	p.click(row(markup) + " .box")
	p.reads(markup+", chosen", "__proto__, forced", `a"b&c#d, impossible`)
	p.click(row("__proto__") + " .label")
	p.shows("#detail", `"`+markup+`" -> `, "Give up "+markup)
	p.awaitValue(`document.querySelectorAll("main img, header b").length`, "«0»")
	p.do(chromedp.Reload())
	p.reads(markup + ", chosen")
}

func testLargeAndNarrow(t *testing.T, browser context.Context) {
	f := newFixture(t)
	f.compile(f.write("wide.cnf", "p cnf 16000 1\n-16000 1 0\n"))
	p := f.serve(Options{}).openTab(browser, "")
	p.do(chromedp.EmulateViewport(360, 640))
	p.shows("#count", "2.26 × 104816")
	p.do(chromedp.Focus(chromedp.CSS("#tree")))
	p.press(kb.End + " ")
	p.reads("16000, chosen")
	p.press(kb.Home)
	p.reads("1, forced")
	rows, err := strconv.Atoi(p.value(`document.querySelectorAll(".row").length`))
	if err != nil || rows > 100 {
		t.Errorf("%d rows are drawn: %v", rows, err)
	}
	p.awaitValue("document.documentElement.scrollWidth", "«360»")

	background := "getComputedStyle(" + element("#configurator") + ").backgroundColor"
	light := p.value(background)
	p.click("#theme")
	if p.value(background) == light {
		t.Error("the scheme has not changed")
	}
}

func testTokenAndRecompile(t *testing.T, browser context.Context) {
	f := newFixture(t)
	f.compile(f.write("t.rules", "a -> b\nc | d"))
	p := f.serve(Options{Access: Access{Token: "open-sesame"}}).openTab(browser, "theory=t&assume=a")
	p.do(chromedp.SendKeys(chromedp.CSS("dialog[open] #token"), "wrong"+kb.Enter))
	f.await("it asks again", func() bool { return strings.Contains(p.value(element("#signing")+".innerText"), "not the token") })
	p.do(chromedp.SendKeys(chromedp.CSS("dialog[open] #token"), "open-sesame"+kb.Enter))
	p.reads("b, forced")

	f.compile(f.write("t.rules", "a -> !b\nc | e"))
	time.Sleep(trustTime)
	p.click(row("d") + " .box")
	p.shows("#notice", "has changed")
	p.reads("a, chosen", "b, impossible", "e, open")
}
