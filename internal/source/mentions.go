package source

import "github.com/resolvent-kc/resolvent/internal/logic"

// Mentions returns, for the name of each variable, the constraints that speak of it,
// directly or through a let, ascending. Its declaration is none of them.
func (t *Theory) Mentions() (map[string][]int, error) {
	spoken := make([][]logic.Var, t.NumConstraints())
	for i, clause := range t.CNF.All() {
		if owner := t.Owner[i]; owner != Definition {
			for _, l := range clause {
				spoken[owner] = append(spoken[owner], l.Var())
			}
		}
	}
	tables, err := t.Tables()
	if err != nil {
		return nil, err
	}
	for _, table := range tables {
		for _, c := range table.Columns {
			spoken[table.Constraint] = append(spoken[table.Constraint], c.Var)
		}
	}
	lets, err := t.Lets()
	named := map[logic.Var][]logic.Var{}
	expand := func(vars []logic.Var) []logic.Var {
		for _, v := range vars {
			vars = append(vars, named[v]...)
		}
		return logic.Ascending(vars)
	}
	for _, let := range lets {
		named[let.Var] = expand(let.Formula.AppendVars(nil))
	}
	mentions := map[string][]int{}
	for i := 0; i < len(spoken) && err == nil; i++ {
		var s Statement
		s, err = t.Statement(i)
		if t.IsDeclaration(i) {
			continue
		}
		for _, v := range expand(s.Formula.AppendVars(spoken[i])) {
			if v == 0 || int(v) > t.Vars {
				continue
			}
			name := t.VariableOf(v).Name
			if own := mentions[name]; own == nil || own[len(own)-1] != i {
				mentions[name] = append(own, i)
			}
		}
	}
	return mentions, err
}
