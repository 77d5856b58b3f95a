// Package describe derives the JSON schemas of requests and replies from their types.
// Its test keeps current what is generated from those: the page's types and the
// manual's tables.
package describe

import (
	"reflect"
	"strings"
	"time"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Schema is one of OpenAPI 3.0.
type Schema struct {
	Ref         string             `json:"$ref,omitzero"`
	Type        string             `json:"type,omitzero"`
	Format      string             `json:"format,omitzero"`
	Description string             `json:"description,omitzero"`
	Nullable    bool               `json:"nullable,omitzero"`
	Enum        []string           `json:"enum,omitempty"`
	Minimum     *int               `json:"minimum,omitzero"`
	AnyOf       []*Schema          `json:"anyOf,omitzero"`
	Items       *Schema            `json:"items,omitzero"`
	Properties  map[string]*Schema `json:"properties,omitzero"`
	Required    []string           `json:"required,omitzero"`
	Others      any                `json:"additionalProperties,omitzero"` // a *Schema, or false

	keys []string // of the properties, in the order in which they are written
	doc  string   // the description as it was declared, which a reference has too
}

// Named has the schemas that others refer to: one for each exported struct type.
type Named map[string]*Schema

const refPrefix = "#/components/schemas/"

// Ref returns a reference to a named schema.
func Ref(name string) *Schema { return &Schema{Ref: refPrefix + name} }

func typed(name string) *Schema      { return &Schema{Type: name} }
func listOf(item *Schema) *Schema    { return &Schema{Type: "array", Items: item} }
func mapOf(value *Schema) *Schema    { return &Schema{Type: "object", Others: value} }
func anyOf(forms ...*Schema) *Schema { return &Schema{AnyOf: forms} }

// Title returns the start of the names of a query's schemas.
func Title(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

func (s *Schema) add(key string, property *Schema, required bool, doc string) {
	property.doc = doc
	if doc != "" && property.Ref == "" { // which allows nothing beside it
		property.Description = Title(doc) + "."
	}
	if s.Properties[key] == nil {
		s.keys = append(s.keys, key)
		if required {
			s.Required = append(s.Required, key)
		}
	}
	s.Properties[key] = property
}

// Queries returns the schemas of every query, such as CountRequest and CountReply.
func Queries() Named {
	named := Named{}
	named.of(reflect.TypeFor[Refusal]())
	for _, query := range api.All() {
		named[Title(query.Name)+"Request"] = request(query)
		named[Title(query.Name)+"Reply"] = named.Reply(query.NewCall(api.Options{}).Reply)
	}
	return named
}

// request describes a body. The parser also takes one value for a list and a
// number for text, which a generated client has no use for.
func request(query *api.Query) *Schema {
	body := &Schema{Type: "object", Properties: map[string]*Schema{}, Others: false}
	for _, f := range query.BodyFields() {
		var s *Schema
		help := strings.NewReplacer("{", "", "}", "", " (repeatable)", "").Replace(f.Help)
		switch f.Value.(type) {
		case *api.Formulas:
			s, help = anyOf(listOf(typed("string")), listOf(typed("integer")), typed("object")), "formulas that are taken as true, or a set as replies give it"
		case *api.Destination:
			s, help = typed("boolean"), "add the field output to the reply: the text of the file that the command would write"
		case *api.Content:
			s = new(Schema)
		case *api.Files:
			s = mapOf(new(Schema))
		case *api.EncodedFiles:
			s = mapOf(&Schema{Type: "string", Format: "byte"})
		case *time.Duration:
			s = typed("string")
		default:
			s = Named{}.of(reflect.TypeOf(f.Value).Elem())
		}
		s.Minimum = f.Min
		body.add(f.Name, s, f.Name == query.Required(), help)
	}
	return body
}

// A Refusal is the form of api.Refusal.
type Refusal struct {
	Answer string `json:"answer" enum:"error"`
	Engine string `json:"engine"`
	Error  string `json:"error"`
}

// envelope is what every reply has.
type envelope struct {
	Answer   string   `json:"answer" doc:"yes, no or unknown"`
	Engine   string   `json:"engine" doc:"the method that answered"`
	Reason   string   `json:"reason,omitzero" doc:"why the answer is unknown"`
	Warnings []string `json:"warnings,omitzero" doc:"every warning, if the headers cannot hold them all"`
}

// Reply describes a reply. It requires none of the reply's own members, which an
// answer of unknown lacks.
func (named Named) Reply(reply api.Reply) *Schema {
	s := named.of(reflect.TypeFor[envelope]())
	for _, m := range api.Members(reflect.TypeOf(reply).Elem()) {
		s.add(m.Key, named.member(m), false, m.Tag.Get("doc"))
	}
	return s
}

func (named Named) member(m api.Member) *Schema {
	s := named.of(m.Type)
	if format := m.Tag.Get("format"); format != "" {
		s.Format = format
	}
	s.Enum = strings.Fields(m.Tag.Get("enum"))
	if m.Type.Kind() == reflect.Pointer && !m.OmitZero {
		// Only a schema with a type of its own can be nullable.
		if s.AnyOf != nil {
			s.AnyOf[0].Nullable = true
		} else if s.Type != "" {
			s.Nullable = true
		}
	}
	return s
}

func (named Named) of(t reflect.Type) *Schema {
	switch value := reflect.New(t).Interface().(type) {
	case *api.Set, *api.Forced:
		named["Set"] = anyOf(mapOf(named.of(reflect.TypeFor[api.Value]())), listOf(typed("integer")))
		named["Set"].Description = "Variables with their values, or under dimacs a list of literals."
		return Ref("Set")
	case *api.Value:
		return anyOf(typed("boolean"), typed("string"))
	case *logic.Var:
		return typed("string")
	case *time.Time:
		return &Schema{Type: "string", Format: "date-time"}
	case api.Shaped:
		var forms []*Schema
		for _, shape := range value.Shapes() {
			forms = append(forms, named.of(reflect.TypeOf(shape)))
		}
		if len(forms) == 1 {
			return forms[0]
		}
		return anyOf(forms...)
	}
	switch t.Kind() {
	case reflect.Pointer:
		return named.of(t.Elem())
	case reflect.Slice:
		return listOf(named.of(t.Elem()))
	case reflect.Map:
		return mapOf(named.of(t.Elem()))
	case reflect.Struct:
		return named.record(t)
	case reflect.String:
		return typed("string")
	case reflect.Bool:
		return typed("boolean")
	case reflect.Float64:
		return typed("number")
	default:
		return typed("integer")
	}
}

func (named Named) record(t reflect.Type) *Schema {
	s := &Schema{Type: "object", Properties: map[string]*Schema{}}
	for _, m := range api.Members(t) {
		s.add(m.Key, named.member(m), !m.OmitZero && !m.InOptional, m.Tag.Get("doc"))
	}
	if t.Name() != Title(t.Name()) {
		return s
	}
	named[t.Name()] = s
	return Ref(t.Name())
}
