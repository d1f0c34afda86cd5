#include <cerrno>
#include <cstdio>
#include <system_error>

#include "capi/handles.hpp"
#include "files/json_node.hpp"

namespace orthobar::capi {
namespace {

/// Stops once past the reader's limit, so that an endless file is refused too.
std::string read_file(const char* path) {
  const auto give_up = [&] {
    const std::string cause = std::generic_category().message(errno);
    refuse(text("cannot read '", path, "': ", cause));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path, "rb"), std::fclose);
  if (!file) give_up();
  std::string contents;
  std::array<char, 4096> piece;
  while (std::feof(file.get()) == 0 && contents.size() <= largest_json_bytes) {
    const std::size_t size = std::fread(piece.data(), 1, piece.size(), file.get());
    if (std::ferror(file.get()) != 0) give_up();
    contents.append(piece.data(), size);
  }
  return contents;
}

Outcome make_model(std::string_view json, orthobar_model*& made) {
  const auto fluid = std::make_shared<const Fluid>(json);
  Outcome outcome;
  for (const std::string& warning : fluid->file().warnings) {
    outcome.status = ORTHOBAR_VALIDITY_WARNING;
    outcome.message += text(outcome.message.empty() ? "" : "; ", warning);
  }
  made = new orthobar_model{.fluid = fluid};
  return outcome;
}

}  // namespace
}  // namespace orthobar::capi

using namespace orthobar;
using namespace orthobar::capi;

int orthobar_load(const char* path, orthobar_model** model) {
  return guarded([&] {
    orthobar_model*& made = cleared(model);
    return make_model(read_file(&required(path, "the path")), made);
  });
}

int orthobar_from_json(const char* json, size_t json_length, orthobar_model** model) {
  return guarded([&] {
    orthobar_model*& made = cleared(model);
    if (json == nullptr) refuse_null("the JSON text");
    return make_model({json, json_length}, made);
  });
}

void orthobar_model_free(orthobar_model* model) { free_handle(model); }

int orthobar_component_count(const orthobar_model* model, size_t* count) {
  return guarded([&] {
    size_t& answer = required(count, "count") = 0;
    answer = opened(model).fluid->size();
    return Outcome{};
  });
}

int orthobar_component_name(const orthobar_model* model, size_t component, const char** name) {
  return guarded([&] {
    const char*& answer = required(name, "name") = "";
    const Fluid& fluid = *opened(model).fluid;
    check_component(fluid, component);
    answer = fluid.substances()[component].name.c_str();
    return Outcome{};
  });
}
