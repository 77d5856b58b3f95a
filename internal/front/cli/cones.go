package cli

import "github.com/resolvent-kc/resolvent/internal/task/diagnosis"

func init() { addVerifyStep(diagnosis.Verify) }
