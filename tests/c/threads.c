/* Eight threads on the same handles, from their first use, get what one thread gets. */
#include <pthread.h>

#include "check.h"

enum { THREADS = 8, STATES = 40, ANSWERS = 8 + STATES };

typedef struct {
  orthobar_model *gas, *water, *synthesis;
  orthobar_chemistry* chemistry;
  orthobar_result* flash; /* only read: as a start, and for its lazily made sensitivities */
} Shared;

typedef struct {
  const Shared* shared;
  pthread_barrier_t* barrier; /* NULL when alone */
  int number;
  double answers[ANSWERS];
} Job;

static const double z[3] = {0.5, 0.3, 0.2};

static Shared new_handles(void) {
  Shared made = {loaded("pc_saft.json"), loaded("pc_saft-water.json"), loaded("peng_robinson.json"),
                 NULL, new_result()};
  OK(orthobar_chemistry_from_elements(made.synthesis, NULL, 0, &made.chemistry));
  OK(orthobar_flash(made.gas, ORTHOBAR_GIVEN_T_P, 350.0, 5e6, z, 3, NULL, made.flash));
  return made;
}

static void free_handles(Shared* shared) {
  orthobar_model_free(shared->gas);
  orthobar_model_free(shared->water);
  orthobar_model_free(shared->synthesis);
  orthobar_chemistry_free(shared->chemistry);
  orthobar_result_free(shared->flash);
}

static void meet(const Job* job) {
  if (job->barrier != NULL) pthread_barrier_wait(job->barrier);
}

static void* work(void* argument) {
  Job* job = argument;
  const Shared* shared = job->shared;
  const double T = 340.0 + 3.0 * job->number;
  double* answer = job->answers;
  orthobar_result* own = new_result();

  meet(job);
  OK(orthobar_saturation(shared->water, ORTHOBAR_GIVEN_T, T, own));
  *answer++ = get(own, ORTHOBAR_P);
  OK(orthobar_density(shared->water, T, 1e6, NULL, 0, ORTHOBAR_STABLE, answer++));
  OK(orthobar_pressure(shared->water, T, 1.0, NULL, 0, answer++));
  meet(job);
  OK(orthobar_sensitivity(shared->flash, ORTHOBAR_VAPOR_FRACTION, ORTHOBAR_T, answer++, 1));
  *answer++ = get(shared->flash, ORTHOBAR_H);
  OK(orthobar_bubble_point(shared->gas, ORTHOBAR_GIVEN_T, T, z, 3, NULL, own));
  *answer++ = get(own, ORTHOBAR_P);
  OK(orthobar_flash(shared->gas, ORTHOBAR_GIVEN_T_P, T, 5e6, z, 3, shared->flash, own));
  *answer++ = get(own, ORTHOBAR_VAPOR_FRACTION);
  OK(orthobar_equilibrate(shared->chemistry, ORTHOBAR_GIVEN_T_P, 2 * T, 2e7, z, 3, NULL, own));
  *answer++ = get(own, ORTHOBAR_H);

  /* All ask for the library's own threads at once. */
  double Ts[STATES], ps[STATES];
  for (int k = 0; k < STATES; ++k) Ts[k] = T + 0.1 * k, ps[k] = 5e6;
  meet(job);
  OK(orthobar_flash_array(shared->gas, ORTHOBAR_GIVEN_T_P, STATES, Ts, ps, z, 3, shared->flash,
                          job->barrier != NULL ? 3 : 1, own));
  OK(orthobar_get(own, ORTHOBAR_VAPOR_FRACTION, answer, STATES));

  /* Each fails in its own words, and still has them when all have failed. */
  char words[40];
  sprintf(words, "no saturation state at %d K", 900 + job->number);
  const int status = orthobar_saturation(shared->water, ORTHOBAR_GIVEN_T, 900 + job->number, own);
  meet(job);
  GIVES(ORTHOBAR_NO_SOLUTION, words, status);
  orthobar_result_free(own);
  return NULL;
}

int main(void) {
  Shared shared = new_handles();
  pthread_barrier_t barrier;
  pthread_t threads[THREADS];
  Job jobs[THREADS];
  CHECK(pthread_barrier_init(&barrier, NULL, THREADS) == 0);
  for (int k = 0; k < THREADS; ++k) {
    jobs[k] = (Job){.shared = &shared, .barrier = &barrier, .number = k};
    CHECK(pthread_create(&threads[k], NULL, work, &jobs[k]) == 0);
  }
  for (int k = 0; k < THREADS; ++k) CHECK(pthread_join(threads[k], NULL) == 0);
  CHECK(*orthobar_message() == '\0');
  free_handles(&shared);

  shared = new_handles();
  for (int k = 0; k < THREADS; ++k) {
    Job alone = {.shared = &shared, .number = k};
    work(&alone);
    for (int i = 0; i < ANSWERS; ++i) CHECK(alone.answers[i] == jobs[k].answers[i]);
  }
  free_handles(&shared);
  return EXIT_SUCCESS;
}
