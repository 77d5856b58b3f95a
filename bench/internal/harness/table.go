package harness

import (
	"fmt"
	"strings"
	"time"
)

// A Table is printed as Markdown, a row at a time, so that an interrupted run
// keeps what it measured.
type Table struct{ columns int }

// NewTable prints a heading and the names of the columns.
func NewTable(title string, columns ...string) Table {
	fmt.Printf("\n### %s\n\n| %s |\n| --- |%s\n", title, strings.Join(columns, " | "), strings.Repeat(" ---: |", len(columns)-1))
	return Table{len(columns)}
}

// Row prints a row, which may be short. Durations and floats are rounded.
func (t Table) Row(cells ...any) {
	texts := make([]string, max(t.columns, len(cells)))
	for i, cell := range cells {
		switch cell := cell.(type) {
		case time.Duration:
			texts[i] = Duration(cell)
		case float64:
			texts[i] = Number(cell)
		default:
			texts[i] = strings.ReplaceAll(fmt.Sprint(cell), "|", `\|`)
		}
	}
	fmt.Printf("| %s |\n", strings.Join(texts, " | "))
}
