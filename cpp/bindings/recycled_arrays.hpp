#pragma once

#include <pybind11/numpy.h>

#include <algorithm>
#include <deque>
#include <functional>
#include <memory>
#include <numeric>
#include <vector>

namespace orthobar::bindings {

/// Arrays whose memory serves again once they are freed.
///
/// The arrays of a result are freed together, upon which malloc hands their pages back to the
/// system. In a loop, faulting them in anew costs more than the properties of a cubic model.
/// Python's lock guards the store.
class RecycledArrays {
 public:
  static pybind11::array_t<double> make(const std::vector<std::ptrdiff_t>& shape) {
    // As a double, the product of an absurd shape does not overflow.
    const double size = std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies());
    if (size < smallest || size >= largest) return pybind11::array_t<double>(shape);
    std::unique_ptr<Buffer> buffer = store().take(static_cast<std::size_t>(size));
    const pybind11::capsule owner(buffer.get(), [](void* freed) {
      store().keep(std::unique_ptr<Buffer>(static_cast<Buffer*>(freed)));
    });
    return pybind11::array_t<double>(shape, buffer.release()->data(), owner);
  }

 private:
  using Buffer = std::vector<double>;

  /// In doubles. Small arrays stay in malloc's own lists, and NumPy gives large ones huge pages.
  static constexpr std::size_t smallest = 4096;
  static constexpr std::size_t largest = 128 * smallest;
  static constexpr std::size_t most_kept = 4 * largest;

  static RecycledArrays& store() {
    static RecycledArrays only;
    return only;
  }

  std::unique_ptr<Buffer> take(std::size_t size) {
    const auto found = std::ranges::find(idle_, size, [](const auto& one) { return one->size(); });
    if (found == idle_.end()) return std::make_unique<Buffer>(size);
    std::unique_ptr<Buffer> buffer = std::move(*found);
    idle_.erase(found);
    kept_ -= size;
    return buffer;
  }

  void keep(std::unique_ptr<Buffer> buffer) {
    kept_ += buffer->size();
    idle_.push_front(std::move(buffer));
    for (; kept_ > most_kept; idle_.pop_back()) kept_ -= idle_.back()->size();
  }

  std::deque<std::unique_ptr<Buffer>> idle_;  ///< the newest first
  std::size_t kept_ = 0;
};

}  // namespace orthobar::bindings
