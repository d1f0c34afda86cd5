#pragma once

#include <memory>
#include <utility>

#include "equilibrium/system.hpp"
#include "files/model_file.hpp"

namespace orthobar {

/// The System that a model file describes.
class Fluid : public System {
 public:
  /// From the text of a model file.
  explicit Fluid(std::string_view json) : Fluid(read_model(json)) {}
  /// Moving the file leaves its substances where they are.
  explicit Fluid(ModelFile file)
      : System(std::unique_ptr<const Model>(
                   file.schema->factories.model(file.parameters, file.traits)),
               file.substances),
        file_(std::move(file)) {}

  const ModelFile& file() const { return file_; }

 private:
  ModelFile file_;
};

}  // namespace orthobar
