package cli

import "github.com/resolvent-kc/resolvent/internal/diagnosis"

func init() { addVerifyStep(diagnosis.Verify) }
