package parse

import (
	"fmt"
	"math"
	"math/bits"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/source"
)

const (
	linux61  kconfig.Dialect = 0
	linux611                 = kconfig.PriorityChoices | kconfig.ClampedSettings
	linux68                  = kconfig.TextLevels | kconfig.LooseUnequal | kconfig.ClampedSettings
	linux57                  = kconfig.EmptyNumbers | kconfig.TextLevels | kconfig.LooseUnequal | kconfig.FormattedBounds
	linux418                 = linux57 | kconfig.FirmImply
	linux417                 = linux418 | kconfig.NoMacros

	uBoot     = linux418 | kconfig.RawStrings
	buildroot = linux417 | kconfig.BareNames
	busyBox   = linux417 | kconfig.WritesHidden | kconfig.FirstLines | kconfig.ShortInts
	coreboot  = linux68 | kconfig.OptionalSources
	openWrt   = linux57 | kconfig.OpenWrt

	kconfiglib = kconfig.Kconfiglib | kconfig.FirmImply | kconfig.EmptyNumbers | kconfig.FormattedBounds
	zephyr     = kconfiglib | kconfig.Zephyr
	espIDF     = kconfiglib | kconfig.ESPIDF

	// projectTraits are those that the sources of conf are not searched for.
	projectTraits = kconfig.BareNames | kconfig.WritesHidden | kconfig.OptionalSources | kconfig.ShortInts | kconfig.OpenWrt
)

var namedDialects = [...]struct {
	name    string
	dialect kconfig.Dialect
}{
	{"linux-4.17", linux417},
	{"linux-4.18", linux418},
	{"linux-5.7", linux57},
	{"linux-6.1", linux61},
	{"linux-6.8", linux68},
	{"linux-6.11", linux611},
	{"u-boot", uBoot},
	{"buildroot", buildroot},
	{"busybox", busyBox},
	{"coreboot", coreboot},
	{"openwrt", openWrt},
	{"kconfiglib", kconfiglib},
	{"zephyr", zephyr},
	{"esp-idf", espIDF},
}

// DialectNames returns the names that Options.Dialect takes.
func DialectNames() []string {
	var names []string
	for _, d := range namedDialects {
		names = append(names, d.name)
	}
	return names
}

func dialectNamed(name string) (kconfig.Dialect, error) {
	for _, d := range namedDialects {
		if d.name == name {
			return d.dialect, nil
		}
	}
	return 0, fmt.Errorf("there is no dialect %q: the dialects are %s", name, strings.Join(DialectNames(), ", "))
}

// nameOf returns the name of a dialect. One that was read from the sources of a conf
// may have none, and gets that of the nearest with the same project's traits.
func nameOf(dialect kconfig.Dialect) (name string) {
	least := math.MaxInt
	for _, d := range namedDialects {
		differing := d.dialect ^ dialect
		distance := bits.OnesCount32(uint32(differing))
		if differing.Has(projectTraits | kconfig.RawStrings) {
			distance += len(namedDialects)
		}
		if distance < least {
			name, least = d.name, distance
		}
	}
	return name
}

// A dialectError ends the reading of a tree whose words show that it has another
// dialect than was guessed.
type dialectError struct{ dialect kconfig.Dialect }

func (e *dialectError) Error() string { return "the tree is in the dialect " + nameOf(e.dialect) }

// shows takes note of words that only the dialect has. A guess is only ever replaced
// by a dialect that knows more, so a tree is read at most three times.
func (p *parser) shows(dialect kconfig.Dialect) error {
	if p.guessed && p.Dialect&dialect != dialect && (p.Dialect != kconfiglib || dialect.Has(kconfig.Kconfiglib)) {
		return &dialectError{dialect}
	}
	return nil
}

// keywordDialect returns the dialect that a keyword belongs to, or 0 if conf has it.
func keywordDialect(keyword string) kconfig.Dialect {
	switch keyword {
	case "rsource", "osource", "orsource", "gsource", "grsource", "def_int", "def_hex", "def_string":
		return kconfiglib
	case "configdefault":
		return zephyr
	case "set", "warning", "float":
		return espIDF
	case "reset":
		return openWrt
	}
	return 0
}

