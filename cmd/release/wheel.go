package main

import (
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"
)

// wheelPlatforms has pip's tags for each target that gets a wheel. A static command
// needs no C library, so it suits both kinds of Linux. Go needs macOS 12.
var wheelPlatforms = map[string]string{
	"linux/amd64":   "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
	"linux/arm64":   "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
	"darwin/amd64":  "macosx_12_0_x86_64",
	"darwin/arm64":  "macosx_12_0_arm64",
	"windows/amd64": "win_amd64",
	"windows/arm64": "win_arm64",
}

// guidePath is the page that describes the wheel and the npm package, and goes into both.
const guidePath = "docs/guides/embedding.md"

const wheelMetadata = `Metadata-Version: 2.4
Name: resolvent
Version: %s
Summary: Check, explain, count and repair configurations
License-Expression: MIT
License-File: LICENSE
License-File: %s
Requires-Python: >=3.10
Description-Content-Type: text/markdown

%s`

func pythonVersion(version string) string {
	number, label := splitVersion(version)
	if regexp.MustCompile(`^((a|b|rc)\d+)?$`).MatchString(label) {
		return number + label
	}
	return number + "+" + strings.ToLower(label)
}

// wheelOf returns a wheel as Python's "Binary distribution format" describes it: the
// client, and the command as a script, which pip puts on the path.
func wheelOf(clone fs.FS, command program, platforms string) (file, error) {
	client, clientErr := filesOf(clone, "packages/python", "resolvent/*.py", "resolvent/py.typed")
	licence, licenceErr := filesOf(clone, ".", "LICENSE")
	guide, guideErr := fs.ReadFile(clone, guidePath)
	if err := errors.Join(clientErr, licenceErr, guideErr); err != nil {
		return file{}, err
	}
	version := pythonVersion(command.version)
	name := "resolvent-" + version
	wheel := []byte("Wheel-Version: 1.0\nGenerator: resolvent\nRoot-Is-Purelib: false\n")
	for platform := range strings.SplitSeq(platforms, ".") {
		wheel = fmt.Appendf(wheel, "Tag: py3-none-%s\n", platform)
	}
	members := slices.Concat(client,
		under(name+".data/scripts", []file{command.file}),
		under(name+".dist-info/licenses", append(licence, command.licences)),
		under(name+".dist-info", []file{
			{path: "METADATA", data: fmt.Appendf(nil, wheelMetadata, version, licencesName, guide)},
			{path: "WHEEL", data: wheel},
		}))
	record := file{path: name + ".dist-info/RECORD"}
	for _, f := range members {
		digest := sha256.Sum256(f.data)
		record.data = fmt.Appendf(record.data, "%s,sha256=%s,%d\n", f.path, base64.RawURLEncoding.EncodeToString(digest[:]), len(f.data))
	}
	record.data = fmt.Appendf(record.data, "%s,,\n", record.path)
	archive, err := zipOf(append(members, record))
	return file{path: fmt.Sprintf("%s-py3-none-%s.whl", name, platforms), data: archive}, err
}
