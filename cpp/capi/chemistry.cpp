#include <cmath>
#include <vector>

#include "capi/handles.hpp"

namespace orthobar::capi {
namespace {

using Row = std::vector<double>;
using Rows = std::vector<Row>;

/// A + B/T + C ln T + D T + E T²
using Correlation = std::array<double, 5>;

constexpr std::size_t most_reactions = 10000;

Rows rows_of(const double* numbers, std::size_t length, std::size_t width, std::string_view name) {
  require_array(numbers, length, name);
  if (length == 0 || length % width != 0 || length / width > most_reactions) {
    refuse(text(name, " must have from 1 to ", most_reactions, " rows of ", width,
                " numbers, but its length is ", length));
  }
  const std::span all(numbers, length);
  if (!(largest_magnitude(all) < 1e100)) refuse(text(name, " must be finite"));
  Rows rows;
  for (const double* row = numbers; row != numbers + length; row += width) {
    rows.emplace_back(row, row + width);
  }
  return rows;
}

/// Elements are counted if all that take part have formulas.
void check_reaction(const Fluid& fluid, const Row& reaction, std::size_t number) {
  const auto [least, most] = std::ranges::minmax(reaction);
  if (least > -1e-100 || most < 1e-100) {
    refuse(text("reaction ", number, " needs both reactants and products"));
  }
  std::vector<std::size_t> bystanders;
  for (std::size_t i = 0; i < reaction.size(); ++i) {
    if (reaction[i] == 0.0) {
      bystanders.push_back(i);
    } else if (fluid.substances()[i].formula.empty()) {
      return;
    }
  }
  Matrix elements = element_balances(fluid.substances(), bystanders);
  for (std::size_t k = 0; k < elements.rows(); ++k) {
    const double made = dot({&elements(k, 0), reaction.size()}, reaction);
    if (std::abs(made) > 1e-9 * largest_magnitude(reaction)) {
      refuse(text("reaction ", number, " does not conserve the elements"));
    }
  }
}

/// Adds what is new of `row` to an orthonormal basis, if that is more than a `least` share of it.
void extend_basis(Rows& basis, Row row, double least) {
  const double length = std::sqrt(dot(row, row));
  for (int pass = 0; pass < 2; ++pass) {  // The second removes the rounding of the first.
    for (const Row& unit : basis) {
      const double along = dot(unit, row);
      for (std::size_t i = 0; i < row.size(); ++i) row[i] -= along * unit[i];
    }
  }
  const double left = std::sqrt(dot(row, row));
  if (left <= least * length) return;
  for (double& entry : row) entry /= left;
  basis.push_back(std::move(row));
}

/// Independent sums of the n species that no reaction changes.
Matrix conserved_sums(const Rows& reactions, std::size_t n) {
  Rows basis;
  for (const Row& reaction : reactions) extend_basis(basis, reaction, 1e-10);
  const std::size_t rank = basis.size();
  if (rank == n) refuse("these reactions conserve nothing, not even mass");
  // While the basis is incomplete, some unit vector has at least 1/sqrt(n) outside it.
  for (std::size_t i = 0; i < n; ++i) {
    Row unit(n, 0.0);
    unit[i] = 1.0;
    extend_basis(basis, unit, 0.5 / std::sqrt(n));
  }
  Matrix sums(n - rank, n);
  for (std::size_t k = rank; k < n; ++k) std::ranges::copy(basis.at(k), &sums(k - rank, 0));
  return sums;
}

/// The least standard potentials over RT that give each reaction its constant.
std::vector<Correlation> potentials_of(const Rows& reactions, const Rows& ln_K) {
  const std::size_t count = reactions.size();
  Matrix overlaps(count);
  for (std::size_t k = 0; k < count * count; ++k) {
    overlaps.data()[k] = dot(reactions[k / count], reactions[k % count]);
  }
  std::vector<Correlation> potentials(reactions[0].size());
  for (std::size_t term = 0; term < Correlation().size(); ++term) {
    Vector weights(count, [&](std::size_t k) { return -ln_K[k][term]; });
    if (!solve_linear(overlaps, weights)) refuse("these reactions are too nearly dependent");
    for (std::size_t i = 0; i < potentials.size(); ++i) {
      for (std::size_t k = 0; k < count; ++k) potentials[i][term] += weights[k] * reactions[k][i];
    }
  }
  return potentials;
}

void set_constants(Reactions& made, const Rows& reactions, const Rows& ln_K) {
  const std::size_t rank = reactions[0].size() - made.chemistry.conserved.rows();
  if (ln_K.size() != reactions.size() || rank < reactions.size()) {
    refuse(text("give one ln_K for each reaction, and independent reactions: there are ",
                ln_K.size(), " constants and ", reactions.size(), " reactions, ", rank,
                " independent"));
  }
  const auto evaluate = [potentials = potentials_of(reactions, ln_K)](const Correlation& terms,
                                                                      std::span<double> out) {
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = dot(potentials[i], terms);
  };
  made.chemistry.thermochemistry = [evaluate](double T, double /*p*/, std::span<double> g) {
    evaluate({1.0, 1.0 / T, std::log(T), T, T * T}, g);
  };
  made.slopes = [evaluate](double T, double /*p*/, std::span<double> by_ln_T,
                           std::span<double> by_ln_p) {
    evaluate({0.0, -1.0 / T, 1.0, T, 2.0 * T * T}, by_ln_T);
    std::ranges::fill(by_ln_p, 0.0);
  };
}

int make_chemistry(const orthobar_model* model, orthobar_chemistry** chemistry,
                   FunctionRef<Reactions(const Fluid&)> make) {
  return guarded([&] {
    orthobar_chemistry*& made = cleared(chemistry);
    const auto& fluid = opened(model).fluid;
    const auto reactions = std::make_shared<const Reactions>(make(*fluid));
    made = new orthobar_chemistry{.fluid = fluid, .reactions = reactions};
    return Outcome{};
  });
}

}  // namespace
}  // namespace orthobar::capi

using namespace orthobar;
using namespace orthobar::capi;

int orthobar_chemistry_from_elements(const orthobar_model* model, const size_t* inerts,
                                     size_t inerts_length, orthobar_chemistry** chemistry) {
  return make_chemistry(model, chemistry, [&](const Fluid& fluid) -> Reactions {
    require_array(inerts, inerts_length, "inerts");
    const std::span chosen(inerts, inerts_length);
    for (const std::size_t inert : chosen) check_component(fluid, inert);
    return {{.conserved = element_balances(fluid.substances(), chosen)}};
  });
}

int orthobar_chemistry_from_reactions(const orthobar_model* model, const double* reactions,
                                      size_t reactions_length, const double* ln_K,
                                      size_t ln_K_length, orthobar_chemistry** chemistry) {
  return make_chemistry(model, chemistry, [&](const Fluid& fluid) {
    const Rows rows = rows_of(reactions, reactions_length, fluid.size(), "reactions");
    for (std::size_t k = 0; k < rows.size(); ++k) check_reaction(fluid, rows[k], k);
    Reactions made{{.conserved = conserved_sums(rows, fluid.size())}};
    if (ln_K_length > 0) {
      set_constants(made, rows, rows_of(ln_K, ln_K_length, Correlation().size(), "ln_K"));
    }
    return made;
  });
}

void orthobar_chemistry_free(orthobar_chemistry* chemistry) { free_handle(chemistry); }
