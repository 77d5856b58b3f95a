package logic

// A Verdict answers a yes-or-no question.
type Verdict uint8

// Unknown is the zero Verdict, so that an abandoned question never reads as
// an answer.
const (
	Unknown Verdict = iota
	Yes
	No
)

// VerdictOf returns Yes for true and No for false.
func VerdictOf(holds bool) Verdict {
	if holds {
		return Yes
	}
	return No
}

// Not swaps Yes and No, and leaves Unknown alone.
func (v Verdict) Not() Verdict {
	if v == Unknown {
		return Unknown
	}
	return VerdictOf(v == No)
}

// String returns "yes", "no" or "unknown".
func (v Verdict) String() string {
	switch v {
	case Yes:
		return "yes"
	case No:
		return "no"
	default:
		return "unknown"
	}
}
