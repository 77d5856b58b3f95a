package command

import (
	"strings"

	"github.com/spf13/pflag"
)

// SplitFlags parts flags, with their values, from arguments. A word with one
// dash is an argument, such as -2 or -towbar, unless it is a short flag of the set.
func SplitFlags(set *pflag.FlagSet, words []string) (flags, args []string) {
	for i := 0; i < len(words); i++ {
		word := words[i]
		switch {
		case word == "--":
			return flags, append(args, words[i+1:]...)
		case takesValue(set, word) && i+1 < len(words):
			flags = append(flags, word, words[i+1])
			i++
		case strings.HasPrefix(word, "--") || lookupFlag(set, word) != nil:
			flags = append(flags, word)
		default:
			args = append(args, word)
		}
	}
	return flags, args
}

// LacksValue reports whether the last of the flags that SplitFlags found is
// still waiting for its value.
func LacksValue(set *pflag.FlagSet, flags []string) bool {
	i := 0
	for ; i < len(flags); i++ {
		if takesValue(set, flags[i]) {
			i++
		}
	}
	return i > len(flags)
}

// takesValue reports whether word is a flag whose value is the next word.
func takesValue(set *pflag.FlagSet, word string) bool {
	flag := lookupFlag(set, word)
	return flag != nil && flag.NoOptDefVal == ""
}

func lookupFlag(set *pflag.FlagSet, word string) *pflag.Flag {
	if name, ok := strings.CutPrefix(word, "--"); ok {
		return set.Lookup(name)
	}
	if len(word) == 2 && word[0] == '-' {
		return set.ShorthandLookup(word[1:])
	}
	return nil
}
