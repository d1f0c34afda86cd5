/* Cools a feed step by step, each flash starting from the one before.
 *
 *   orthobar export methane propane n-decane --model pc-saft -o gas.json
 *   cc cooler.c $(orthobar config --cflags --libs) -o cooler && ./cooler gas.json
 */
#include <orthobar.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int status) {
  if (status != ORTHOBAR_OK) fprintf(stderr, "%s\n", orthobar_message());
  if (status > 0) exit(EXIT_FAILURE);
}

int main(int argc, char** argv) {
  orthobar_model* model;
  orthobar_result* flash;
  check(orthobar_load(argc > 1 ? argv[1] : "gas.json", &model));
  check(orthobar_result_new(&flash));

  const double z[3] = {0.5, 0.3, 0.2};
  printf("T vapor_fraction dvapor_fraction_dT h liquid_ln_phi_0\n");
  for (double T = 400.0; T >= 300.0; T -= 10.0) {
    double vapor, slope, h, ln_phi[3];
    check(orthobar_flash(model, ORTHOBAR_GIVEN_T_P, T, 5e6, z, 3, flash, flash));
    check(orthobar_get(flash, ORTHOBAR_VAPOR_FRACTION, &vapor, 1));
    check(orthobar_sensitivity(flash, ORTHOBAR_VAPOR_FRACTION, ORTHOBAR_T, &slope, 1));
    check(orthobar_get(flash, ORTHOBAR_H, &h, 1));
    check(orthobar_get_phase(flash, 1, ORTHOBAR_LN_PHI, ln_phi, 3));
    printf("%g %.17g %.17g %.17g %.17g\n", T, vapor, slope, h, ln_phi[0]);
  }

  orthobar_result_free(flash);
  orthobar_model_free(model);
  return EXIT_SUCCESS;
}
