package storage

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// These tests run parts of themselves in a child process: the test binary
// again, with the store's directory in this variable.
const childVariable = "RESOLVENT_TEST_CHILD"

// inChild returns the parent's store, or nil in the parent.
func inChild(t *testing.T) *Store {
	t.Helper()
	if os.Getenv(childVariable) == "" {
		return nil
	}
	s, err := Open(os.Getenv(childVariable))
	must(t, err)
	return s
}

func child(t *testing.T, s *Store) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), childVariable+"="+s.dir)
	return cmd
}

func passes(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

// churn does every kind of write for ever, and prints each n that it has saved.
func churn(ctx context.Context, s *Store) error {
	fmt.Println(0)
	for n := 1; ; n++ {
		a := chain(n)
		if err := s.Save(ctx, "victim", a, Origin{}, true); err != nil {
			return err
		}
		fmt.Println(n)
		if err := errors.Join(visit(ctx, s, "victim"), s.Save(ctx, "brief", a, Origin{}, true), s.Remove(ctx, "brief")); err != nil {
			return err
		}
	}
}

// killed runs a churning child for a while, and returns its last reported save.
func killed(t *testing.T, s *Store, after time.Duration) (saved int) {
	t.Helper()
	cmd := child(t, s)
	out, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if saved, err = strconv.Atoi(lines.Text()); err != nil {
			t.Errorf("the child: %s", lines.Text())
		} else if saved == 0 {
			time.Sleep(after)
			must(t, cmd.Process.Kill())
		}
	}
	if cmd.Wait() == nil {
		t.Fatal("the child was not killed")
	}
	return saved
}

// The kills fall anywhere: in the store's creation, in Badger's set-up, and
// in the clearing of what the kill before left.
func TestKillAtAnyMoment(t *testing.T) {
	t.Parallel()
	if s := inChild(t); s != nil {
		must(t, churn(t.Context(), s))
	}
	start := time.Now()
	open(t)
	oneSave := min(time.Since(start), 50*time.Millisecond)
	random := rand.New(rand.NewPCG(1, 1))
	for range 5 {
		s, err := Open(filepath.Join(t.TempDir(), "store"))
		must(t, err)
		victim := 0 // 0 while there is none
		for kill := range 8 {
			saved := killed(t, s, time.Duration(random.Float64()*float64(1+kill/2)*float64(oneSave)))
			if saved > 0 {
				victim = saved
			}
			if e, err := s.Stat("victim"); victim > 0 || !errors.Is(err, ErrNotFound) {
				holds(t, s, "victim", victim, saved+1)
				must(t, s.Check(t.Context(), "victim"))
				victim = e.Variables
			}
			if kill == 0 {
				save(t, s, "kept", 3)
			}
			holds(t, s, "kept", 3)
		}
		save(t, s, "kept", 4)
		isTidy(t, s)
	}
}

func TestFullDisk(t *testing.T) {
	s := inChild(t)
	if s == nil {
		// In a namespace of its own, the child may mount a small disk.
		cmd := child(t, &Store{dir: t.TempDir()})
		cmd.SysProcAttr = &syscall.SysProcAttr{
			Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
			UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
			GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
		}
		out, err := cmd.CombinedOutput()
		if cmd.ProcessState == nil || cmd.ProcessState.ExitCode() == cannotMount {
			t.Skipf("cannot mount a small disk: %v %s", err, out)
		}
		if err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	if err := syscall.Mount("tmpfs", s.dir, "tmpfs", 0, "size=3m,nr_inodes=60"); err != nil {
		fmt.Println(err)
		os.Exit(cannotMount)
	}
	ballast := filepath.Join(s.dir, "ballast")
	must(t, os.Mkdir(ballast, 0o777))
	for _, step := range []int{32 << 10, 0} { // the bytes run out, then the inodes
		save(t, s, "kept", 3)
		save(t, s, "victim", 4)
		fillWhileSaving(t, s, ballast, step)
		must(t, s.Remove(t.Context(), "kept"))
		must(t, errors.Join(os.RemoveAll(ballast), os.Mkdir(ballast, 0o777)))
	}
}

const cannotMount = 77

// fillWhileSaving fills the disk a step at a time, with a Save after each.
func fillWhileSaving(t *testing.T, s *Store, ballast string, step int) {
	t.Helper()
	victim, failures := 4, 0
	for i, full := 0, false; !full; i++ {
		data := make([]byte, step*min(1+i, 3))
		full = os.WriteFile(filepath.Join(ballast, strconv.Itoa(i)), data, 0o666) != nil
		switch err := s.Save(t.Context(), "victim", chain(500+i), Origin{}, true); {
		case err == nil:
			victim = 500 + i
		case errors.Is(err, syscall.ENOSPC):
			failures++
		default:
			t.Fatal(err)
		}
		holds(t, s, "kept", 3)
		holds(t, s, "victim", victim)
	}
	if victim == 4 || failures == 0 {
		t.Fatalf("the disk did not go from roomy to full: %d failures", failures)
	}
}

func TestLimitOnFileSize(t *testing.T) {
	s := inChild(t)
	if s == nil {
		passes(t, child(t, open(t)))
		return
	}
	for size := uint64(16 << 20); size > 0; size /= 4 {
		must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: size, Max: size}))
		if err := s.Save(t.Context(), "kept", chain(4), Origin{}, true); err == nil {
			t.Fatalf("saved with files of at most %d bytes", size)
		}
		holds(t, s, "kept", 3)
		isTidy(t, s)
	}
}

