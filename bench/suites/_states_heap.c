/* Counts what (p, h) flashes of a pure fluid allocate, with T, rho and s read: heap MODEL.
   It reads pairs of doubles, and prints the counts of a first and a second pass over them. */
#include <orthobar.h>
#include <stdio.h>
#include <stdlib.h>

#include "_heap_counter.h"

enum { MOST_STATES = 10000 };

static void check(int status) {
  if (status == ORTHOBAR_OK) return;
  fprintf(stderr, "%s\n", orthobar_message());
  exit(EXIT_FAILURE);
}

int main(int argc, char** argv) {
  static double given[MOST_STATES][2];
  const size_t count = fread(given, sizeof given[0], MOST_STATES, stdin);
  if (argc != 2 || count == 0) return EXIT_FAILURE;
  orthobar_model* model;
  orthobar_result* flash;
  check(orthobar_load(argv[1], &model));
  check(orthobar_result_new(&flash));

  long counts[2];
  for (int pass = 0; pass < 2; ++pass) { /* In the first, the model builds what it keeps. */
    const long before = allocations;
    for (size_t k = 0; k < count; ++k) {
      double value;
      check(orthobar_flash(model, ORTHOBAR_GIVEN_P_H, given[k][0], given[k][1], NULL, 0, NULL,
                           flash));
      check(orthobar_get(flash, ORTHOBAR_T, &value, 1));
      check(orthobar_get(flash, ORTHOBAR_RHO, &value, 1));
      check(orthobar_get(flash, ORTHOBAR_S, &value, 1));
    }
    counts[pass] = allocations - before;
  }
  printf("%ld %ld\n", counts[0], counts[1]);
  return EXIT_SUCCESS;
}
