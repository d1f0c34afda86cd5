#include "thermo/model.hpp"

#include "thermo/sensitivity.hpp"

namespace orthobar {

// By reference and out of line, so that the copy is not compiled into an AVX2 kernel.
Model::Model(const ModelTraits& traits) : traits_(traits) {}  // NOLINT(modernize-pass-by-value)
Model::~Model() = default;
Sensitivity::~Sensitivity() = default;

}  // namespace orthobar
