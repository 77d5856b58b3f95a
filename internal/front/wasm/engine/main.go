//go:build js && wasm

// Engine is the WebAssembly program of the npm package. Its worker defines the
// function resolventStarted, which gets the functions load and ask. Each of those
// takes a function last, and calls it with a status, a body and the warnings.
package main

import (
	"context"
	"syscall/js"

	"github.com/resolvent-kc/resolvent/internal/front/wasm"
	"github.com/resolvent-kc/resolvent/internal/limit"
)

func main() {
	ctx := limit.WithOneThread(context.Background())
	var theory *wasm.Theory
	load := exported(func(args []js.Value) (reply wasm.Reply) {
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
	select {}
}

// exported returns f as a function of JavaScript. It runs in a goroutine of its own,
// since the one that JavaScript calls must not wait for a timer.
func exported(f func(args []js.Value) wasm.Reply) js.Func {
	return js.FuncOf(func(_ js.Value, args []js.Value) any {
		go func() {
			reply := wasm.OrLeftOut(func() wasm.Reply { return f(args) })
			warnings := make([]any, len(reply.Warnings))
			for i, warning := range reply.Warnings {
				warnings[i] = warning
			}
			args[len(args)-1].Invoke(reply.Status, string(reply.Body), warnings)
		}()
		return nil
	})
}
