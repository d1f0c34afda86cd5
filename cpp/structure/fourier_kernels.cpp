#include "math/pack.hpp"
#include "structure/fourier.hpp"
#include "thermo/constants.hpp"

namespace orthobar::inline ORTHOBAR_ISA {
namespace {

using Complex = xsimd::batch<std::complex<double>>;

/// The series of C_n in k², to rounding for k < 2.
template <int n>
constexpr auto cosine_remainder_series = [] {
  std::array<double, 10> c{1.0};
  for (int m = 2; m <= n; ++m) c[0] /= m;
  for (std::size_t j = 1; j < c.size(); ++j) {
    const double m = static_cast<double>(2 * j) + n;
    c[j] = -c[j - 1] / (m * (m - 1.0));
  }
  return c;
}();

/// C_n(k), the sum over j of (-k²)^j/(2 j + n)!, for n <= 6: cos k, sin(k)/k, and what is left of
/// them after their first terms. E_n(ik) = C_n - i k C_(n+1).
std::array<Pack, 7> cosine_remainders(const Pack& k) {
  constexpr std::array leading{1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0};
  // A large k is reduced here, as a library's sine rounds differently beside a larger argument.
  constexpr double pi_head = 421657428.0 / 0x1p27;  // 29 bits, so that its multiples are exact
  constexpr double pi_tail = 1.984187159361081e-09;
  const PackMask small = k < 2.0;
  const Pack turns = nearbyint(k * (0.5 / pi));
  const Pack angle = select(small, k, (0.5 * k - turns * pi_head) - turns * pi_tail);
  const Pack angle2 = square(angle);

  std::array<Pack, 7> C;
  C[6] = polynomial(cosine_remainder_series<6>, angle2);
  C[5] = polynomial(cosine_remainder_series<5>, angle2);
  ORTHOBAR_UNROLL for (int n = 4; n >= 0; --n)
    C[n] = leading[n] - angle2 * C[n + 2];

  const Pack inverse = 1.0 / max(k, Pack(2.0));
  const Pack half_sine = angle * C[1];
  C[1] = select(small, C[1], 2.0 * half_sine * C[0] * inverse);
  C[0] = select(small, C[0], 1.0 - 2.0 * square(half_sine));
  ORTHOBAR_UNROLL for (int n = 2; n <= 6; ++n)
    C[n] = select(small, C[n], (leading[n - 2] - C[n - 2]) * square(inverse));
  return C;
}

/// exp(ik).
Complex phase(const Pack& k) {
  const auto C = cosine_remainders(k);
  return {C[0], k * C[1]};
}

/// l0 C_n - l1 C_(n-1) + l2 C_(n-2).
Pack combination(const SphereCoefficients& s, const std::array<Pack, 7>& C, std::size_t n) {
  return s.l0 * C[n] - s.l1 * C[n - 1] + s.l2 * C[n - 2];
}

/// D(ik).
Complex denominator(const SphereCoefficients& s, const std::array<Pack, 7>& C, const Pack& k) {
  return {1.0 - 12.0 * s.eta * combination(s, C, 3),
          k * (s.alpha + 12.0 * s.eta * combination(s, C, 4))};
}

/// Applies `f` pack by pack. Outside these limits of k, S is that at the limit, to rounding.
template <class Function>
void transform(std::span<const double> k, std::span<double> out, Function f) {
  for (std::size_t start = 0; start < k.size(); start += Pack::size) {
    const bool whole = start + Pack::size <= k.size();
    std::array<double, Pack::size> rest{};
    for (std::size_t n = start; !whole && n < k.size(); ++n) rest[n - start] = k[n];
    const Pack given = Pack::load_unaligned(whole ? &k[start] : rest.data());
    f(clip(given, Pack(1e-30), Pack(1e12))).store_unaligned(whole ? &out[start] : rest.data());
    for (std::size_t n = start; !whole && n < k.size(); ++n) out[n] = rest[n - start];
  }
}

/// From the transform of r h(r), for the imaginary part of that of r g(r) cancels at small k.
[[gnu::flatten]] void hard_spheres(const SphereCoefficients& s, std::span<const double> wavenumbers,
                                   std::span<double> S) {
  transform(wavenumbers, S, [&](const Pack& k) {
    const auto C = cosine_remainders(k);
    const Complex D = denominator(s, C, k);
    const Pack real = combination(s, C, 2) + 12.0 * s.eta * combination(s, C, 5);
    const Pack imaginary = -k * (combination(s, C, 3) + 12.0 * s.eta * combination(s, C, 6));
    return 1.0 - 24.0 * s.eta * (imaginary * D.real() - real * D.imag()) / (k * norm(D));
  });
}

/// The integrals of x^j exp(i theta x) over 0 < x < 1, by the recurrence that is stable.
struct WaveMoments {
  static constexpr std::size_t size = CellSeries().size();
  Complex end;
  std::array<Complex, size> J;

