/* Null pointers, wrong lengths, NaN and mixed-up arguments. */
#include "check.h"

static const double z[3] = {0.5, 0.3, 0.2};
static const double T[2] = {350.0, 360.0};
static const double p[2] = {5e6, 5e6};
static const size_t negative = (size_t)-1;

static orthobar_model *gas, *water, *synthesis;
static orthobar_chemistry* chemistry;
static orthobar_result* result;

/* Every call that takes a composition, given these. Each must be refused in these words. */
static void refused_by_all(const char* words, const orthobar_model* model,
                           const orthobar_chemistry* reactions, double first, const double* x,
                           size_t n) {
  const double firsts[2] = {first, first};
  const int T_p = ORTHOBAR_GIVEN_T_P, at_T = ORTHOBAR_GIVEN_T, stable = ORTHOBAR_STABLE;
  double out[2] = {0.0, 0.0};
  int8_t statuses[2] = {0, 0};
  REFUSED(words, orthobar_pressure(model, first, 100.0, x, n, out));
  CHECK(isnan(out[0]));
  REFUSED(words, orthobar_pressure_array(model, 2, firsts, T, x, n, 1, out, statuses));
  CHECK(isnan(out[1]) && statuses[1] == ORTHOBAR_BAD_INPUT);
  REFUSED(words, orthobar_density(model, first, 1e5, x, n, stable, out));
  REFUSED(words, orthobar_density_array(model, 2, firsts, p, x, n, stable, 1, out, NULL));
  REFUSED(words, orthobar_derivative(model, first, 100.0, x, n, 1, 1, out));
  REFUSED(words, orthobar_derivative_array(model, 2, firsts, T, x, n, 1, 1, 1, out, NULL));
  REFUSED(words, orthobar_is_stable(model, first, 1e5, x, n, out));
  REFUSED(words, orthobar_is_stable_array(model, 2, firsts, p, x, n, 1, out, NULL));
  REFUSED(words, orthobar_state(model, T_p, first, 1e5, x, n, stable, result));
  REFUSED(words, orthobar_state_array(model, T_p, 2, firsts, p, x, n, stable, 1, result));
  REFUSED(words, orthobar_bubble_point(model, at_T, first, x, n, result, result));
  REFUSED(words, orthobar_bubble_point_array(model, at_T, 2, firsts, x, n, result, 1, result));
  REFUSED(words, orthobar_dew_point(model, at_T, first, x, n, result, result));
  REFUSED(words, orthobar_dew_point_array(model, at_T, 2, firsts, x, n, result, 1, result));
  REFUSED(words, orthobar_flash(model, T_p, first, 1e5, x, n, result, result));
  REFUSED(words, orthobar_flash_array(model, T_p, 2, firsts, p, x, n, result, 1, result));
  REFUSED(words, orthobar_equilibrate(reactions, T_p, first, 1e5, x, n, result, result));
  REFUSED(words, orthobar_equilibrate_array(reactions, T_p, 2, firsts, p, x, n, result, 1, result));
}

