// The C face of MiniSat and CaDiCaL. A literal is twice its variable, plus 1
// if negative, and variables count from 1.
#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Native Native;

Native *native_minisat(int variables);
Native *native_cadical(int variables);
void native_load(Native *, const uint32_t *lits, const uint32_t *ends, int clauses);
bool native_solve(Native *, const uint32_t *assumed, int count);
bool native_solve_near(Native *, const uint32_t *assumed, int count, const uint32_t *liked, int liked_count);
void native_model(Native *, bool *values, int variables);
void native_free(Native *);

#ifdef __cplusplus
}
#endif
