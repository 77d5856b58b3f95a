package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestDocs runs the console blocks of the README and the manual, each page with
// a store of its own, in a folder that has testdata/ and also its files.
//
// A block may use these commands:
//
//	$ resolvent ...   with quotes, > FILE and < FILE; under repl, lines with a prompt are typed
//	$ cat FILE        compares the file, or creates it if it does not exist
//	$ echo $?
//
// What follows a command must equal what it writes, to both streams. Three dots
// stand for any text in a line, or alone for any lines. Times do not count.
func TestDocs(t *testing.T) {
	for _, page := range manualPages(t) {
		t.Run(strings.TrimPrefix(filepath.ToSlash(page), "../../"), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			if err != nil {
				t.Fatal(err)
			}
			c := console{dir: t.TempDir(), store: t.TempDir()}
			examples := os.DirFS("../../testdata")
			if err := errors.Join(os.CopyFS(c.dir, examples), os.CopyFS(filepath.Join(c.dir, "testdata"), examples)); err != nil {
				t.Fatal(err)
			}
			for _, e := range exchanges(string(text)) {
				got, err := c.run(e)
				if err != nil {
					t.Fatalf("line %d: %s: %v", e.line, e.command, err)
				}
				if !matches(e.output, got) {
					t.Errorf("line %d: %s\ngot:\n%swant:\n%s", e.line, e.command, got, e.output)
				}
			}
		})
	}
}

// An exchange is a command in a console block, with what is shown below it.
type exchange struct {
	line                   int
	command, typed, output string
}

var (
	prompt  = regexp.MustCompile(`^[\w.-]+( \[\d+\])?>( |$)`)
	word    = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|[^\s"'])+`)
	quoted  = regexp.MustCompile(`"([^"]*)"|'([^']*)'`)
	elapsed = regexp.MustCompile(`\b\d+(\.\d+)? (ms|s)\b`)
)

func exchanges(page string) (all []*exchange) {
	var inBlock bool
	var last *exchange
	for i, line := range strings.Split(page, "\n") {
		switch {
		case strings.HasPrefix(line, "```"):
			inBlock, last = line == "```console", nil
		case inBlock && strings.HasPrefix(line, "$ "):
			last = &exchange{line: i + 1, command: line[2:]}
			all = append(all, last)
		case last == nil:
		case strings.HasPrefix(last.command, "resolvent repl") && prompt.MatchString(line):
			last.typed += prompt.ReplaceAllString(line, "") + "\n"
		default:
			last.output += line + "\n"
		}
	}
	return all
}

func matches(want, got string) bool {
	var pattern strings.Builder
	for line := range strings.Lines(elapsed.ReplaceAllString(want, "a while")) {
		if strings.TrimSpace(line) == "..." {
			pattern.WriteString(`(.*\n)*`)
		} else {
			pattern.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, ".*"))
		}
	}
	return regexp.MustCompile("^" + pattern.String() + "$").MatchString(elapsed.ReplaceAllString(got, "a while"))
}

type console struct {
	dir, store string
	status     int
}

func (c *console) run(e *exchange) (string, error) {
	if e.command == "echo $?" {
		return fmt.Sprintln(c.status), nil
	}
	if name, ok := strings.CutPrefix(e.command, "cat "); ok {
		text, err := os.ReadFile(filepath.Join(c.dir, name))
		if errors.Is(err, fs.ErrNotExist) {
			return e.output, os.WriteFile(filepath.Join(c.dir, name), []byte(e.output), 0o600)
		}
		return string(text), err
	}
	words := word.FindAllString(e.command, -1)
	if len(words) == 0 || words[0] != "resolvent" {
		return "", errors.New("only resolvent, cat and echo $? can run here")
	}
	var output bytes.Buffer
	cmd := exec.Command("resolvent")
	cmd.Dir, cmd.Env = c.dir, append(os.Environ(), "RESOLVENT_STORE="+c.store)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(e.typed), &output, &output
	for i := 1; i < len(words) && words[i] != "#"; i++ {
		if words[i] != "<" && words[i] != ">" || i+1 == len(words) {
			cmd.Args = append(cmd.Args, quoted.ReplaceAllString(words[i], "$1$2"))
			continue
		}
		file, err := redirect(cmd, words[i], filepath.Join(c.dir, words[i+1]))
		if err != nil {
			return "", err
		}
		defer file.Close()
		i++
	}
	if err := cmd.Run(); cmd.ProcessState == nil {
		return "", err
	}
	c.status = cmd.ProcessState.ExitCode()
	return output.String(), nil
}

func redirect(cmd *exec.Cmd, operator, path string) (file *os.File, err error) {
	if operator == "<" {
		file, err = os.Open(path)
		cmd.Stdin = file
	} else {
		file, err = os.Create(path)
		cmd.Stdout = file
	}
	return file, err
}
