package api

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// The types that a reply may hold, besides those that encoding/json takes. They keep
// their structure until they are written. A logic.Var is written as its name.
type (
	// A Set is ascending literals, such as a model.
	Set []logic.Lit
	// Forced is a Set that holds in every model.
	Forced []logic.Lit
	// A Value is a bool, or a string for a variable with values.
	Value any
)

// A Shaped type has the JSON of another.
type Shaped interface {
	// Shapes returns a value of each type that it may be written as.
	Shapes() []any
	shape(*Output) any
}

// A Member is a field of a reply as JSON has it. The tag json works as it does for
// encoding/json, but a nil list is []. The tag doc describes the member, and enum
// lists its values. A member called answer stands in place of the verdict.
type Member struct {
	reflect.StructField // with its whole Index
	Key                 string
	OmitZero            bool // whether it is left out if it is zero
	InOptional          bool // whether it is left out with the rest of an embedded pointer

	omitEmpty, isList bool
}

var membersByType sync.Map

// Members returns the members of a struct type, with those of the structs that it
// embeds. If it embeds a pointer, they are left out while that is nil.
func Members(t reflect.Type) []Member {
	if known, ok := membersByType.Load(t); ok {
		return known.([]Member)
	}
	members := []Member{}
	for field := range t.Fields() {
		key, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key != "" {
			isList := field.Type.Kind() == reflect.Slice && field.Type.Name() == ""
			members = append(members, Member{StructField: field, Key: key, OmitZero: option != "", omitEmpty: option == "omitempty", isList: isList})
		} else if field.Anonymous {
			inner, isPointer := field.Type, field.Type.Kind() == reflect.Pointer
			if isPointer {
				inner = inner.Elem()
			}
			for _, m := range Members(inner) {
				m.Index, m.InOptional = slices.Concat(field.Index, m.Index), m.InOptional || isPointer
				members = append(members, m)
			}
		}
	}
	membersByType.Store(t, members)
	return members
}

// in returns the member's value at the end of a path of fields, and whether it is to
// be written.
func (m *Member) in(v reflect.Value, path []int) (reflect.Value, bool) {
	for _, i := range path {
		if v.Kind() == reflect.Pointer {
			if v.IsNil() {
				return v, false
			}
			v = v.Elem()
		}
		v = v.Field(i)
	}
	if m.omitEmpty && (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) {
		return v, v.Len() > 0
	}
	return v, !m.OmitZero || !v.IsZero()
}

// A slot is a member of one reply, which is filled in again and again. Most
// questions take less time than finding each member anew would.
type slot struct {
	*Member
	value   reflect.Value // the member, or the embedded pointer that leads to it
	below   []int         // the rest of the way from that pointer
	nilable bool          // whether a nil value means that the member is left out
}

func slotsOf(reply Reply) []slot {
	root := reflect.ValueOf(reply).Elem()
	members := Members(root.Type())
	slots := make([]slot, len(members))
	for i := range members {
		s := slot{Member: &members[i], value: root, below: members[i].Index}
		for len(s.below) > 0 && s.value.Kind() != reflect.Pointer {
			s.value, s.below = s.value.Field(s.below[0]), s.below[1:]
		}
		kind := s.value.Kind()
		s.nilable = s.InOptional || s.OmitZero && (kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map)
		slots[i] = s
	}
	return slots
}

// writeSlots adds to the answer's object. A list is left open, so that the next
// part of the reply can go on with it.
func (o *Output) writeSlots(slots []slot) {
	for i := range slots {
		s := &slots[i]
		if s.nilable && s.value.IsNil() {
			continue
		}
		v, ok := s.value, true
		if !s.nilable || s.InOptional || s.omitEmpty {
			v, ok = s.in(v, s.below)
		}
		switch {
		case !ok:
		case s.isList:
			if o.list != s.Key {
				o.key(s.Key)
				o.buf, o.list, o.items = append(o.buf, '['), s.Key, 0
			}
			o.items = o.appendItems(v, o.items)
		case s.Key == "answer":
			o.value = v.String()
		default:
			o.key(s.Key)
			o.appendValue(v)
		}
	}
}

func (o *Output) key(key string) {
	o.endList()
	o.buf = append(append(append(o.buf, `,"`...), key...), `":`...)
	o.written = true
}

func (o *Output) endList() {
	if o.list != "" {
		o.buf, o.list = append(o.buf, ']'), ""
	}
}

// appendItems goes on with a list that has so many items, and returns how many it has then.
func (o *Output) appendItems(list reflect.Value, items int) int {
	for i := range list.Len() {
		items++
		if items > 1 {
			o.buf = append(o.buf, ',')
		}
		o.appendValue(list.Index(i))
	}
	return items
}

// appendValue takes a value that is addressable, so that it costs no allocation.
func (o *Output) appendValue(v reflect.Value) {
	switch value := v.Addr().Interface().(type) {
	case *Set:
		o.buf = o.literals().appendSet(o.buf, *value)
	case *Forced:
		w := o.literals()
		w.forced = true
		o.buf, w.forced = w.appendSet(o.buf, *value), false
	case *logic.Var:
		o.appendString(o.theory.Name(*value))
	case *time.Time:
		o.appendEncoded(value)
	case Shaped:
		o.appendAny(value.shape(o))
	default:
		o.appendPlain(v)
	}
}

func (o *Output) appendAny(value any) {
	addressable := reflect.New(reflect.TypeOf(value)).Elem()
	addressable.Set(reflect.ValueOf(value))
	o.appendValue(addressable)
}

func (o *Output) appendPlain(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.String:
		o.appendString(v.String())
	case kind == reflect.Bool:
		o.buf = strconv.AppendBool(o.buf, v.Bool())
	case v.CanInt():
		o.buf = strconv.AppendInt(o.buf, v.Int(), 10)
	case kind == reflect.Pointer && !v.IsNil():
		o.appendValue(v.Elem())
	case kind == reflect.Slice && v.Type().Elem().Kind() != reflect.Uint8:
		o.buf = append(o.buf, '[')
		o.appendItems(v, 0)
		o.buf = append(o.buf, ']')
	case kind == reflect.Struct:
		o.buf = append(o.buf, '{')
		opened, members := len(o.buf), Members(v.Type())
		for i := range members {
			if value, ok := members[i].in(v, members[i].Index); ok {
				if len(o.buf) > opened {
					o.buf = append(o.buf, ',')
				}
				o.buf = append(append(append(o.buf, '"'), members[i].Key...), `":`...)
				o.appendValue(value)
			}
		}
		o.buf = append(o.buf, '}')
	default:
		o.appendEncoded(v.Interface())
	}
}

func (o *Output) appendString(text string) {
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		o.appendEncoded(text)
	} else {
		o.buf = escape.AppendJSON(o.buf, text)
	}
}

func (o *Output) appendEncoded(value any) {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		o.err = err
	}
	o.buf = escape.AppendEncodedJSON(o.buf, bytes.TrimSpace(encoded.Bytes()))
}
