//go:build !linux

package bundle

func preferHugePages([]byte) {}
