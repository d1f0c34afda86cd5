#include "files/ideal_gas_file.hpp"

#include <algorithm>
#include <utility>

#include "runtime/text.hpp"
#include "thermo/constants.hpp"

namespace orthobar {
namespace {

using namespace std::string_view_literals;

Nasa9Range read_limits(const JsonNode& entry) {
  const Nasa9Range range{.T_min = entry.at("T_min").positive_number(),
                         .T_max = entry.at("T_max").positive_number(),
                         .a = {},
                         .b = {}};
  if (range.T_max <= range.T_min) entry.refuse_because("must have T_min below T_max");
  return range;
}

IdealGas read_nasa9(const JsonNode& entry) {
  entry.allow_only(std::array{"form"sv, "ranges"sv, "reference_pressure"sv, "source"sv});
  std::vector<Nasa9Range> ranges;
  for (const JsonNode& item : entry.at("ranges").items(1, 16)) {
    item.allow_only(std::array{"T_min"sv, "T_max"sv, "a"sv, "b"sv});
    Nasa9Range range = read_limits(item);
    if (!ranges.empty() && range.T_min != ranges.back().T_max) {
      item.refuse_because("must start where the range before it ends");
    }
    std::ranges::copy(item.at("a").numbers(7, 7), range.a.begin());
    std::ranges::copy(item.at("b").numbers(2, 2), range.b.begin());
    ranges.push_back(range);
  }
  return {std::move(ranges), entry.at("reference_pressure").positive_number()};
}

/// Without the number, the gas has a zero of its own, which will not do for reactions.
double formation_value(const JsonNode& entry, std::string_view key, IdealGas& gas) {
  const auto value = entry.find(key);
  if (!value) gas.forget_formation_basis();
  return value ? value->number() : 0.0;
}

IdealGas read_polynomial(const JsonNode& entry, double R) {
  entry.allow_only(std::array{"form"sv, "cp_over_R"sv, "T_min"sv, "T_max"sv,
                              "enthalpy_of_formation"sv, "standard_entropy"sv, "source"sv});
  Nasa9Range range = read_limits(entry);
  std::ranges::copy(entry.at("cp_over_R").numbers(1, 5), range.a.begin() + 2);
  IdealGas gas({range}, standard_pressure);
  gas.set_standard_enthalpy(formation_value(entry, "enthalpy_of_formation", gas), R);
  gas.set_standard_entropy(formation_value(entry, "standard_entropy", gas), R);
  return gas;
}

std::vector<double> read_temperatures(const JsonNode& list, std::size_t most) {
  std::vector<double> result;
  for (const JsonNode& item : list.items(0, most)) result.push_back(item.positive_number());
  return result;
}

IdealGas read_rigid_rotor(const JsonNode& entry, std::optional<double> molar_mass, double R) {
  entry.allow_only(std::array{"form"sv, "rotational_temperatures"sv, "symmetry_number"sv,
                              "vibrational_temperatures"sv, "enthalpy_of_formation"sv, "source"sv});
  if (!molar_mass) entry.refuse_because("needs the component's 'molar_mass'");
  const JsonNode rotations = entry.at("rotational_temperatures");
  Molecule molecule{.molar_mass = *molar_mass,
                    .rotations = read_temperatures(rotations, 3),
                    .symmetry_number = entry.at("symmetry_number").positive_number(),
                    .vibrations = read_temperatures(entry.at("vibrational_temperatures"), 1000)};
  if (molecule.rotations.size() == 2) {
    rotations.refuse_because("must have none (an atom), one (a linear molecule) or three items");
  }
  IdealGas gas(std::move(molecule));
  gas.set_standard_enthalpy(formation_value(entry, "enthalpy_of_formation", gas), R);
  return gas;
}

IdealGas read_planck_einstein(const JsonNode& entry, double R) {
  entry.allow_only(std::array{"form"sv, "powers"sv, "modes"sv, "T_min"sv, "T_max"sv, "published"sv,
                              "enthalpy_of_formation"sv, "standard_entropy"sv, "source"sv});
  PlanckEinstein terms;
  for (const JsonNode& item : entry.at("powers").items(0, 32)) {
    const std::vector<double> row = item.numbers(2, 2);
    terms.powers.push_back({.c = row[0], .t = row[1]});
  }
  for (const JsonNode& item : entry.at("modes").items(0, 32)) {
    const std::vector<double> row = item.numbers(3, 3);
    if (row[1] <= 0.0 || row[2] > 1.0) item.refuse_because("must have theta > 0 and g at most 1");
    terms.modes.push_back({.n = row[0], .theta = row[1], .g = row[2]});
  }
  const Nasa9Range range = read_limits(entry);
  IdealGas gas(std::move(terms), range.T_min, range.T_max);
  gas.set_standard_enthalpy(formation_value(entry, "enthalpy_of_formation", gas), R);
  gas.set_standard_entropy(formation_value(entry, "standard_entropy", gas), R);
  if (const auto published = entry.find("published")) {
    const std::vector<double> row = published->numbers(2, 2);
    gas.set_published({.h = row[0], .s = row[1]});
  }
  return gas;
}

}  // namespace

IdealGas read_ideal_gas(const JsonNode& entry, std::optional<double> molar_mass, double R) {
  const JsonNode form = entry.at("form");
  if (form.string() == "nasa9") return read_nasa9(entry);
  if (form.string() == "polynomial") return read_polynomial(entry, R);
  if (form.string() == "rigid-rotor") return read_rigid_rotor(entry, molar_mass, R);
  if (form.string() == "planck-einstein") return read_planck_einstein(entry, R);
  form.refuse_because(
      text("must be nasa9, polynomial, rigid-rotor or planck-einstein, not '", form.string(), "'"));
}

}  // namespace orthobar
