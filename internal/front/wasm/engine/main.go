//go:build js && wasm

// Engine is the WebAssembly program of the npm package. Its worker defines the
// function resolventStarted, which gets the functions load and ask. Each call of
// those leads to one of answer, which the worker supplies as an import.
package main

import (
	"context"
	"encoding/json"
	"syscall/js"
	"unsafe"

	"github.com/resolvent-kc/resolvent/internal/front/wasm"
	"github.com/resolvent-kc/resolvent/internal/limit"
)

// answer has the worker read a reply from memory, which costs far less than to hand
// it over as values of package js. The warnings are a list in JSON.
//
//go:wasmimport resolvent answer
func answer(status int32, body, warnings string)

func main() {
	// The goroutine that JavaScript calls must not wait for a timer, and a new one would
	// have to grow its stack for each question. So this one does the work.
	tasks := make(chan func() wasm.Reply, 1)
	exported := func(f func(args []js.Value) wasm.Reply) js.Func {
		return js.FuncOf(func(_ js.Value, args []js.Value) any {
			tasks <- func() wasm.Reply { return f(args) }
			return nil
		})
	}

	ctx := limit.WithOneThread(context.Background())
	var theory *wasm.Theory
	load := exported(func(args []js.Value) wasm.Reply {
		data := make([]byte, args[0].Length())
		js.CopyBytesToGo(data, args[0])
		var err error
		if theory, err = wasm.Load(ctx, data); err != nil {
			return wasm.Refused(err)
		}
		return wasm.Reply{Status: 200, Body: []byte("{}")}
	})
	ask := exported(func(args []js.Value) wasm.Reply {
		return theory.Ask(ctx, args[0].String(), []byte(args[1].String()))
	})
	js.Global().Call("resolventStarted", load, ask)

	for task := range tasks {
		reply := wasm.OrLeftOut(task)
		warnings, _ := json.Marshal(append([]string{}, reply.Warnings...)) // strings cannot fail
		answer(int32(reply.Status), unsafe.String(unsafe.SliceData(reply.Body), len(reply.Body)), string(warnings))
	}
}
