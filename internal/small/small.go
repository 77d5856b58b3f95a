// Package small tells whether this is the build with the tag "small": the WebAssembly
// engine that a shop's page starts with.
//
// That build leaves out the queries that the page does not ask, Kconfig, and the readers
// of XML, tables and archives. The way into such a part is guarded by
//
//	if small.Build {
//		panic(small.LeftOut{})
//	}
//
// so that the linker drops what lies behind. It is a panic since no caller may take it
// for a fault of the input and go on. The question is then put to the full engine.
package small

// LeftOut is what the small build panics with where it lacks a part.
type LeftOut struct{}
