// The yield of ammonia at several temperatures in one call, with handles that free themselves.
//
//   orthobar export nitrogen hydrogen ammonia --model peng-robinson -o synthesis.json
//   c++ -std=c++17 reactor.cpp $(orthobar config --cflags --libs) -o reactor && ./reactor

#include <orthobar.h>

#include <array>
#include <iomanip>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

namespace {

void check(int status) {
  if (status > 0) throw std::runtime_error(orthobar_message());
  if (status < 0) std::cerr << "warning: " << orthobar_message() << '\n';
}

/// Owns the handle that `make(arguments..., &handle)` gives.
template <class Handle, class Function, class... Arguments>
auto own(void (*release)(Handle*), Function make, Arguments... arguments) {
  Handle* handle = nullptr;
  check(make(arguments..., &handle));
  return std::unique_ptr<Handle, void (*)(Handle*)>(handle, release);
}

void print_yields(const char* path) {
  const auto model = own(orthobar_model_free, orthobar_load, path);
  const auto chemistry =
      own(orthobar_chemistry_free, orthobar_chemistry_from_elements, model.get(), nullptr, 0);
  const auto result = own(orthobar_result_free, orthobar_result_new);

  const std::array feed{1.0, 3.0, 0.0};
  const std::vector T{600.0, 650.0, 700.0, 750.0, 800.0};
  const std::vector p(T.size(), 20e6);
  const int threads = 2;
  check(orthobar_equilibrate_array(chemistry.get(), ORTHOBAR_GIVEN_T_P, T.size(), T.data(),
                                   p.data(), feed.data(), feed.size(), nullptr, threads,
                                   result.get()));

  std::vector<double> amounts(T.size() * feed.size());
  std::vector<double> by_p(amounts.size());
  check(orthobar_get(result.get(), ORTHOBAR_AMOUNTS, amounts.data(), amounts.size()));
  check(orthobar_sensitivity(result.get(), ORTHOBAR_AMOUNTS, ORTHOBAR_P, by_p.data(), by_p.size()));

  std::cout << "T ammonia dammonia_dp\n" << std::setprecision(17);
  for (std::size_t k = 0; k < T.size(); ++k) {
    const std::size_t ammonia = k * feed.size() + 2;
    std::cout << T[k] << ' ' << amounts[ammonia] << ' ' << by_p[ammonia] << '\n';
  }
}

}  // namespace

int main(int argc, char** argv) {
  try {
    print_yields(argc > 1 ? argv[1] : "synthesis.json");
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