static void null_pointers(void) {
  const char* const words = "null pointer";
  orthobar_model* model = gas;
  orthobar_chemistry* made = chemistry;
  size_t count;
  const char* name;
  double out[2];
  refused_by_all(words, NULL, NULL, 350.0, z, 3);
  refused_by_all(words, gas, chemistry, 350.0, NULL, 3);
  REFUSED(words, orthobar_load(NULL, &model));
  CHECK(model == NULL);
  REFUSED(words, orthobar_load("pc_saft.json", NULL));
  REFUSED(words, orthobar_from_json(NULL, 10, &model));
  REFUSED(words, orthobar_from_json("{}", 2, NULL));
  REFUSED(words, orthobar_component_count(NULL, &count));
  REFUSED(words, orthobar_component_count(gas, NULL));
  REFUSED(words, orthobar_component_name(NULL, 0, &name));
  REFUSED(words, orthobar_component_name(gas, 0, NULL));
  REFUSED(words, orthobar_pressure(water, 300.0, 1.0, NULL, 0, NULL));
  REFUSED(words, orthobar_pressure(water, 300.0, 1.0, NULL, 1, out));
  REFUSED(words, orthobar_pressure_array(gas, 2, NULL, T, z, 3, 1, out, NULL));
  REFUSED(words, orthobar_pressure_array(gas, 2, T, NULL, z, 3, 1, out, NULL));
  REFUSED(words, orthobar_pressure_array(gas, 2, T, T, z, 3, 1, NULL, NULL));
  REFUSED(words, orthobar_result_new(NULL));
  REFUSED(words, orthobar_critical_point(NULL, z, 3, result));
  REFUSED(words, orthobar_saturation(NULL, ORTHOBAR_GIVEN_T, 300.0, result));
  REFUSED(words, orthobar_saturation(water, ORTHOBAR_GIVEN_T, 300.0, NULL));
  REFUSED(words, orthobar_saturation_array(water, ORTHOBAR_GIVEN_T, 2, NULL, 1, result));
  REFUSED(words, orthobar_flash(gas, ORTHOBAR_GIVEN_T_P, 350.0, 5e6, z, 3, NULL, NULL));
  REFUSED(words, orthobar_chemistry_from_elements(NULL, NULL, 0, &made));
  CHECK(made == NULL);
  REFUSED(words, orthobar_chemistry_from_elements(synthesis, NULL, 1, &made));
  REFUSED(words, orthobar_chemistry_from_elements(synthesis, NULL, 0, NULL));
  REFUSED(words, orthobar_chemistry_from_reactions(synthesis, NULL, 3, NULL, 0, &made));

  OK(orthobar_flash(gas, ORTHOBAR_GIVEN_T_P, 350.0, 5e6, z, 3, NULL, result));
  REFUSED(words, orthobar_get(NULL, ORTHOBAR_T, out, 1));
  REFUSED(words, orthobar_get(result, ORTHOBAR_T, NULL, 1));
  REFUSED(words, orthobar_get(result, ORTHOBAR_STATUS, NULL, 1));
  REFUSED(words, orthobar_get_phase(NULL, 0, ORTHOBAR_H, out, 1));
  REFUSED(words, orthobar_get_phase(result, 0, ORTHOBAR_H, NULL, 1));
  REFUSED(words, orthobar_sensitivity(NULL, ORTHOBAR_RHO, ORTHOBAR_T, out, 1));
  REFUSED(words, orthobar_sensitivity(result, ORTHOBAR_RHO, ORTHOBAR_T, NULL, 1));
  orthobar_model_free(NULL);
  orthobar_result_free(NULL);
  orthobar_chemistry_free(NULL);
}

static void wrong_lengths(void) {
  const double four[4] = {0.25, 0.25, 0.25, 0.25};
  double out[4] = {0.0, 0.0, 0.0, 0.0};
  const char* name;
  refused_by_all("must have length 3", gas, chemistry, 350.0, NULL, 0);
  refused_by_all("must have length 3", gas, chemistry, 350.0, z, 2);
  refused_by_all("must have length 3", gas, chemistry, 350.0, four, 4);
  refused_by_all("cannot have a length", gas, chemistry, 350.0, z, negative);
  REFUSED("must have length 1", orthobar_pressure(water, 300.0, 1.0, z, 3, out));
  REFUSED("no array can hold", orthobar_pressure_array(gas, negative, T, T, z, 3, 1, out, NULL));
  REFUSED("no array can hold",
          orthobar_saturation_array(water, ORTHOBAR_GIVEN_T, negative, T, 1, result));
  REFUSED("threads must be", orthobar_pressure_array(gas, 2, T, T, z, 3, 0, out, NULL));
  REFUSED("threads must be", orthobar_pressure_array(gas, 2, T, T, z, 3, 1025, out, NULL));
  REFUSED("numbered 0 to 2", orthobar_component_name(gas, 3, &name));

  OK(orthobar_flash(gas, ORTHOBAR_GIVEN_T_P, 350.0, 5e6, z, 3, NULL, result));
  REFUSED("length 3, not 2", orthobar_get_phase(result, 0, ORTHOBAR_LN_PHI, out, 2));
  CHECK(isnan(out[1]) && out[2] == 0.0);
  REFUSED("length 1, not 4", orthobar_get(result, ORTHOBAR_H, out, 4));
  REFUSED("length 12, not 4", orthobar_get(result, ORTHOBAR_COMPOSITIONS, out, 4));
  REFUSED("cannot have a length", orthobar_get(result, ORTHOBAR_T, out, negative));
  REFUSED("length 3, not 1", orthobar_sensitivity(result, ORTHOBAR_RHO, ORTHOBAR_FEED, out, 1));

  OK(orthobar_pressure_array(gas, 0, NULL, NULL, NULL, 0, 1, NULL, NULL));
  OK(orthobar_flash_array(gas, ORTHOBAR_GIVEN_T_P, 0, NULL, NULL, z, 3, result, 2, result));
  OK(orthobar_get(result, ORTHOBAR_H, NULL, 0));
  OK(orthobar_get_phase(result, 1, ORTHOBAR_LN_PHI, NULL, 0));
  OK(orthobar_sensitivity(result, ORTHOBAR_RHO, ORTHOBAR_T, NULL, 0));
}

