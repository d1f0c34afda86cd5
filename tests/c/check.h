/* What the C tests are written with. Each is a program that runs in the folder models/. */
#ifndef CHECK_H_INCLUDED
#define CHECK_H_INCLUDED

#include <math.h>
#include <orthobar.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

#define CHECK(fact) check((fact), #fact, __FILE__, __LINE__)
#define OK(call) CHECK((call) == ORTHOBAR_OK)
/* The call gives this status, and a message that holds these words. */
#define GIVES(status, words, call) CHECK((call) == (status) && strstr(orthobar_message(), (words)))
#define REFUSED(words, call) GIVES(ORTHOBAR_BAD_INPUT, words, call)

static inline void check(int holds, const char* fact, const char* file, int line) {
  if (holds) return;
  fprintf(stderr, "%s:%d: not so: %s\nthe latest message: %s\n", file, line, fact,
          orthobar_message());
  _Exit(EXIT_FAILURE);
}

static inline int near(double found, double expected, double tolerance) {
  return fabs(found - expected) <= tolerance * fabs(expected);
}

static inline orthobar_model* loaded(const char* path) {
  orthobar_model* model;
  OK(orthobar_load(path, &model));
  return model;
}

static inline orthobar_result* new_result(void) {
  orthobar_result* result;
  OK(orthobar_result_new(&result));
  return result;
}

static inline double get(const orthobar_result* result, int quantity) {
  double value;
  OK(orthobar_get(result, quantity, &value, 1));
  return value;
}

/* A block of just the file's size, so that a sanitizer sees any read past its end. */
static inline char* contents_of(const char* path, size_t* size) {
  FILE* file = fopen(path, "rb");
  CHECK(file != NULL && fseek(file, 0, SEEK_END) == 0);
  *size = (size_t)ftell(file);
  rewind(file);
  char* text = malloc(*size);
  CHECK(text != NULL && fread(text, 1, *size, file) == *size);
  fclose(file);
  return text;
}

#endif
