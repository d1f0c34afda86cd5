/* Model text that is truncated, wrongly typed, too deep or too large. */
#include "check.h"

enum { MOST_BYTES = 16 << 20, MOST_LEVELS = 32 };

/* From a copy with no NUL at its end. */
static int read_text(const char* text, size_t length) {
  char* copy = malloc(length + (length == 0));
  orthobar_model* model;
  CHECK(copy != NULL);
  memcpy(copy, text, length);
  const int status = orthobar_from_json(copy, length, &model);
  CHECK((model == NULL) == (status > 0));
  orthobar_model_free(model);
  free(copy);
  return status;
}

/* A small model with the value of one entry replaced. */
static int read_with(const char* key, const char* value) {
  static const char* const pieces[][2] = {{"{\"format\":", "\"orthobar-model\""},
                                          {",\"version\":", "1"},
                                          {",\"model\":", "\"peng-robinson\""},
                                          {",\"options\":", "{}"},
                                          {",\"notes\":", "0"},
                                          {",\"pairs\":{\"kij\":", "[[0]]"},
                                          {"},\"components\":[{\"name\":", "\"gas\""},
                                          {",\"ideal_gas\":", "null"},
                                          {",\"temperature_range\":", "[1,900]"},
                                          {",\"Tc\":", "190"},
                                          {",\"pc\":4.6e6,\"acentric_factor\":0}]}", ""}};
  char* text = calloc(strlen(value) + 1000, 1);
  CHECK(text != NULL);
  for (size_t k = 0; k < LENGTH(pieces); ++k) {
    strcat(text, pieces[k][0]);
    strcat(text, strstr(pieces[k][0], key) ? value : pieces[k][1]);
  }
  const int status = read_text(text, strlen(text));
  free(text);
  return status;
}

static char* repeated(char opening, char closing, size_t times) {
  char* text = calloc(2 * times + 1, 1);
  CHECK(text != NULL);
  memset(text, opening, times);
  memset(text + times, closing, times);
  return text;
}

static void truncated(void) {
  size_t size;
  char* text = contents_of("pc_saft-water.json", &size);
  OK(read_text(text, size));
  while (text[size - 1] != '}') --size;
  while (size-- > 0) REFUSED("not valid JSON", read_text(text, size));
  free(text);
}

static void wrongly_typed(void) {
  const char* const keys[] = {"format", "version",   "model", "options",          "kij",
                              "name",   "ideal_gas", "Tc",    "temperature_range"};
  const char* const values[] = {"true", "[]", "[[[1]]]", "{\"a\":{}}"};
  for (size_t k = 0; k < LENGTH(keys); ++k) {
    for (size_t v = 0; v < LENGTH(values); ++v) REFUSED(keys[k], read_with(keys[k], values[v]));
  }
  OK(read_with("Tc", "200"));
  REFUSED("must be a number", read_with("Tc", "\"200\""));
  REFUSED("not valid JSON", read_with("Tc", "NaN"));
  REFUSED("not valid JSON", read_with("Tc", "1e999"));
  REFUSED("not valid JSON", read_with("name", "\"\xff\""));
  REFUSED("must be an object", read_text("[]", 2));
  REFUSED("NUL byte", read_text("{}", 3));
}

static void nested(void) {
  const size_t depths[] = {MOST_LEVELS - 1, MOST_LEVELS, 1000000};
  for (size_t k = 0; k < LENGTH(depths); ++k) {
    char* lists = repeated('[', ']', depths[k]);
    if (k == 0) OK(read_with("notes", lists));
    if (k > 0) REFUSED("deeper than 32 levels", read_with("notes", lists));
    free(lists);
  }
}

static void too_large(void) {
  orthobar_model* model;
  /* The length alone decides: a sanitizer would see any look at the text. */
  REFUSED("limit of 16 MiB", orthobar_from_json("", MOST_BYTES + 1, &model));
  REFUSED("limit of 16 MiB", orthobar_from_json("", (size_t)-1, &model));
  REFUSED("limit of 16 MiB", orthobar_load("/dev/zero", &model));
  REFUSED("cannot read 'absent.json': No such file", orthobar_load("absent.json", &model));
  REFUSED("cannot read '.'", orthobar_load(".", &model));
}

static void a_long_message_keeps_both_ends_and_whole_characters(void) {
  char name[4000] = "\"x";
  while (strlen(name) < 3000) strcat(name, "€");
  strcat(name, "\"");
  REFUSED("€ ... €", read_with("model", name));
  CHECK(strstr(orthobar_message(), "unknown model 'x€") && strstr(orthobar_message(), "pc-saft"));
}

int main(void) {
  truncated();
  wrongly_typed();
  nested();
  too_large();
  a_long_message_keeps_both_ends_and_whole_characters();
  return EXIT_SUCCESS;
}
