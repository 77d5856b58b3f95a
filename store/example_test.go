package store_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/query"
	"github.com/resolvent-kc/resolvent/store"
	"github.com/resolvent-kc/resolvent/theory"
)

func Example() {
	ctx := context.Background()
	dir := check(os.MkdirTemp("", "example"))
	defer func() { _ = os.RemoveAll(dir) }()
	s := check(store.Open(dir))

	// One process compiles and saves.
	rules := strings.NewReader("towbar -> !electric\nelectric | diesel\n")
	t := check(theory.Read(ctx, "car.rules", rules, theory.Options{}))
	if err := s.Save(ctx, "car", check(compiler.Compile(ctx, t, compiler.Options{}))); err != nil {
		log.Fatal(err)
	}
	fmt.Println(check(s.List(ctx)))

	// Any later one loads and asks.
	car := check(s.Load(ctx, "car"))
	fmt.Println(check(query.Entails(ctx, car, check(car.Theory().Parse("towbar -> diesel")))))

	if err := s.Remove(ctx, "car"); err != nil {
		log.Fatal(err)
	}
	_, err := s.Load(ctx, "car")
	fmt.Println(errors.Is(err, store.ErrNotFound))
	// Output:
	// [car]
	// yes
	// true
}

func check[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
