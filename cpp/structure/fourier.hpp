#pragma once

#include <span>

#include "structure/shells.hpp"

// Structure factors on arrays of k, which is in units of 1/sigma.

namespace orthobar {

/// The coefficients of a RationalTransform, in a type that every instruction set shares.
struct SphereCoefficients {
  double eta, l0, l1, l2, alpha;
};

/// One term C exp(-z (r - 1)) of the function f(r) that carries an FMSA solution.
struct Exponential {
  double amplitude;
  double z;
};

struct SourceCell {
  double width;
  CellSeries f;
};

/// f(r) as exponentials, or as adjoining cells from contact outward.
struct FmsaSource {
  std::span<const Exponential> exponentials;
  std::span<const SourceCell> cells;
};

struct FourierKernels {
  void (*hard_spheres)(const SphereCoefficients& spheres, std::span<const double> k,
                       std::span<double> S);
  /// `coupling` is rho sigma³ epsilon/kT. A resummed S is NaN where it would not be positive.
  void (*fmsa)(const SphereCoefficients& spheres, const FmsaSource& source, double coupling,
               bool resummed, std::span<const double> k, std::span<double> S);
};

}  // namespace orthobar
