#pragma once

#include <span>
#include <vector>

#include "terms/number_types.hpp"
#include "terms/parameters.hpp"
#include "thermo/phase_evaluator.hpp"

// From the derivatives of a model in its sums to those in the amounts. The mole fractions count as
// independent: adding a mole of i to one mole, at fixed volume, moves rho by rho and x by e_i - x.

namespace orthobar::inline ORTHOBAR_ISA {

/// Stores `common` + da/dx_i - sum of x_j da/dx_j for each component that is present, from a tape
/// that has been swept.
void store_potentials(SumRecord<Pack>& record, std::span<const std::size_t> present,
                      const Pack& common, std::span<Lanes> out, std::size_t start);

/// The second derivatives of one phase, by forward mode over reverse. Each lane of a sweep follows
/// one direction: ln rho, then the sums or the fractions, whichever are fewer, then ln T.
class HessianSweeps {
 public:
  explicit HessianSweeps(std::size_t components) : record(components) {}

  SumRecord<Dual> record;

  /// Returns the number of sweeps.
  std::size_t plan(std::size_t sums, std::span<const std::size_t> present, bool with_T);

  /// The tangent of ln T in the last sweep.
  Pack T_tangent() const;
  /// Readies the record for a sweep, and gives the density.
  Taped<Dual> begin(std::size_t sweep, double rho, std::span<const double> x);
  void end(std::size_t sweep, const Taped<Dual>& rho, const Taped<Dual>& a);

  void assemble(std::span<const double> x, SecondDerivatives& out);

 private:
  /// For one component, in the lanes of one sweep.
  struct Tangents {
    Pack gradient;  ///< of da/dx_i
    Pack terms;     ///< the part of that from the change of the component's own terms
  };

  const Tangents* tangents(std::size_t i) const { return &tangents_[i * sweeps_]; }
  double gradient_along(std::size_t i, std::size_t direction) const;
  void assemble_by_sums(std::span<double> F);

  std::span<const std::size_t> present_;
  std::size_t moved_ = 0;  ///< sums or fractions
  std::size_t sweeps_ = 0;
  bool with_T_ = false;
  std::vector<Tangents> tangents_;
  std::vector<Pack> gradient_;
  double a_ = 0.0;
  double rho_a_rho_ = 0.0;
  double rho2_a_rho2_ = 0.0;
  double T_a_T_ = 0.0;
  double Z_T_ = 0.0;
};

}  // namespace orthobar::inline ORTHOBAR_ISA