static void numbers_that_are_none(void) {
  const double bad[] = {NAN, INFINITY, -INFINITY, -1.0};
  const double nothing[3] = {0.0, 0.0, 0.0};
  double out;
  for (size_t k = 0; k < LENGTH(bad); ++k) {
    const double x[3] = {0.5, bad[k], 0.2};
    refused_by_all("T must be positive", gas, chemistry, bad[k], z, 3);
    refused_by_all("mole fraction must be", gas, chemistry, 350.0, x, 3);
    REFUSED("T must be", orthobar_pressure(water, bad[k], 1.0, NULL, 0, &out));
    REFUSED("rho must be", orthobar_pressure(water, 300.0, bad[k], NULL, 0, &out));
    REFUSED("T must be", orthobar_saturation(water, ORTHOBAR_GIVEN_T, bad[k], result));
    REFUSED("p must be", orthobar_saturation(water, ORTHOBAR_GIVEN_P, bad[k], result));
  }
  refused_by_all("sum of the mole fractions", gas, chemistry, 350.0, nothing, 3);
  REFUSED("h must be", orthobar_flash(gas, ORTHOBAR_GIVEN_P_H, 1e5, NAN, z, 3, NULL, result));
}

static void arguments_mixed_up(void) {
  double out;
  refused_by_all("another kind", (void*)chemistry, (void*)gas, 350.0, z, 3);
  REFUSED("another kind", orthobar_get((void*)gas, ORTHOBAR_T, &out, 1));
  REFUSED("start is a handle of another kind",
          orthobar_flash(gas, ORTHOBAR_GIVEN_T_P, 350.0, 5e6, z, 3, (void*)gas, result));
  REFUSED("result is empty", orthobar_get(result, ORTHOBAR_T, &out, 1));
  REFUSED("phase must be", orthobar_density(gas, 350.0, 1e5, z, 3, 0, &out));
  REFUSED("total order 3", orthobar_derivative(gas, 350.0, 1.0, z, 3, 2, 2, &out));
  REFUSED("given must", orthobar_flash(gas, ORTHOBAR_T, 350.0, 5e6, z, 3, NULL, result));
  REFUSED("given must", orthobar_saturation(water, ORTHOBAR_GIVEN_T_P, 300.0, result));
  REFUSED("for a pure fluid", orthobar_saturation(gas, ORTHOBAR_GIVEN_T, 300.0, result));
  REFUSED("given must",
          orthobar_state(gas, ORTHOBAR_GIVEN_P_H, 1e5, 0.0, z, 3, ORTHOBAR_STABLE, result));
  REFUSED("goes with p",
          orthobar_state(gas, ORTHOBAR_GIVEN_T_RHO, 300.0, 1.0, z, 3, ORTHOBAR_VAPOR, result));
  REFUSED("vapour fraction", orthobar_equilibrate(chemistry, ORTHOBAR_GIVEN_T_VAPOR_FRACTION, 300.0,
                                                  0.5, z, 3, NULL, result));

  OK(orthobar_state(gas, ORTHOBAR_GIVEN_T_RHO, 300.0, 1.0, z, 3, ORTHOBAR_STABLE, result));
  REFUSED("no quantity", orthobar_get(result, ORTHOBAR_VAPOR_FRACTION, &out, 1));
  REFUSED("one phase", orthobar_get_phase(result, 0, ORTHOBAR_H, &out, 1));
  REFUSED("given T and p", orthobar_sensitivity(result, ORTHOBAR_RHO, ORTHOBAR_T, &out, 1));
  OK(orthobar_flash(gas, ORTHOBAR_GIVEN_T_P, 350.0, 5e6, z, 3, NULL, result));
  REFUSED("no quantity", orthobar_get(result, ORTHOBAR_JOULE_THOMSON, &out, 1));
  REFUSED("numbered 0 to 1", orthobar_get_phase(result, 2, ORTHOBAR_H, &out, 1));
  REFUSED("numbered 0 to 1", orthobar_get_phase(result, ORTHOBAR_LIQUID, ORTHOBAR_H, &out, 1));
  REFUSED("were given", orthobar_sensitivity(result, ORTHOBAR_RHO, ORTHOBAR_H, &out, 1));
  REFUSED("no sensitivity", orthobar_sensitivity(result, ORTHOBAR_CP, ORTHOBAR_T, &out, 1));
  OK(orthobar_saturation(water, ORTHOBAR_GIVEN_T, 300.0, result));
  REFUSED("ORTHOBAR_LIQUID or", orthobar_get_phase(result, 0, ORTHOBAR_H, &out, 1));
  REFUSED("were given", orthobar_sensitivity(result, ORTHOBAR_P, ORTHOBAR_FEED, &out, 1));
}

