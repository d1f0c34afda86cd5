#pragma once

#include <memory>
#include <optional>

#include "equilibrium/saturation_curve.hpp"
#include "equilibrium/volatility.hpp"
#include "files/model_file.hpp"
#include "runtime/lazy.hpp"

namespace orthobar {

/// A model with its substances, and what it has found out about itself. Immutable to its users,
/// and safe to share between threads.
class Fluid {
 public:
  /// From the text of a model file.
  explicit Fluid(std::string_view json);
  explicit Fluid(ModelFile file);

  const ModelFile& file() const { return file_; }
  const Model& model() const { return *model_; }
  std::size_t size() const { return model_->size(); }
  std::span<const Substance> substances() const { return file_.substances; }

  /// Null for a mixture, and for a fluid that never condenses.
  const SaturationCurve* curve() const;
  /// The curve, or an error that says why `purpose` cannot be had.
  const SaturationCurve& curve_for(std::string_view purpose) const;

  std::span<const Volatility> volatilities() const;

 private:
  ModelFile file_;
  std::unique_ptr<const Model> model_;
  Lazy<std::optional<SaturationCurve>> curve_;
  Lazy<std::vector<Volatility>> volatilities_;
};

}  // namespace orthobar
