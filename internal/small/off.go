//go:build !small

package small

// Build reports whether this is the small build.
const Build = false
