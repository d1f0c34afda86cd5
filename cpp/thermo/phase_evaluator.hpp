#pragma once

#include <cstddef>
#include <span>

#include "thermo/model.hpp"

namespace orthobar {

/// Phases at one T, one in each lane. The spans run over the components that are present.
struct PhaseBlock {
  std::span<Lanes> x;
  std::span<Lanes> psi;  ///< ln(f/(x R T)), with f/RT in mol/m³
  Lanes rho;
  Lanes packing;
  Lanes Z;
};

/// Second derivatives of the residual Helmholtz energy of one mole of a phase, over RT.
struct SecondDerivatives {
  std::span<double> F;     ///< in n_i and n_j at fixed T and V, by rows
  std::span<double> mu;    ///< the residual chemical potentials over RT
  std::span<double> mu_T;  ///< their derivatives in ln T; empty if not wanted
  double rho_a_rho = 0.0;
  double Z_T = 0.0;  ///< dZ/d ln T, with `mu_T`
};

/// The composition derivatives of a model, with the memory that they need. It keeps what depends on
/// T alone from one call to the next. Not for sharing by threads.
///
/// A call may also write the lanes that share a vector register with those asked for.
class PhaseEvaluator {
 public:
  PhaseEvaluator();
  PhaseEvaluator(const PhaseEvaluator&) = delete;
  PhaseEvaluator& operator=(const PhaseEvaluator&) = delete;
  virtual ~PhaseEvaluator();

  /// From now on, compositions list these components; the others are absent.
  virtual void select(std::span<const std::size_t> present) = 0;

  /// Lends `visit` one isotherm per lane.
  virtual void with_isotherms(double T, LaneSet lanes, Compositions x, Model::Visitor visit) = 0;

  /// Sets psi, packing and Z from x and rho.
  virtual void at_density(double T, LaneSet lanes, PhaseBlock& phases) = 0;
  /// If the model has its densities in closed form: sets rho to the root at P = p/RT whose packing
  /// is nearest to the one given, and goes on as `at_density`. Otherwise returns false.
  virtual bool at_pressure(double T, double P, LaneSet lanes, PhaseBlock& phases) = 0;

  /// The residual chemical potentials over RT of states that each have their own T.
  virtual void residual_potentials(LaneSet lanes, const Coordinates& at, std::span<Lanes> out) = 0;

  virtual void differentiate_twice(double T, double rho, std::span<const double> x,
                                   SecondDerivatives& out) = 0;
};

/// An evaluator on loan from a model, which keeps it for this thread's next state.
class EvaluatorLoan {
 public:
  EvaluatorLoan(const Model& model, std::span<const std::size_t> present);
  EvaluatorLoan(const EvaluatorLoan&) = delete;
  EvaluatorLoan& operator=(const EvaluatorLoan&) = delete;
  ~EvaluatorLoan();

  PhaseEvaluator* operator->() const { return evaluator_; }

 private:
  std::atomic<PhaseEvaluator*>& spare_;
  PhaseEvaluator* evaluator_;
};

}  // namespace orthobar
