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

int orthobar_with_zero(const orthobar_model* model, const char* zero, orthobar_model** changed) {
  return guarded([&] {
    orthobar_model*& made = cleared(changed);
    ModelFile file = opened(model).fluid->on_default_zero().file();
    file.zero = &zero_named(&required(zero, "the zero"));
    made = new orthobar_model{.fluid = std::make_shared<const Fluid>(std::move(file))};
    return Outcome{};
  });
}

int orthobar_zero(const orthobar_model* model, const char** zero) {
  return guarded([&] {
    const char*& answer = required(zero, "zero") = "";
    // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): it is a literal
    answer = opened(model).fluid->file().zero->name.data();
    return Outcome{};
  });
}

int orthobar_mole_fractions(const orthobar_model* model, const double* masses, size_t length,
                            double* x) {
  return guarded([&] {
    require_array(x, length, "the output");
    std::fill_n(x, length, not_a_number);
    require_array(masses, length, "the masses");
    const auto substances = opened(model).fluid->substances();
    const std::size_t n = substances.size();
    if (length % n != 0)
      refuse(text("the masses must be rows of ", n, ", not ", length, " numbers"));
    for (std::size_t row = 0; row < length; row += n) {
      Vector amounts(n, [&](std::size_t i) {
        const double mass = masses[row + i];
        if (!(mass >= 0.0)) refuse(text("a mass cannot be ", mass));
        return mass == 0.0 ? 0.0 : mass / substances[i].required_molar_mass();
      });
      const double total = normalise(amounts);
      if (!(total > 0.0 && total < infinity)) refuse("the masses must have a positive, finite sum");
      std::ranges::copy(amounts, x + row);
    }
    return Outcome{};
  });
}

int orthobar_component_index(const orthobar_model* model, const char* name, size_t* component) {
  return guarded([&] {
    size_t& answer = required(component, "component") = SIZE_MAX;
    const std::string_view wanted = &required(name, "the name");
    const auto substances = opened(model).fluid->substances();
    const auto matches = [&](const Substance& each) {
      return equal_but_for_case(wanted, each.name) ||
             (!wanted.empty() && equal_but_for_case(wanted, each.formula));
    };
    const auto count = std::ranges::count_if(substances, matches);
    if (count != 1) {
      refuse(text(count == 0 ? "no component is" : "several components are", " called '",
                  wanted.substr(0, 100), "': there are ",
                  listed(substances, [](const Substance& each) { return each.name; })));
    }
    answer = std::ranges::find_if(substances, matches) - substances.begin();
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