  [[gnu::noinline, gnu::flatten]] void set(const Pack& theta) {
    const auto times_i = [](const Complex& z, const Pack& scale) {
      return Complex(-z.imag() * scale, z.real() * scale);
    };
    end = phase(theta);
    Complex down(Pack(0.0));
    for (std::size_t j = size + 4; j > 0; --j) {
      const Complex sum = end - times_i(down, theta);
      const double inverse = 1.0 / static_cast<double>(j);
      down = {sum.real() * inverse, sum.imag() * inverse};
      if (j <= size) J[j - 1] = down;
    }
    const PackMask small = theta < 2.0;
    const Pack inverse = 1.0 / max(theta, Pack(2.0));
    Complex before(Pack(1.0));
    for (std::size_t j = 0; j < size; ++j) {
      const Complex up = times_i(before - end, inverse);
      J[j] = {select(small, J[j].real(), up.real()), select(small, J[j].imag(), up.imag())};
      const auto next = static_cast<double>(j + 1);
      before = {up.real() * next, up.imag() * next};
    }
  }
};

/// The integral of f(1 + y) exp(iky).
Complex source_transform(const FmsaSource& source, const Pack& k) {
  Complex sum(Pack(0.0));
  for (const auto& [amplitude, z] : source.exponentials) {
    const Pack scale = amplitude / (z * z + k * k);
    sum += Complex(scale * z, scale * k);
  }
  WaveMoments moments;
  Complex start(Pack(1.0));
  double width = 0.0;
  for (const SourceCell& cell : source.cells) {
    if (cell.width != width) moments.set(k * cell.width);
    width = cell.width;
    Pack real(0.0);
    Pack imaginary(0.0);
    for (std::size_t j = 0; j < WaveMoments::size; ++j) {
      real += cell.f[j] * moments.J[j].real();
      imaginary += cell.f[j] * moments.J[j].imag();
    }
    sum += start * Complex(width * real, width * imaginary);
    start *= moments.end;
  }
  return sum;
}

[[gnu::flatten]] void fmsa(const SphereCoefficients& s, const FmsaSource& source, double coupling,
                           bool resummed, std::span<const double> wavenumbers,
                           std::span<double> S) {
  transform(wavenumbers, S, [&](const Pack& k) {
    const auto C = cosine_remainders(k);
    const Complex Q = denominator(s, C, k);
    const Complex wave(C[0], k * C[1]);
    const Pack shift =
        4.0 * pi * coupling * (Q * Q * wave * source_transform(source, k)).imag() / k;
    const Pack inverse = norm(Q);
    if (!resummed) return (inverse + shift) / square(inverse);
    return select(inverse > shift, 1.0 / (inverse - shift), Pack(not_a_number));
  });
}

}  // namespace

extern constexpr FourierKernels fourier_kernels{.hard_spheres = hard_spheres, .fmsa = fmsa};

}  // namespace orthobar::inline ORTHOBAR_ISA
