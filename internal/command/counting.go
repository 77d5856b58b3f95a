package command

import "context"

var countingRows = []*Row{}

// remainingModels returns the number of models under the assumptions of q, or
// "" if the artifact has no circuit. It never builds one.
func remainingModels(context.Context, *Query) (string, error) { return "", nil }
