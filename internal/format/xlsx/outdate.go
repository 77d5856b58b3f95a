package xlsx

import (
	"encoding/xml"
	"slices"
	"strings"
)

// outdate returns the rewriters of the parts that a change to the sheet outdates.
// The sheets whose formulas name it, directly or not, lose their results, since
// LibreOffice would go on showing them.
func (b *book) outdate(changed *Sheet) (map[string]rewriter, error) {
	rewriters, formulas := map[string]rewriter{}, map[string]string{}
	for _, s := range b.sheets {
		var all []byte
		inFormula := false
		err := b.walk(s.part, func(t xml.Token) error {
			if text, ok := t.(xml.CharData); ok && inFormula {
				all = append(all, text...)
				return b.hold(len(text))
			}
			e, _ := t.(xml.StartElement)
			inFormula = e.Name.Local == "f"
			return nil
		})
		if err != nil {
			return nil, err
		}
		if all != nil {
			rewriters[b.main] = recalculation()
			formulas[s.part] = strings.ToLower(strings.ReplaceAll(string(all), "'", ""))
		}
	}
	unchanged := func(_ xml.Token, text string) (string, error) { return text, nil }
	for names := []string{changed.Name}; len(names) > 0 && b.ctx.Err() == nil; names = names[1:] {
		reference := strings.ToLower(strings.ReplaceAll(names[0], "'", "")) + "!"
		for _, s := range b.sheets {
			if rewriters[s.part] == nil && strings.Contains(formulas[s.part], reference) {
				rewriters[s.part], names = withoutResults(unchanged), append(names, s.Name)
			}
		}
	}
	return rewriters, b.ctx.Err()
}

// withoutResults drops the value of each cell that has a formula, and passes all else on.
func withoutResults(next rewriter) rewriter {
	hasFormula, inResult := false, false
	return func(t xml.Token, text string) (string, error) {
		switch t := t.(type) {
		case xml.StartElement:
			hasFormula = t.Name.Local == "f" || hasFormula && t.Name.Local != "c"
			inResult = hasFormula && t.Name.Local == "v"
		case xml.EndElement:
			if inResult {
				inResult = false
				return "", nil
			}
		}
		if inResult {
			return "", nil
		}
		return next(t, text)
	}
}

// recalculation makes a workbook ask for its formulas to be calculated on opening,
// since their results may rest on a changed cell.
func recalculation() rewriter {
	later := []string{"oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes", "webPublishing", "fileRecoveryPr", "webPublishObjects", "extLst"}
	depth, done := 0, false
	return func(t xml.Token, text string) (string, error) {
		var before *xml.Name
		switch t := t.(type) {
		case xml.StartElement:
			depth++
			if t.Name.Local == "calcPr" && !done {
				done = true
				return startTag(withAttribute(t, "fullCalcOnLoad", "1"), strings.HasSuffix(text, "/>")), nil
			}
			if depth == 2 && slices.Contains(later, t.Name.Local) {
				before = &t.Name
			}
		case xml.EndElement:
			depth--
			if depth == 0 {
				before = &t.Name
			}
		}
		if before != nil && !done {
			text, done = "<"+prefixOf(*before)+`calcPr fullCalcOnLoad="1"/>`+text, true
		}
		return text, nil
	}
}
