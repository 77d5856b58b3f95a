package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func need(t *testing.T, programs ...string) {
	for _, name := range programs {
		if _, err := exec.LookPath(name); err != nil && os.Getenv("CI") == "" {
			t.Skip(err)
		}
	}
}

// A site is a folder outside the clone, where packages are installed and used.
type site struct {
	*testing.T
	dir string
}

func (s site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s site) put(f file) string {
	s.Helper()
	path := filepath.Join(s.dir, f.path)
	s.must(os.WriteFile(path, f.data, f.mode()))
	return path
}

func (s site) run(name string, args ...string) {
	s.Helper()
	cmd := exec.CommandContext(s.Context(), name, args...)
	cmd.Dir, cmd.Env = s.dir, append(os.Environ(), "RESOLVENT_STORE="+filepath.Join(s.dir, "store"), "PYTHONPATH=site")
	if out, err := cmd.CombinedOutput(); err != nil {
		s.Fatalf("%s %q: %v\n%s", name, args, err, out)
	}
}

func (s site) holds(path, part string) {
	s.Helper()
	if text, err := os.ReadFile(filepath.Join(s.dir, path)); !strings.Contains(string(text), part) {
		s.Errorf("%s lacks %q: %v", path, part, err)
	}
}

// pigeons has models, but to show that none has variable 1 is the pigeonhole principle.
func pigeons(holes int) []byte {
	var clauses []string
	seat := func(pigeon, hole int) int { return 2 + pigeon*holes + hole }
	for pigeon := range holes + 1 {
		somewhere := "-1"
		for hole := range holes {
			somewhere = fmt.Sprint(somewhere, " ", seat(pigeon, hole))
			for other := range pigeon {
				clauses = append(clauses, fmt.Sprint(-seat(pigeon, hole), -seat(other, hole)))
			}
		}
		clauses = append(clauses, somewhere)
	}
	return fmt.Appendf(nil, "p cnf %d %d\n%s 0\n", seat(holes, holes-1), len(clauses), strings.Join(clauses, " 0\n"))
}

func TestInstalledPackagesAnswer(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the command and the engine")
	}
	need(t, "npm", "python3")
	t.Chdir("../..")
	clone, dir := os.DirFS("."), t.TempDir()
	s := site{t, dir}
	inputs, err := filesOf(clone, "cmd/release/testdata", "client.*")
	s.must(err)
	car, err := filesOf(clone, "testdata", "car.rules")
	s.must(err)
	menus := file{path: "Kconfig", data: []byte("config A\n\tbool \"a\"\n\tdefault y\n")}
	for _, f := range append(inputs, car[0], menus, file{path: "pigeons.cnf", data: pigeons(20)}, file{path: "package.json", data: []byte("{}")}) {
		s.put(f)
	}

	// With a release's flags, nothing that the other tests have compiled would be of use.
	binary := filepath.Join(dir, "resolvent")
	site{t, "."}.run("go", "build", "-o", binary, "./cmd/resolvent")
	for _, source := range []string{"car.rules", "pigeons.cnf", "Kconfig"} {
		name, _, _ := strings.Cut(source, ".")
		s.run(binary, "compile", source, "--name", name, "--max-width", "0")
		s.run(binary, "export", name, "--format", "bundle", "--output", name+".bundle")
	}

	t.Run("wheel", func(t *testing.T) {
		s, command := site{t, dir}, standIn("linux")
		command.file.data, err = os.ReadFile(binary)
		s.must(err)
		command.licences, err = command.gatherLicences("./cmd/resolvent")
		s.must(err)
		wheel, err := wheelOf(clone, command, "any")
		s.must(err)
		s.run("python3", "-m", "pip", "install", "--no-index", "--target", "site", s.put(wheel))
		s.run("python3", "client.py")
		for _, part := range []string{"Go/LICENSE", "dgraph-io/badger", "Apache License", "/s2/LICENSE"} {
			s.holds("site/resolvent-1.2.3.dist-info/licenses/"+licencesName, part)
		}
	})
	t.Run("npm", func(t *testing.T) {
		s := site{t, dir}
		s.must(release("1.2.3", dir, nil))
		s.run("npm", "install", "--offline", "--no-audit", "./resolvent-1.2.3.tgz")
		s.run("node", "client.mjs")
		s.holds("node_modules/resolvent/"+licencesName, "golang.org/x/text")
		s.holds("node_modules/resolvent/page/types.d.ts", "implied: {request: ImpliedRequest, reply: ImpliedReply};")
	})
}

func TestVersionsAreSpelledAsPythonWants(t *testing.T) {
	for version, want := range map[string]string{"1.2.3": "1.2.3", "2": "2.0.0", "1.2~rc1": "1.2.0rc1", "1.2.3+Git.4": "1.2.3+git.4"} {
		if got := pythonVersion(version); got != want {
			t.Errorf("%s: got %s, want %s", version, got, want)
		}
	}
}
