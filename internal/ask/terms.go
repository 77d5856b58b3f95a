package ask

import "github.com/resolvent-kc/resolvent/internal/language"

// The terms of answers, which the session shares with the additions of languages.
//
//nolint:revive // package language describes each
type (
	Step         = language.Step
	CheckOptions = language.CheckOptions
	Finding      = language.Finding
	Change       = language.Change
	FixOptions   = language.FixOptions
	FixReport    = language.FixReport
	Fix          = language.Fix
	Product      = language.Product
	Entry        = language.Entry
	EntryKind    = language.EntryKind
	Edit         = language.Edit
	Difference   = language.Difference
)

// The kinds of steps, and of entries.
const (
	Stated  = language.Stated
	Assumed = language.Assumed
	Chosen  = language.Chosen

	OptionEntry  = language.OptionEntry
	CommentEntry = language.CommentEntry
)
