package command

import "context"

var explainRows = []*Row{}

// blame writes the constraints and assumptions that rule out every model: of
// the assumptions of q, and of the negated goal if q has one.
func blame(context.Context, *Query) error { return nil }
