#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace orthobar {

/// The outcome of one state. The numbers are public: they are the values of `.status`.
enum class Status : std::uint8_t { ok = 0, bad_input = 1, no_solution = 2, not_converged = 3 };

class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string& message) : std::runtime_error(message), status_(status) {}
  Status status() const { return status_; }

 private:
  Status status_;
};

[[noreturn]] inline void refuse(const std::string& message) {
  throw Error(Status::bad_input, message);
}

}  // namespace orthobar
