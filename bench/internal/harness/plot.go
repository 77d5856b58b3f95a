package harness

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"os"
	"strconv"
)

// A Plot has a labelled row for each case, and in it a dot for each tool, on
// a logarithmic axis.
type Plot struct {
	Title, Axis string
	Rows        []string
	Series      []Series
}

// A Series is one tool's values, one for each row. Those not above 0 are left out.
type Series struct {
	Name   string
	Values []float64
}

// The layout, in pixels.
const (
	plotWidth = 760
	plotLeft  = 160
	plotRight = plotWidth - 30
	plotTop   = 64
	rowHeight = 16
)

// colours stay apart for colour-blind readers.
var colours = []string{"#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"}

// Save writes the plot as SVG.
func (p Plot) Save(path string) error {
	low, high := p.decades()
	x := func(exponent float64) float64 { return plotLeft + (exponent-low)/(high-low)*(plotRight-plotLeft) }
	y := func(row int) int { return plotTop + row*rowHeight + rowHeight/2 }
	bottom := plotTop + len(p.Rows)*rowHeight

	var svg bytes.Buffer
	text := func(x float64, y int, anchor, s string) {
		fmt.Fprintf(&svg, "<text x='%.1f' y='%d' text-anchor='%s'>%s</text>\n", x, y+4, anchor, html.EscapeString(s))
	}
	line := func(x1 float64, y1 int, x2 float64, y2 int) {
		fmt.Fprintf(&svg, "<line x1='%.1f' y1='%d' x2='%.1f' y2='%d' stroke='#e4e4e4'/>\n", x1, y1, x2, y2)
	}
	dot := func(x float64, y, series int) {
		fmt.Fprintf(&svg, "<circle cx='%.1f' cy='%d' r='4' fill='%s'/>\n", x, y, colours[series%len(colours)])
	}
	fmt.Fprintf(&svg, "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='12'>\n", plotWidth, bottom+48)
	svg.WriteString("<rect width='100%' height='100%' fill='white'/>\n")
	text(plotLeft, 18, "start", p.Title)
	text((plotLeft+plotRight)/2, bottom+32, "middle", p.Axis)
	for exponent := low; exponent <= high; exponent++ {
		line(x(exponent), plotTop, x(exponent), bottom)
		text(x(exponent), bottom+12, "middle", strconv.FormatFloat(math.Pow10(int(exponent)), 'f', -1, 64))
	}
	for row, label := range p.Rows {
		line(plotLeft, y(row), plotRight, y(row))
		text(plotLeft-10, y(row), "end", label)
	}
	for i, s := range p.Series {
		dot(float64(plotLeft+4+110*i), 44, i)
		text(float64(plotLeft+14+110*i), 44, "start", s.Name)
		for row, v := range s.Values {
			if v > 0 {
				dot(x(math.Log10(v)), y(row), i)
			}
		}
	}
	svg.WriteString("</svg>\n")
	return os.WriteFile(path, svg.Bytes(), 0o644)
}

// decades returns the powers of ten at the ends of the axis.
func (p Plot) decades() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, s := range p.Series {
		for _, v := range s.Values {
			if v > 0 {
				low, high = min(low, math.Log10(v)), max(high, math.Log10(v))
			}
		}
	}
	if low > high {
		return 0, 1
	}
	return math.Floor(low), math.Floor(high) + 1
}
