// The calls that give one number per state.

#include "calls/flash_calls.hpp"
#include "calls/helmholtz_calls.hpp"
#include "calls/shortcuts.hpp"
#include "calls/state_calls.hpp"
#include "capi/handles.hpp"
#include "capi/states.hpp"

namespace orthobar::capi {
namespace {

[[gnu::noinline]] int evaluate(const orthobar_model* model, FunctionRef<Call(const Fluid&)> make,
                               const Arguments& arguments, double* values,
                               std::int8_t* statuses = nullptr) {
  std::size_t unanswered = 0;
  const int status = guarded([&] {
    arguments.extent.check();
    unanswered = arguments.extent.count;
    require_array(values, unanswered, "the output");
    const Call call = make(*opened(model).fluid);
    Outcome outcome =
        run(call, checked(call, arguments), {values}, reinterpret_cast<std::uint8_t*>(statuses));
    unanswered = 0;
    return outcome;
  });
  if (values != nullptr) std::fill_n(values, unanswered, not_a_number);
  if (statuses != nullptr) std::fill_n(statuses, unanswered, static_cast<std::int8_t>(status));
  return status;
}

constexpr auto pressure_call = [](const Fluid& fluid) { return calls::pressure(fluid); };
constexpr auto stability_call = [](const Fluid& fluid) { return calls::is_stable(fluid); };

bool quick_pressure(const orthobar_model* model, double T, double rho, const double* x,
                    std::size_t x_length, double* p) noexcept {
  const DefaultArithmetic arithmetic;
  const bool pure = x_length == 0 || (x_length == 1 && x != nullptr && *x == 1.0);
  if (!pure || p == nullptr || !is_handle(model)) return false;
  try {
    return shortcuts::pressure(*model->fluid, T, rho, *p);
  } catch (...) {
    return false;  // The general call will report it.
  }
}

}  // namespace
}  // namespace orthobar::capi

using namespace orthobar;
using namespace orthobar::capi;

int orthobar_pressure(const orthobar_model* model, double T, double rho, const double* x,
                      size_t x_length, double* p) {
  if (quick_pressure(model, T, rho, x, x_length, p)) return ORTHOBAR_OK;
  return evaluate(model, pressure_call, {{}, {&T, &rho}, x, x_length}, p);
}

int orthobar_pressure_array(const orthobar_model* model, size_t count, const double* T,
                            const double* rho, const double* x, size_t x_length, int threads,
                            double* p, int8_t* statuses) {
  return evaluate(model, pressure_call, {array_of(count, threads), {T, rho}, x, x_length}, p,
                  statuses);
}

int orthobar_density(const orthobar_model* model, double T, double p, const double* x,
                     size_t x_length, int phase, double* rho) {
  const auto make = [&](const Fluid& fluid) { return calls::density(fluid, branch_of(phase)); };
  return evaluate(model, make, {{}, {&T, &p}, x, x_length}, rho);
}

int orthobar_density_array(const orthobar_model* model, size_t count, const double* T,
                           const double* p, const double* x, size_t x_length, int phase,
                           int threads, double* rho, int8_t* statuses) {
  const auto make = [&](const Fluid& fluid) { return calls::density(fluid, branch_of(phase)); };
  return evaluate(model, make, {array_of(count, threads), {T, p}, x, x_length}, rho, statuses);
}

int orthobar_derivative(const orthobar_model* model, double T, double rho, const double* x,
                        size_t x_length, int dT, int drho, double* value) {
  const auto make = [&](const Fluid& fluid) { return calls::derivative(fluid, dT, drho); };
  return evaluate(model, make, {{}, {&T, &rho}, x, x_length}, value);
}

int orthobar_derivative_array(const orthobar_model* model, size_t count, const double* T,
                              const double* rho, const double* x, size_t x_length, int dT, int drho,
                              int threads, double* values, int8_t* statuses) {
  const auto make = [&](const Fluid& fluid) { return calls::derivative(fluid, dT, drho); };
  return evaluate(model, make, {array_of(count, threads), {T, rho}, x, x_length}, values, statuses);
}

int orthobar_is_stable(const orthobar_model* model, double T, double p, const double* z,
                       size_t z_length, double* stable) {
  return evaluate(model, stability_call, {{}, {&T, &p}, z, z_length}, stable);
}

int orthobar_is_stable_array(const orthobar_model* model, size_t count, const double* T,
                             const double* p, const double* z, size_t z_length, int threads,
                             double* stable, int8_t* statuses) {
  return evaluate(model, stability_call, {array_of(count, threads), {T, p}, z, z_length}, stable,
                  statuses);
}
