package api

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// flushSize is how much an Output gathers before it writes.
const flushSize = 64 << 10

// An Output writes answers, one after the other, as text or as JSON.
type Output struct {
	Options
	// Zero is set when the text of an answer is a count or a probability of 0.
	Zero bool

	w       io.Writer
	err     error
	buf     []byte
	head    []byte // scratch space of endObject
	theory  *source.Theory
	writers [2][2]literalWriter // by JSON and DIMACS
	host    *Host               // takes the text that is no part of an answer

	// The answer being written:
	verdict logic.Verdict
	start   int    // where it starts in buf, or -1 once part of it has left
	written bool   // whether it has a line or a field
	silent  bool   // whether it may stay empty
	stated  bool   // whether its text has the verdict
	value   string // in JSON, what stands in place of the verdict
	list    string // the field that is left open for more items, or ""
	items   int    // in that so far
}

// NewOutput returns an Output that writes to w when it is full or flushed.
func NewOutput(w io.Writer, options Options) *Output { return &Output{Options: options, w: w} }

// spell has literals written with the names of t.
func (o *Output) spell(t *source.Theory) {
	o.theory = t
	for json := range o.writers {
		for dimacs := range o.writers[json] {
			o.writers[json][dimacs] = literalWriter{theory: t, json: json == 1, dimacs: dimacs == 1}
		}
	}
}

func (o *Output) literals() *literalWriter {
	var json, dimacs int
	if o.JSON {
		json = 1
	}
	if o.DIMACS {
		dimacs = 1
	}
	return &o.writers[json][dimacs]
}

var verdictColors = [...]string{logic.Yes: "\x1b[32m", logic.No: "\x1b[31m", logic.Unknown: "\x1b[33m"}

// printVerdict writes yes, no or unknown, as the query has answered.
func (o *Output) printVerdict() {
	o.beginLine()
	if o.Color {
		o.buf = append(o.buf, verdictColors[o.verdict]+o.verdict.String()+"\x1b[0m"...)
	} else {
		o.buf = append(o.buf, o.verdict.String()...)
	}
	o.endLine()
	o.stated = true
}

// Silence makes an answer of nothing, where the verdict would be written.
func (o *Output) Silence() { o.silent = true }

// Printf writes one line of text.
func (o *Output) Printf(format string, args ...any) {
	o.line(escape.Terminal(fmt.Sprintf(format, args...)))
}

// set writes literals as a line.
func (o *Output) set(lits []logic.Lit) {
	o.beginLine()
	o.buf = o.literals().appendSet(o.buf, lits)
	o.endLine()
}

// litText returns a literal as a formula would spell it, or as a number.
func (o *Output) litText(l logic.Lit) string {
	if o.DIMACS {
		return l.String()
	}
	return o.literals().name(l)
}

// Err returns the first error in writing. Nothing is written after it.
func (o *Output) Err() error { return o.err }

// Flush writes what has been gathered.
func (o *Output) Flush() error {
	if o.written {
		if o.JSON && o.start >= 0 {
			o.buf[o.start] = '{' // in place of the first field's comma
		}
		o.start = -1
	} else {
		o.start = 0
	}
	if o.err == nil && len(o.buf) > 0 {
		_, o.err = o.w.Write(o.buf)
	}
	o.buf = o.buf[:0]
	return o.err
}

func (o *Output) spill() {
	if len(o.buf) >= flushSize {
		_ = o.Flush() // Err has it
	}
}

// lines writes the lines of a file, which must be escaped already.
func (o *Output) lines(text []byte) {
	for line := range bytes.Lines(text) {
		o.line(string(bytes.TrimRight(line, "\r\n")))
	}
}

// number writes an answer that is a count or a probability.
func (o *Output) number(text string) {
	o.Zero = text == "0"
	o.line(text)
}

// line writes text that is escaped already.
func (o *Output) line(text string) {
	if o.OneLine && (text == "" || text[0] == ' ') {
		text = strings.TrimLeft(text, " ")
		if text == "" {
			return
		}
	}
	o.beginLine()
	o.buf = append(o.buf, text...)
	o.endLine()
}

func (o *Output) beginLine() {
	if o.OneLine && o.written {
		o.buf = append(o.buf, "; "...)
	}
	o.written = true
}

func (o *Output) endLine() {
	if !o.OneLine {
		o.buf = append(o.buf, '\n')
	}
	o.spill()
}

// endText completes an answer in text.
func (o *Output) endText() {
	if o.OneLine {
		o.buf = append(o.buf, '\n')
	}
	o.next()
}

// endObject completes an answer in JSON. The answer and the engine come first,
// unless the object was so long that its start has been written. Neither needs escaping.
func (o *Output) endObject(answer, engine string) {
	o.endList()
	end := len(o.buf)
	o.buf = append(append(o.buf, `{"answer":"`...), answer...)
	o.buf = append(append(append(o.buf, `","engine":"`...), engine...), '"')
	if o.start < 0 {
		o.buf[end] = ','
	} else if o.written {
		o.head = append(o.head[:0], o.buf[end:]...)
		copy(o.buf[o.start+len(o.head):], o.buf[o.start:end])
		copy(o.buf[o.start:], o.head)
	}
	o.buf = append(o.buf, "}\n"...)
	o.next()
}

func (o *Output) next() {
	o.start, o.written, o.silent, o.stated = len(o.buf), false, false, false
	o.spill()
}

// Conclude writes the answer of a command that is no query. The reply may be nil,
// and does not count if there is an error.
func (o *Output) Conclude(reply Reply, err error) {
	if err != nil {
		o.finish(logic.Unknown, err, NoEngine)
		return
	}
	switch {
	case reply == nil:
	case o.JSON:
		o.writeSlots(slotsOf(reply))
	default:
		reply.Print(o)
	}
	o.silent = true
	o.finish(logic.Yes, nil, NoEngine)
}

// finish completes the answer of a query that returned v and err.
func (o *Output) finish(v logic.Verdict, err error, engine string) {
	switch {
	case err != nil && !limit.GaveUp(err):
		o.fail(err)
	case o.JSON:
		if err != nil {
			o.value = ""
			o.key("reason")
			o.appendString(limit.Reason(err))
		}
		if o.value == "" {
			o.value = v.String()
		}
		o.endObject(o.value, engine)
		o.value = ""
	default:
		if !o.written && !o.silent || err != nil && (!o.stated || o.verdict != v) {
			o.verdict = v
			o.printVerdict()
		}
		o.endText()
	}
}

// fail takes back what it can of the answer. Where each query must have its
// line, the error becomes the answer.
func (o *Output) fail(err error) {
	o.value = ""
	if o.start >= 0 {
		o.buf, o.written, o.list = o.buf[:o.start], false, ""
	}
	switch {
	case !o.OneLine && !o.written:
		o.next()
	case o.JSON:
		o.key("error")
		o.appendString(err.Error())
		o.endObject("error", NoEngine)
	case o.OneLine:
		o.Printf("error: %s", strings.ReplaceAll(err.Error(), "\n", " "))
		fallthrough
	default:
		o.endText()
	}
}