func TestReadOnlyStoreWithLeftovers(t *testing.T) {
	s := inChild(t)
	if s == nil {
		s = open(t)
		must(t, shelfOf(t, s, "kept").Keep(t.Context(), "circuit", []byte("3")))
		must(t, os.Mkdir(s.folderOf("kept").path("leftover"), 0o777))
		s.mark(s.folderOf("kept"))
		for path := range files(t, s) {
			must(t, os.Chmod(path, 0o555))
			defer func() { must(t, os.Chmod(path, 0o755)) }()
		}
		for dir := filepath.Dir(s.dir); len(dir) > len(filepath.Clean(os.TempDir())); dir = filepath.Dir(dir) {
			must(t, os.Chmod(dir, 0o755))
		}
		passes(t, child(t, s))
		return
	}
	if os.Getuid() == 0 && syscall.Setuid(65534) != nil {
		t.Skip("root may write anywhere")
	}
	for _, err := range []error{s.Save(t.Context(), "kept", chain(4), Origin{}, true), s.Remove(t.Context(), "kept")} {
		if !errors.Is(err, fs.ErrPermission) {
			t.Errorf("got %v, want a refusal", err)
		}
	}
	holds(t, s, "kept", 3)
	must(t, visit(t.Context(), s, "kept"))
}

// A power cut keeps only what was synced, so this test reads the system calls:
// all that a manifest needs is synced before its rename, and its folder after.
func TestSaveSurvivesAPowerCut(t *testing.T) {
	if s := inChild(t); s != nil {
		save(t, s, "new", 4)
		return
	}
	if err := exec.Command("strace", "true").Run(); err != nil {
		t.Skip("cannot run strace:", err)
	}
	top, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	s, log := &Store{dir: filepath.Join(top, "deep", "store")}, filepath.Join(t.TempDir(), "calls")
	cmd := exec.Command("strace", append([]string{"-f", "-y", "-s", "4096", "-e", "trace=fsync,/^rename", "-o", log}, child(t, s).Args...)...)
	cmd.Env = child(t, s).Env
	passes(t, cmd)
	calls, err := os.ReadFile(log)
	must(t, err)

	f := s.folderOf("new")
	before, after, renamed := strings.Cut(string(calls), strconv.Quote(f.path(manifestName)))
	if !renamed || !strings.Contains(after, "<"+string(f)+">") {
		t.Fatalf("no rename, or no sync after it:\n%s", calls)
	}
	needed := []string{top, filepath.Dir(s.dir), s.dir, filepath.Dir(string(f))}
	for path := range files(t, s) {
		if strings.HasPrefix(path, string(f)) {
			needed = append(needed, strings.Replace(path, f.path(manifestName), f.path(manifestName+".draft"), 1))
		}
	}
	for _, path := range needed {
		if !strings.Contains(before, "<"+path+">") {
			t.Errorf("%s is not synced before the rename", path)
		}
	}
}
