/* Loops of scalar calls, as a simulator makes them. Each returns how many were not ORTHOBAR_OK. */
#include <orthobar.h>

int pressures(const orthobar_model* model, size_t count, const double* T, const double* rho,
              double* p) {
  int failures = 0;
  for (size_t k = 0; k < count; ++k) {
    failures += orthobar_pressure(model, T[k], rho[k], NULL, 0, &p[k]) != ORTHOBAR_OK;
  }
  return failures;
}

/* Of three components. If `warm`, each starts from the one before. */
int flashes(const orthobar_model* model, int given, size_t count, const double* first,
            const double* second, const double* z, int warm, double* vapor_fractions) {
  orthobar_result* result;
  int failures = orthobar_result_new(&result) != ORTHOBAR_OK;
  for (size_t k = 0; k < count; ++k) {
    failures += orthobar_flash(model, given, first[k], second[k], z + 3 * k, 3,
                               warm ? result : NULL, result) != ORTHOBAR_OK;
    failures +=
        orthobar_get(result, ORTHOBAR_VAPOR_FRACTION, &vapor_fractions[k], 1) != ORTHOBAR_OK;
  }
  orthobar_result_free(result);
  return failures;
}