static void reactions_that_are_none(void) {
  const double twice[6] = {-1.0, -3.0, 2.0, -2.0, -6.0, 4.0};
  const double unbalanced[3] = {-1.0, -2.0, 2.0};
  const double undefined[5] = {-1.0, NAN, 2.0, 0.0, 0.0};
  const double ln_K[10] = {0.0};
  const size_t inert = 3;
  orthobar_chemistry* made;
  REFUSED("numbered 0 to 2", orthobar_chemistry_from_elements(synthesis, &inert, 1, &made));
  REFUSED("rows of 3", orthobar_chemistry_from_reactions(synthesis, twice, 4, NULL, 0, &made));
  REFUSED("rows of 3", orthobar_chemistry_from_reactions(synthesis, twice, 0, NULL, 0, &made));
  REFUSED("finite", orthobar_chemistry_from_reactions(synthesis, undefined, 3, NULL, 0, &made));
  REFUSED("and products", orthobar_chemistry_from_reactions(synthesis, z, 3, NULL, 0, &made));
  REFUSED("conserve", orthobar_chemistry_from_reactions(synthesis, unbalanced, 3, NULL, 0, &made));
  REFUSED("null pointer", orthobar_chemistry_from_reactions(synthesis, twice, 3, NULL, 5, &made));
  REFUSED("rows of 5", orthobar_chemistry_from_reactions(synthesis, twice, 3, ln_K, 4, &made));
  REFUSED("finite", orthobar_chemistry_from_reactions(synthesis, twice, 3, undefined, 5, &made));
  REFUSED("2 constants", orthobar_chemistry_from_reactions(synthesis, twice, 3, ln_K, 10, &made));
  REFUSED("1 independent", orthobar_chemistry_from_reactions(synthesis, twice, 6, ln_K, 10, &made));
}

static void handles_freed_before_their_results(void) {
  OK(orthobar_equilibrate(chemistry, ORTHOBAR_GIVEN_T_P, 700.0, 2e7, z, 3, NULL, result));
  const double h = get(result, ORTHOBAR_H);
  orthobar_model_free(synthesis);
  orthobar_chemistry_free(chemistry);
  double cp;
  CHECK(get(result, ORTHOBAR_H) == h);
  OK(orthobar_sensitivity(result, ORTHOBAR_H, ORTHOBAR_T, &cp, 1));
  CHECK(cp > 0.0);
}

int main(void) {
  CHECK(orthobar_abi_version() == ORTHOBAR_ABI_VERSION && *orthobar_message() == '\0');
  gas = loaded("pc_saft.json");
  water = loaded("pc_saft-water.json");
  synthesis = loaded("peng_robinson.json");
  result = new_result();
  OK(orthobar_chemistry_from_elements(synthesis, NULL, 0, &chemistry));

  null_pointers();
  wrong_lengths();
  numbers_that_are_none();
  arguments_mixed_up();
  reactions_that_are_none();
  handles_freed_before_their_results();

  orthobar_result_free(result);
  orthobar_model_free(water);
  orthobar_model_free(gas);
  return EXIT_SUCCESS;
}
