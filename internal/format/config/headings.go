package config

import (
	"slices"
	"strings"
	"unicode"

	"github.com/resolvent-kc/resolvent/internal/format/xlsx"
)

// The words by which people head columns that are no variables.

// isLabel reports whether a heading stands over the products' names or numbers.
func isLabel(heading string) bool {
	return isIndex(heading) || isProductWord(heading) || isOneOf(heading, "name", "label", "title")
}

func isIndex(heading string) bool {
	return isOneOf(heading, "", "#", "id", "no", "no.", "nr", "nr.", "number", "index", "row", "pos", "pos.", "order", "sku")
}

func isProductWord(heading string) bool {
	return isOneOf(heading, "product", "products", "config", "configuration", "configurations", "variant", "variants",
		"model", "trim", "case", "test", "sample", "produkt", "modell", "variante", "produit")
}

// isVariableWord reports whether a heading stands over the names of variables.
func isVariableWord(heading string) bool {
	return isOneOf(heading, "feature", "features", "variable", "variables", "var", "literal", "option", "options",
		"component", "components", "gate", "merkmal")
}

// isHeadingWord reports whether the word may head a column of variables.
func isHeadingWord(word string) bool { return isLabel(word) || isVariableWord(word) }

// isRemark reports whether a heading stands over what is said about a product.
func isRemark(heading string) bool {
	return isAmountWord(heading) || isOneOf(heading, "remark", "remarks", "comment", "comments", "note", "notes", "description",
		"date", "file", "author", "qty", "quantity", "bemerkung", "bemerkungen", "kommentar", "notiz", "beschreibung")
}

// isAmountWord reports whether a heading, such as "Price (EUR)", stands over
// costs or probabilities.
func isAmountWord(heading string) bool {
	return hasWord(heading, "price", "prices", "cost", "costs", "probability", "prior", "priors", "preis", "kosten", "prix", "precio")
}

// isOtherMeasure reports whether a heading stands over figures of reliability that
// are no probabilities of a fault.
func isOtherMeasure(heading string) bool {
	return hasWord(heading, "rate", "rates", "lambda", "λ", "reliability", "availability", "mtbf", "mttf", "fit")
}

func hasWord(heading string, wanted ...string) bool {
	words := strings.FieldsFunc(heading, func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(words, func(word string) bool { return isOneOf(word, wanted...) })
}

// isErrorCell recognises what a spreadsheet shows for a formula that failed, in
// any language: #REF!, #NAME?, #DIV/0!, #N/A.
func isErrorCell(cell string) bool {
	word, marked := strings.CutPrefix(cell, "#")
	return cell == xlsx.Uncalculated || marked && word != "" && word == strings.ToUpper(word) && !strings.Contains(word, " ") &&
		(strings.ContainsAny(word[len(word)-1:], "!?") || isOneOf(word, "N/A", "NV", "N/D", "N/B", "GETTING_DATA"))
}

func isOneOf(word string, words ...string) bool {
	return slices.ContainsFunc(words, func(other string) bool { return strings.EqualFold(word, other) })
}
