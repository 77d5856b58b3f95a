package solve

// A Count is one measure of a run.
type Count struct {
	Name  string
	Value int64
}

// Counts names the measures of a run: six that every algorithm has, then its own.
func (c Config) Counts(s Stats) []Count {
	counts := []Count{
		{"decisions", s.Decisions}, {"nodes", s.Nodes}, {"dead ends", s.DeadEnds}, {"conflicts", s.Conflicts},
		{"resolvents made", s.Made}, {"resolvents kept", s.Kept},
	}
	if c.search.Restart > 0 {
		counts = append(counts, Count{"restarts", s.Restarts})
	}
	if c.Traces() {
		counts = append(counts, Count{"cutset size", int64(s.MaxCutset)})
	}
	switch c.Algorithm {
	case DR, BDRDP:
		counts = append(counts, Count{"width", int64(s.Width)}, Count{"longest resolvent", int64(s.Longest)})
	case TreeClustering:
		counts = append(counts, Count{"width", int64(s.Width)}, Count{"cliques", int64(s.Clusters.Cliques)},
			Count{"models made", s.Clusters.Made}, Count{"models kept", s.Clusters.Kept})
	}
	if c.Extends() {
		counts = append(counts, Count{"extension clauses", int64(s.Extension)})
	}
	return counts
}
