/* Counts what calls of the C library allocate: heap PURE_MODEL MIXTURE_OF_THREE CALLS. */
#include <orthobar.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "_heap_counter.h"

enum { PRESSURE, DENSITY, SATURATION, FLASH, PROPERTY, SENSITIVITY, FAILURE, NEW_RESULT, KINDS };
enum { TEMPERATURES = 25, ROUND = KINDS * TEMPERATURES };

static orthobar_model *pure, *mixture;
static orthobar_result *saturation, *flash;

static int attempt(int kind, double T) {
  static const double z[3] = {0.5, 0.3, 0.2};
  double value;
  switch (kind) {
    case PRESSURE:
      return orthobar_pressure(pure, T, 1.0, NULL, 0, &value);
    case DENSITY:
      return orthobar_density(pure, T, 5e6, NULL, 0, ORTHOBAR_STABLE, &value);
    case SATURATION:
      return orthobar_saturation(pure, ORTHOBAR_GIVEN_T, T, saturation);
    case FLASH:
      return orthobar_flash(mixture, ORTHOBAR_GIVEN_T_P, T, 5e6, z, 3, flash, flash);
    case PROPERTY:
      return orthobar_get(flash, ORTHOBAR_H, &value, 1);
    case SENSITIVITY:
      return orthobar_sensitivity(flash, ORTHOBAR_VAPOR_FRACTION, ORTHOBAR_T, &value, 1);
    case FAILURE:
      return orthobar_saturation(pure, ORTHOBAR_GIVEN_T, 10 * T, saturation) !=
             ORTHOBAR_NO_SOLUTION;
    default:
      orthobar_result_free(saturation);
      return orthobar_result_new(&saturation);
  }
}

static void check(int status) {
  if (status == ORTHOBAR_OK) return;
  fprintf(stderr, "%s\n", orthobar_message());
  exit(EXIT_FAILURE);
}

static double temperature(long step) { return 320.0 + (double)(step % TEMPERATURES); }

static void call_in_turn(long calls) {
  for (long k = 0; k < calls; ++k) check(attempt((int)(k % KINDS), temperature(k / KINDS)));
}

static long allocations_of(int kind, long calls) {
  check(attempt(kind, temperature(0))); /* A new result makes its room once. */
  const long before = allocations;
  for (long k = 0; k < calls; ++k) check(attempt(kind, temperature(k)));
  return allocations - before;
}

static long resident_bytes(void) {
  long pages;
  FILE* file = fopen("/proc/self/statm", "r");
  if (file == NULL || fscanf(file, "%*d %ld", &pages) != 1) exit(EXIT_FAILURE);
  fclose(file);
  return pages * sysconf(_SC_PAGESIZE);
}

int main(int argc, char** argv) {
  if (argc != 4) return EXIT_FAILURE;
  const long calls = atol(argv[3]) / ROUND * ROUND;
  check(orthobar_load(argv[1], &pure));
  check(orthobar_load(argv[2], &mixture));
  check(orthobar_result_new(&saturation));
  check(orthobar_result_new(&flash));

  resident_bytes();
  call_in_turn(2 * ROUND); /* The models build what they keep. */
  const long resident = resident_bytes(), blocks = live_blocks;
  call_in_turn(calls);
  const long heap_growth = live_blocks - blocks, resident_growth = resident_bytes() - resident;

  printf("calls %ld\nheap_growth %ld\nresident_growth %ld\n", calls, heap_growth, resident_growth);
  printf("pressure %ld\n", allocations_of(PRESSURE, calls));
  printf("density %ld\n", allocations_of(DENSITY, calls));
  printf("saturation %ld\n", allocations_of(SATURATION, calls));
  printf("flash %ld\n", allocations_of(FLASH, 1));
  return EXIT_SUCCESS;
}
