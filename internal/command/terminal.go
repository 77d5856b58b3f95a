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

// WantsColor reports whether colour may be written to a stream.
func WantsColor(stream any) bool {
	capable := os.Getenv("TERM") != "dumb" && (runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "")
	return capable && os.Getenv("NO_COLOR") == "" && IsTerminal(stream)
}
