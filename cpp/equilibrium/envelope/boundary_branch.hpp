#pragma once

namespace orthobar {

/// Ordinarily vapour forms on heating or on expanding, and liquid on cooling or on compressing.
enum class BoundaryBranch : unsigned char {
  lower,  ///< an ordinary point, or a retrograde one if there is no other
  upper   ///< a retrograde point
};

}  // namespace orthobar
