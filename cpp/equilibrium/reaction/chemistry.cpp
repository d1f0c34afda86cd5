#include "equilibrium/reaction/chemistry.hpp"

#include <algorithm>
#include <map>
#include <string>

#include "runtime/text.hpp"

namespace orthobar {
namespace {

using Atoms = std::map<std::string, double>;

/// Reads formulas such as "NH3", "CH3(CH2)2OH" and "C1.5H4".
class FormulaReader {
 public:
  explicit FormulaReader(const Substance& substance)
      : substance_(substance), rest_(substance.formula) {}

  Atoms read() {
    if (rest_.empty()) refuse_because("has none: give it one, or name it among the inerts");
    std::vector<Atoms> open(1);
    while (!rest_.empty()) {
      if (rest_[0] == '(') {
        rest_.remove_prefix(1);
        open.emplace_back();
      } else if (rest_[0] == ')' && open.size() > 1) {
        rest_.remove_prefix(1);
        const Atoms group = open.back();
        open.pop_back();
        const double times = count();
        for (const auto& [element, atoms] : group) open.back()[element] += times * atoms;
      } else if (next_in('A', 'Z')) {
        std::string element(1, take());
        if (next_in('a', 'z')) element += take();
        open.back()[element] += count();
      } else {
        break;
      }
    }
    const bool sensible = std::ranges::all_of(
        open[0], [](const auto& entry) { return entry.second > 0.0 && entry.second < 1e6; });
    if (!rest_.empty() || open.size() > 1 || open[0].empty() || !sensible) {
      refuse_because(text("has '", substance_.formula, "', which cannot be read"));
    }
    return open[0];
  }

 private:
  bool next_in(char first, char last) const {
    return !rest_.empty() && rest_[0] >= first && rest_[0] <= last;
  }

  char take() {
    const char next = rest_[0];
    rest_.remove_prefix(1);
    return next;
  }

  double count() {
    if (!next_in('0', '9')) return 1.0;
    double digits = 0.0;
    double divisor = 1.0;
    while (next_in('0', '9')) digits = 10.0 * digits + (take() - '0');
    if (next_in('.', '.')) take();
    for (; next_in('0', '9'); divisor *= 10.0) digits = 10.0 * digits + (take() - '0');
    return digits / divisor;
  }

  [[noreturn]] void refuse_because(std::string_view cause) const {
    refuse(text("element balances need the 'formula' of each species, and '", substance_.name, "' ",
                cause));
  }

  const Substance& substance_;
  std::string_view rest_;
};

}  // namespace

Matrix element_balances(std::span<const Substance> substances,
                        std::span<const std::size_t> inerts) {
  std::vector<Atoms> species;
  std::map<std::string, std::size_t> rows;
  for (std::size_t i = 0; i < substances.size(); ++i) {
    const bool inert = std::ranges::find(inerts, i) != inerts.end();
    species.push_back(inert ? Atoms{{text(i), 1.0}} : FormulaReader(substances[i]).read());
    for (const auto& entry : species.back()) rows.emplace(entry.first, rows.size());
  }
  Matrix balances(rows.size(), species.size());
  for (std::size_t i = 0; i < species.size(); ++i) {
    for (const auto& [element, atoms] : species[i]) balances(rows.at(element), i) = atoms;
  }
  return balances;
}

}  // namespace orthobar
