#pragma once

#include <span>

#include "models/schema.hpp"

namespace orthobar {

/// Every kind of model, with the kernels of the instruction set in use.
std::span<const Schema* const> schemas();

}  // namespace orthobar