// detectDialect finds the dialect of the tree in the folder top. The sources of
// the tree's own conf decide, since stable kernels take over changes one by
// one. Without them, the top file and the kernel's version do. If nothing
// names a project, the dialect is a guess.
func detectDialect(files *source.Recorder, top, rootText, version string) (dialect kconfig.Dialect, guessed bool) {
	project, guessed := projectDialect(files, top, rootText, version)
	for _, folder := range []string{"scripts/kconfig", "support/kconfig", "util/kconfig", "scripts/config"} {
		folder = filepath.Join(top, folder)
		if symbols := files.Peek(filepath.Join(folder, "symbol.c")); strings.Contains(symbols, "sym_calc_value") {
			if strings.Contains(symbols, "P_RESET") {
				project = openWrt
			}
			return project&projectTraits | dialectOfSources(files, folder, symbols), false
		}
	}
	return project, guessed
}

func projectDialect(files *source.Recorder, top, rootText, version string) (dialect kconfig.Dialect, guessed bool) {
	isUBoot, hasOptionEnv := strings.Contains(rootText, `mainmenu "U-Boot`), strings.Contains(rootText, "option env=")
	switch {
	case strings.Contains(rootText, "config BR2_"):
		return buildroot, false
	case strings.Contains(rootText, `mainmenu "Espressif`):
		return espIDF, false
	case strings.Contains(rootText, `mainmenu "Zephyr`) || strings.Contains(rootText, `source "Kconfig.zephyr"`):
		return zephyr, false
	case strings.Contains(rootText, `mainmenu "OpenWrt`):
		return openWrt, false
	case strings.Contains(rootText, "config HAVE_DOT_CONFIG"):
		return busyBox, false
	case isCoreboot(rootText):
		return coreboot, false
	case isUBoot && hasOptionEnv:
		return uBoot | kconfig.NoMacros, false
	case isUBoot:
		return uBoot, false
	case hasOptionEnv:
		return linux417, true
	case strings.Contains(rootText, "Kernel Configuration"):
		return kernelDialect(files, top, version), false
	default:
		return linux61, true
	}
}

func isCoreboot(rootText string) bool { return strings.Contains(rootText, `mainmenu "coreboot`) }

// kernelDialect goes by the version in the kernel's Makefile, or else by the
// one given.
func kernelDialect(files *source.Recorder, top, version string) kconfig.Dialect {
	major, rest, _ := strings.Cut(version, ".")
	minor := rest[:len(rest)-len(strings.TrimLeft(rest, "0123456789"))]
	for line := range strings.Lines(files.Peek(filepath.Join(top, "Makefile"))) {
		switch words := strings.Fields(line); {
		case len(words) == 3 && words[0] == "VERSION":
			major = words[2]
		case len(words) == 3 && words[0] == "PATCHLEVEL":
			minor = words[2]
		}
	}
	first, err := strconv.Atoi(major)
	second, _ := strconv.Atoi(minor)
	switch release := 100*first + second; {
	case err != nil:
		return linux61
	case release < 418:
		return linux417
	case release < 507:
		return linux418
	case release < 601:
		return linux57
	case release < 608:
		return linux61
	case release < 611:
		return linux68
	default:
		return linux611
	}
}

// dialectOfSources looks, for each trait, for a phrase that came or went with it.
func dialectOfSources(files *source.Recorder, folder, symbols string) kconfig.Dialect {
	var d kconfig.Dialect
	add := func(trait kconfig.Dialect, present bool) {
		if present {
			d |= trait
		}
	}
	add(kconfig.NoMacros, files.Peek(filepath.Join(folder, "preprocess.c")) == "")
	add(kconfig.FirmImply, strings.Contains(symbols, "sym->implied.tri == yes"))
	add(kconfig.EmptyNumbers, !strings.Contains(symbols, `newval.val = "0"`))
	add(kconfig.TextLevels, !strings.Contains(symbols, ".type = S_TRISTATE"))
	add(kconfig.LooseUnequal, strings.Contains(files.Peek(filepath.Join(folder, "menu.c")), "expr_trans_bool"))
	add(kconfig.FormattedBounds, !strings.Contains(symbols, "range_sym->curr.val"))
	add(kconfig.PriorityChoices, strings.Contains(symbols, "choice_members"))
	if data := files.Peek(filepath.Join(folder, "confdata.c")); data != "" {
		add(kconfig.ClampedSettings, !strings.Contains(data, "~(SYMBOL_VALID|SYMBOL_DEF_USER)") && !strings.Contains(data, "SYMBOL_NEW"))
		add(kconfig.RawStrings, !strings.Contains(data, "memmove"))
		add(kconfig.FirstLines, strings.Contains(data, "trying to reassign"))
	}
	return d
}
