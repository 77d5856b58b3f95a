#include "native.h"

#include <cadical.hpp>
#include <minisat/core/Solver.h>

struct Native {
  virtual ~Native() {}
  virtual void add(const uint32_t *lits, int count) = 0;
  virtual bool solve(const uint32_t *assumed, int count) = 0;
  // Searches for a few conflicts with the liked literals as its phases.
  virtual bool try_near(const uint32_t *assumed, int count, const uint32_t *liked, int liked_count) = 0;
  virtual bool value(int variable) = 0;
};

namespace {

const int near_conflicts = 100;

struct WithMinisat : Native {
  Minisat::Solver solver;
  Minisat::vec<Minisat::Lit> buffer;

  explicit WithMinisat(int variables) {
    for (int v = 0; v < variables; v++) solver.newVar();
  }
  const Minisat::vec<Minisat::Lit> &convert(const uint32_t *lits, int count) {
    buffer.clear();
    for (int i = 0; i < count; i++) buffer.push(Minisat::toLit(lits[i] - 2));
    return buffer;
  }
  void add(const uint32_t *lits, int count) override { solver.addClause(convert(lits, count)); }
  bool solve(const uint32_t *assumed, int count) override { return solver.solve(convert(assumed, count)); }
  bool try_near(const uint32_t *assumed, int count, const uint32_t *liked, int liked_count) override {
    for (int i = 0; i < liked_count; i++) solver.setPolarity(liked[i] / 2 - 1, Minisat::lbool(bool(liked[i] & 1)));
    solver.setConfBudget(near_conflicts);
    const bool found = Minisat::toInt(solver.solveLimited(convert(assumed, count))) == 0;
    for (int i = 0; i < liked_count; i++) solver.setPolarity(liked[i] / 2 - 1, Minisat::toLbool(2));
    return found;
  }
  bool value(int variable) override { return Minisat::toInt(solver.modelValue(variable - 1)) == 0; }
};

struct WithCadical : Native {
  CaDiCaL::Solver solver;

  // Frozen variables are not eliminated, so assuming one restores no clauses.
  explicit WithCadical(int variables) {
    solver.set("quiet", 1);
    for (int v = 1; v <= variables; v++) solver.freeze(v);
  }
  static int convert(uint32_t lit) { return lit & 1 ? -int(lit / 2) : int(lit / 2); }
  void add(const uint32_t *lits, int count) override {
    for (int i = 0; i < count; i++) solver.add(convert(lits[i]));
    solver.add(0);
  }
  bool solve(const uint32_t *assumed, int count) override {
    for (int i = 0; i < count; i++) solver.assume(convert(assumed[i]));
    return solver.solve() == 10;
  }
  bool try_near(const uint32_t *assumed, int count, const uint32_t *liked, int liked_count) override {
    for (int i = 0; i < liked_count; i++) solver.phase(convert(liked[i]));
    solver.limit("conflicts", near_conflicts);
    const bool found = solve(assumed, count);
    for (int i = 0; i < liked_count; i++) solver.unphase(convert(liked[i]));
    return found;
  }
  bool value(int variable) override { return solver.val(variable) > 0; }
};

}  // namespace

Native *native_minisat(int variables) { return new WithMinisat(variables); }
Native *native_cadical(int variables) { return new WithCadical(variables); }

void native_load(Native *s, const uint32_t *lits, const uint32_t *ends, int clauses) {
  uint32_t start = 0;
  for (int i = 0; i < clauses; start = ends[i++]) s->add(lits + start, ends[i] - start);
}

bool native_solve(Native *s, const uint32_t *assumed, int count) { return s->solve(assumed, count); }

bool native_solve_near(Native *s, const uint32_t *assumed, int count, const uint32_t *liked, int liked_count) {
  return s->try_near(assumed, count, liked, liked_count) || s->solve(assumed, count);
}

void native_model(Native *s, bool *values, int variables) {
  for (int v = 1; v <= variables; v++) values[v] = s->value(v);
}

void native_free(Native *s) { delete s; }
