package command

import (
	"os"
	"runtime"

	"golang.org/x/term"
)

// IsTerminal reports whether a stream is a terminal.
func IsTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// StyleFor returns the style of plain text that suits a stream.
func StyleFor(stream any) Style {
	terminal := IsTerminal(stream)
	capable := os.Getenv("TERM") != "dumb" && (runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "")
	return Style{Color: terminal && capable && os.Getenv("NO_COLOR") == "", Eager: terminal}
}
