#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "equilibrium/density/density.hpp"
#include "math/linear.hpp"
#include "thermo/constants.hpp"

namespace orthobar {

/// A mole fraction this small is kept positive, but takes no further part in a solver.
inline constexpr double least_fraction = 1e-280;

/// The indices of the amounts that are not negligible.
SmallArray<std::size_t, 12> present_components(std::span<const double> amounts);

/// A phase of a Mixture. Its vectors run over the components that are present.
struct MixturePhase {
  Vector x;
  Vector psi;        ///< ln(f/(x R T)), with f/RT in mol/m³
  double rho = 0.0;  ///< zero until found
  double packing = 0.0;
  double amount = 1.0;  ///< per mole of feed
  double Z = 0.0;       ///< the model's at rho; set with psi

  explicit MixturePhase(const Vector& fractions) : x(fractions), psi(fractions.size(), 0.0) {}

  /// ln(f/RT), which is the same in all phases at equilibrium.
  double potential(std::size_t i) const { return std::log(x[i]) + psi[i]; }
};

/// Phases at one T and p.
struct PhaseSet {
  double T;
  double p;
  std::vector<MixturePhase> phases;

  double P() const { return p / (gas_constant * T); }
};

/// Second derivatives of the residual Helmholtz energy of one mole of a phase, over RT.
struct Curvature {
  Matrix F;                ///< d psi_i/d n_j at fixed T and V, less the 1 of ln rho
  Vector q;                ///< (dP/d n_i)/rho at fixed T and V, and d psi_i/d ln rho
  Vector psi_T;            ///< d psi_i/d ln T at fixed rho and x, if asked for
  double rho_a_rho = 0.0;  ///< Z - 1, without its rounding
  double Z = 0.0;
  double Z_T = 0.0;  ///< dZ/d ln T, if asked for
  double dP_drho = 0.0;

  explicit Curvature(std::size_t size) : F(size), q(size), psi_T(size, 0.0) {}

  /// d ln(phi_i)/d n_j at fixed T and p.
  double dlnphi_dn(std::size_t i, std::size_t j) const {
    return F(i, j) + 1.0 - q[i] * q[j] / dP_drho;
  }
  /// d ln(phi_i)/d ln p at fixed T and x.
  double dlnphi_dlnp(std::size_t i) const { return Z * q[i] / dP_drho - 1.0; }
  /// d ln(phi_i)/d ln T at fixed p and x.
  double dlnphi_dlnT(std::size_t i) const { return 1.0 + psi_T[i] - q[i] * (Z + Z_T) / dP_drho; }
};

/// What one flash leaves for another nearby, with the same model. It only saves time.
struct FlashMemory {
  std::vector<std::size_t> components;
  /// Each component as a pure liquid, from which the stability test takes its starts.
  std::optional<PhaseSet> pure_liquids;
  /// Of the phases of the last split into two, the less dense first.
  std::vector<Curvature> curvatures;
};

/// A model narrowed to the components present, for the solvers of one state. It spreads phases, and
/// the directions of their derivatives, over the lanes of the kernels. Not for sharing by threads.
class Mixture {
 public:
  using Phases = std::span<MixturePhase* const>;

  /// Of the components whose entry in `amounts` is not negligible.
  Mixture(const Model& model, std::span<const double> amounts);
  /// Of all components, so that absent ones have their limits at infinite dilution.
  explicit Mixture(const Model& model);

  Mixture(const Mixture&) = delete;
  Mixture& operator=(const Mixture&) = delete;
  ~Mixture() = default;

  const Model& model() const { return model_; }
  std::size_t size() const { return present_.size(); }
  std::size_t component(std::size_t i) const { return present_[i]; }
  Vector narrow(std::span<const double> all) const;
  Vector widen(std::span<const double> present) const;

  FlashMemory& memory() { return *memory_; }
  /// Uses a memory that outlives this mixture, and forgets it if it is of other components.
  void borrow(FlashMemory& memory);

  /// Finds the density of each phase near the one it had, and sets psi. A phase with a packing but
  /// no density starts from that packing, and one with neither as a gas. A phase that loses its
  /// branch takes the stable one. Returns those that have a density; at most `block_size` phases.
  LaneSet update(double T, double P, Phases phases, double tolerance = 1e-8);
  bool update(double T, double P, MixturePhase& phase, double tolerance = 1e-8);
  bool update(PhaseSet& set);

  /// The density part of `update`.
  LaneSet follow_density(double T, double P, Phases phases, double tolerance = 1e-8);
  /// Sets the densities from scratch, certainly on the given branch.
  LaneSet settle_density(double T, double P, Phases phases, Phase branch);
  /// Sets the packing of a phase from its density.
  void set_packing(double T, MixturePhase& phase) const;

  /// Sets psi at the densities the phases have.
  void set_potentials(double T, Phases phases);
  /// Also sets psi.
  Curvature curvature(double T, MixturePhase& phase, bool with_T = false);

 private:
  template <class Solve>
  LaneSet set_densities(double T, Phases phases, Solve solve);
  void load_point(std::size_t lane, const MixturePhase& phase);
  void load_direction(std::size_t lane, const MixturePhase& phase, std::size_t i,
                      Coordinates& direction, std::span<Lanes> dx) const;
  LaneSet settle(const Isotherms& isotherms, LaneSet lanes, double P, Phase branch, Lanes& rho);

  const Model& model_;
  SmallArray<std::size_t, 12> present_;
  SmallArray<Lanes, 12> x_;
  SmallArray<Lanes, 12> du_;
  SmallArray<Lanes, 12> dv_;
  Coordinates at_;
  Coordinates u_;
  Coordinates v_;
  FlashMemory own_memory_;
  FlashMemory* memory_ = &own_memory_;
};

/// The addresses of some phases, as Mixture takes them.
inline SmallArray<MixturePhase*, 8> addresses(std::span<MixturePhase> phases) {
  return {phases.size(), [&](std::size_t k) { return &phases[k]; }};
}

/// Whether two phases differ by less than `tolerance` in composition and density.
bool alike(const MixturePhase& a, const MixturePhase& b, double tolerance);

}  // namespace orthobar
