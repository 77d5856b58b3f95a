package harness

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime/debug"
	"strings"
	"syscall"
	"time"
)

// A Process is a command to measure.
type Process struct {
	Args   []string      // the binary first
	Cap    time.Duration // after which it is killed; 0 for never
	Stdin  io.Reader
	Stdout io.Writer // if nil, the Outcome has the output
}

// An Outcome tells how a Process ended and what it took.
type Outcome struct {
	Stdout, Stderr string
	Status         int  // -1 after a signal
	TimedOut       bool // Wall is then the cap
	Wall, CPU      time.Duration

	// Peak is the largest resident set, in bytes. Linux starts a child's
	// figure at its parent's, so it is never below the benchmark's own size.
	Peak int64
}

// Run runs p. Neither a timeout nor an exit status is an error.
func (p Process) Run(ctx context.Context) (Outcome, error) {
	forgetOwnPeak()
	capped := ctx
	if p.Cap > 0 {
		var cancel context.CancelFunc
		capped, cancel = context.WithTimeout(ctx, p.Cap)
		defer cancel()
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(capped, p.Args[0], p.Args[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = p.Stdin, p.Stdout, &stderr, time.Second
	if p.Stdout == nil {
		cmd.Stdout = &stdout
	}
	start := time.Now()
	err := cmd.Run()
	wall := time.Since(start)
	state := cmd.ProcessState
	if state == nil || ctx.Err() != nil {
		return Outcome{}, errors.Join(ctx.Err(), err)
	}
	o := Outcome{
		Stdout: stdout.String(), Stderr: stderr.String(), Status: state.ExitCode(),
		Wall: wall, CPU: state.UserTime() + state.SystemTime(),
		Peak: state.SysUsage().(*syscall.Rusage).Maxrss << 10,
	}
	if err != nil && capped.Err() != nil {
		o.TimedOut, o.Wall = true, p.Cap
	}
	return o, nil
}

// forgetOwnPeak lowers this process's high-water mark to what it needs now,
// which keeps the floor under Outcome.Peak as low as it can be.
func forgetOwnPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // without it the floor is only higher
}

// Ask runs resolvent, and fails unless it answers yes or no.
func (e *Env) Ask(ctx context.Context, p Process) (Outcome, error) {
	binary, err := e.Resolvent(ctx)
	if err != nil {
		return Outcome{}, err
	}
	command := strings.Join(p.Args, " ")
	p.Args = append([]string{binary}, p.Args...)
	o, err := p.Run(ctx)
	if err == nil && o.Status != 0 && o.Status != 1 {
		err = fmt.Errorf("resolvent %s: status %d after %s: %s", command, o.Status, Duration(o.Wall), o.Stderr)
	}
	return o, err
}

// Fastest measures n times and returns the outcome that took least.
func Fastest(n int, measure func() (Outcome, error)) (Outcome, error) {
	var best Outcome
	for i := range n {
		o, err := measure()
		if err != nil {
			return o, err
		}
		if i == 0 || o.Wall < best.Wall {
			best = o
		}
	}
	return best, nil
}
