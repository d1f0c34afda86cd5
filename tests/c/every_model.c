/* Each kind of call on each model file given, held to identities, in a host that traps on
   floating-point exceptions as Fortran programs often do. */
#include <fenv.h>

#include "check.h"

enum { MOST = 3, TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

static size_t n;
static double z[MOST];

/* As the model's range may be narrow, a warning passes. */
#define ANSWERS(call) CHECK((call) <= ORTHOBAR_OK)

static void one_phase(const orthobar_model* model, double R, orthobar_result* result) {
  const double T = 800.0, p = 5e6, RT = R * T;
  double back, by_p, a_rho, values[MOST * MOST];
  ANSWERS(orthobar_state(model, ORTHOBAR_GIVEN_T_P, T, p, z, n, ORTHOBAR_STABLE, result));
  const double rho = get(result, ORTHOBAR_RHO);
  ANSWERS(orthobar_pressure(model, T, rho, z, n, &back));
  CHECK(near(back, p, 1e-10));
  ANSWERS(orthobar_derivative(model, T, rho, z, n, 0, 1, &a_rho));
  CHECK(near(rho * RT * (1.0 + rho * a_rho), p, 1e-10));
  OK(orthobar_sensitivity(result, ORTHOBAR_RHO, ORTHOBAR_P, &by_p, 1));
  CHECK(near(by_p, rho * get(result, ORTHOBAR_COMPRESSIBILITY), 1e-10));

  for (int quantity = ORTHOBAR_T; quantity <= ORTHOBAR_UNBONDED_SITES; ++quantity) {
    size_t length = quantity == ORTHOBAR_X || quantity >= ORTHOBAR_LN_PHI ? n : 1;
    if (quantity == ORTHOBAR_DLN_PHI_DN) length *= n;
    if (quantity == ORTHOBAR_UNBONDED_SITES) length *= 2;
    OK(orthobar_get(result, quantity, values, length));
    for (size_t i = 0; i < length; ++i) CHECK(isfinite(values[i]));
  }
}

static void check_fugacities(const orthobar_result* result, int one, int other) {
  double mu[2][MOST];
  OK(orthobar_get_phase(result, one, ORTHOBAR_CHEMICAL_POTENTIAL, mu[0], n));
  OK(orthobar_get_phase(result, other, ORTHOBAR_CHEMICAL_POTENTIAL, mu[1], n));
  for (size_t i = 0; i < n; ++i) CHECK(fabs(mu[0][i] - mu[1][i]) < 1e-4);
}

static void two_phases(const orthobar_model* model, orthobar_result* result) {
  const double p = 1e6;
  double slopes[MOST * MOST];
  ANSWERS(orthobar_dew_point(model, ORTHOBAR_GIVEN_P, p, z, n, NULL, result));
  check_fugacities(result, ORTHOBAR_LIQUID, ORTHOBAR_VAPOR);
  OK(orthobar_sensitivity(result, ORTHOBAR_T, ORTHOBAR_P, slopes, 1));
  CHECK(slopes[0] > 0.0);

  ANSWERS(orthobar_flash(model, ORTHOBAR_GIVEN_P_VAPOR_FRACTION, p, 0.9, z, n, result, result));
  const double h = get(result, ORTHOBAR_H);
  ANSWERS(orthobar_flash(model, ORTHOBAR_GIVEN_P_H, p, h, z, n, result, result));
  CHECK(near(get(result, ORTHOBAR_VAPOR_FRACTION), 0.9, 1e-7));
  check_fugacities(result, 0, 1);

  /* A flash conserves what it is fed. */
  OK(orthobar_sensitivity(result, ORTHOBAR_AMOUNTS, ORTHOBAR_FEED, slopes, n * n));
  for (size_t k = 0; k < n * n; ++k) CHECK(fabs(slopes[k] - (k / n == k % n)) < 1e-8);
}

int main(int argc, char** argv) {
  CHECK(argc > 1);
#ifdef __GLIBC__
  feenableexcept(TRAPS);
  const int trapped = fegetexcept();
#endif
  orthobar_result* result = new_result();
  for (int k = 1; k < argc; ++k) {
    fprintf(stderr, "%s\n", argv[k]);
    orthobar_model* model = loaded(argv[k]);
    OK(orthobar_component_count(model, &n));
    for (size_t i = 0; i < n; ++i) z[i] = (double)(i + 1);
    /* The reference equation of ammonia has a gas constant of its own. */
    one_phase(model, strstr(argv[k], "/reference.json") ? 8.3144598 : 8.31446261815324, result);
    if (!strstr(argv[k], "perfect_gas")) two_phases(model, result);
    orthobar_model_free(model);
  }
  orthobar_result_free(result);
#ifdef __GLIBC__
  CHECK(fegetexcept() == trapped);
#endif
  return EXIT_SUCCESS;
}
