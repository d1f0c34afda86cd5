#include "models/chain_rule.hpp"
#include "thermo/packs.hpp"

namespace orthobar::inline ORTHOBAR_ISA {
namespace {

double lane_of(const Pack& pack, std::size_t lane) {
  double value;
  std::memcpy(&value, reinterpret_cast<const char*>(&pack) + lane * sizeof value, sizeof value);
  return value;
}

void set_lane(Pack& pack, std::size_t lane, double value) {
  std::memcpy(reinterpret_cast<char*>(&pack) + lane * sizeof value, &value, sizeof value);
}

/// The lane that follows a direction in a sweep, whether or not the sweep has it.
std::ptrdiff_t lane_in(std::size_t sweep, std::size_t direction) {
  return static_cast<std::ptrdiff_t>(direction) - static_cast<std::ptrdiff_t>(sweep * Pack::size);
}

}  // namespace

[[gnu::flatten]] void store_potentials(SumRecord<Pack>& record,
                                       std::span<const std::size_t> present, const Pack& common,
                                       std::span<Lanes> out, std::size_t start) {
  const std::size_t n = record.x.size();
  Pack* const gradient = record.scratch.data();
  const Pack* const x = record.x.data();
  const Pack* row = record.rows();
  // Two sums at a time; the first of an odd number goes alone.
  const std::size_t sums = record.size();
  if (sums % 2 == 1) {
    const Pack outer = record.derivative(0);
    for (std::size_t i = 0; i < n; ++i) gradient[i] = outer * row[i];
    row += n;
  } else {
    for (std::size_t i = 0; i < n; ++i) gradient[i] = Pack(0.0);
  }
  for (std::size_t k = sums % 2; k < sums; k += 2, row += 2 * n) {
    const Pack first = record.derivative(k);
    const Pack second = record.derivative(k + 1);
    for (std::size_t i = 0; i < n; ++i) gradient[i] += first * row[i] + second * row[n + i];
  }
  Pack shift = common;
  for (std::size_t i = 0; i < n; ++i) shift -= x[i] * gradient[i];
  for (std::size_t i = 0; i < present.size(); ++i)
    store(gradient[present[i]] + shift, out[i], start);
}

std::size_t HessianSweeps::plan(std::size_t sums, std::span<const std::size_t> present,
                                bool with_T) {
  present_ = present;
  with_T_ = with_T;
  const auto sweeps_for = [&](std::size_t moved) {
    return (moved + (with_T ? 1 : 0)) / Pack::size + 1;
  };
  record.moves_sums = sweeps_for(sums) < sweeps_for(present.size());
  moved_ = record.moves_sums ? sums : present.size();
  sweeps_ = sweeps_for(moved_);
  if (tangents_.size() < present.size() * sweeps_) tangents_.resize(present.size() * sweeps_);
  if (gradient_.size() < present.size()) gradient_.resize(present.size());
  return sweeps_;
}

Pack HessianSweeps::T_tangent() const { return unit_lane(lane_in(sweeps_ - 1, moved_ + 1)); }

[[gnu::flatten]] Taped<Dual> HessianSweeps::begin(std::size_t sweep, double rho,
                                                  std::span<const double> x) {
  record.clear();
  record.first_moved = -lane_in(sweep, 1);
  record.keeps_pairs = record.moves_sums && sweep == 0;
  if (present_.size() < record.x.size()) {
    for (Dual& fraction : record.x) fraction = Dual(0.0);
  }
  for (std::size_t i = 0; i < x.size(); ++i) {
    record.x[present_[i]] =
        Dual(x[i], record.moves_sums ? Pack(0.0) : unit_lane(lane_in(sweep, i + 1)));
  }
  return {record.tape, Dual(rho, rho * unit_lane(lane_in(sweep, 0)))};
}

[[gnu::flatten]] void HessianSweeps::end(std::size_t sweep, const Taped<Dual>& rho,
                                         const Taped<Dual>& a) {
  record.tape.sweep(a.node, a.slope());
  const Dual rho_a_rho = plain(rho) * rho.node->adjoint;
  if (sweep == 0) {
    a_ = plain(a).first();
    rho_a_rho_ = rho_a_rho.c[0].first();
    rho2_a_rho2_ = rho_a_rho.c[1].first();
  }
  if (with_T_ && sweep + 1 == sweeps_) {
    T_a_T_ = lane_of(a.value().c[1], (moved_ + 1) % Pack::size);
    Z_T_ = lane_of(rho_a_rho.c[1], (moved_ + 1) % Pack::size);
  }
  for (std::size_t i = 0; i < present_.size(); ++i) {
    Pack gradient(0.0);
    Pack by_sums(0.0);
    Pack by_terms(0.0);
    for (std::size_t k = 0; k < record.size(); ++k) {
      const Dual& outer = record.derivative(k);
      const Dual& inner = record.row(k)[present_[i]];
      gradient += outer.c[0] * inner.c[0];
      by_sums += outer.c[1] * inner.c[0];
      by_terms += outer.c[0] * inner.c[1];
    }
    Tangents& own = tangents_[i * sweeps_ + sweep];
    gradient_[i] = gradient;
    own.gradient = by_sums + by_terms;
    own.terms = by_terms;
  }
}

inline double HessianSweeps::gradient_along(std::size_t i, std::size_t direction) const {
  return lane_of(tangents(i)[direction / Pack::size].gradient, direction % Pack::size);
}

/// To first order, a change of x_j is one of each sum; it also changes the weight of j's own terms.
inline void HessianSweeps::assemble_by_sums(std::span<double> F) {
  const std::size_t n = present_.size();
  const std::size_t moved = moved_;
  const std::size_t packs = (n + Pack::size - 1) / Pack::size;
  // For each pack of components and each sum: the sum's derivatives, and the terms' tangents.
  SmallArray<Pack, 128> columns(2 * moved * packs, Pack(0.0));
  SmallArray<double, 512> rows(2 * moved * n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t k = 0; k < moved; ++k) {
      const Tangents& own = tangents(i)[(k + 1) / Pack::size];
      const std::size_t lane = (k + 1) % Pack::size;
      const double by_x = record.row(k)[present_[i]].c[0].first();
      rows[2 * (i * moved + k)] = lane_of(own.gradient, lane);
      rows[2 * (i * moved + k) + 1] = by_x;
      Pack* const column = &columns[2 * (i / Pack::size * moved + k)];
      set_lane(column[0], i % Pack::size, by_x);
      set_lane(column[1], i % Pack::size, lane_of(own.terms, lane));
    }
  }
  const Pack* const all_columns = columns.data();
  for (std::size_t i = 0; i < n; ++i) {
    const double* const row = &rows[2 * i * moved];
    // A pack may run past the diagonal, into rows that are still to come, but not past the last.
    for (std::size_t j = 0; j <= i; j += Pack::size) {
      const Pack* const column = all_columns + 2 * moved * (j / Pack::size);
      Pack sum(0.0);
      for (std::size_t k = 0; k < 2 * moved; k += 2)
        sum += row[k] * column[k] + row[k + 1] * column[k + 1];
      if (i * n + j + Pack::size <= F.size()) {
        sum.store_unaligned(&F[i * n + j]);
      } else {
        for (std::size_t l = j; l <= i; ++l) F[i * n + l] = lane_of(sum, l - j);
      }
    }
  }
  for (std::size_t k = 0; k < moved; ++k) {
    const auto pairs = record.pairs(k);
    const double outer = record.derivative(k).c[0].first();
    for (std::size_t i = 0; i < n && !pairs.empty(); ++i) {
      const auto* const row = &pairs[present_[i] * (present_[i] + 1) / 2];
      for (std::size_t j = 0; j <= i; ++j) F[i * n + j] += outer * row[present_[j]].value;
    }
  }
}

[[gnu::flatten]] void HessianSweeps::assemble(std::span<const double> x, SecondDerivatives& out) {
  const std::size_t n = present_.size();
  const std::span<double> F = out.F;  // first the lower triangle of the Hessian in x
  if (record.moves_sums) {
    assemble_by_sums(F);
  } else {
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j <= i; ++j) F[i * n + j] = gradient_along(i, j + 1);
    }
  }

  // Along e_i - x and ln rho together, what belongs to one component and what to none.
  const std::span<double> own = out.mu;
  for (std::size_t i = 0; i < n; ++i) {
    const double x_i = x[i];
    double along_x = x_i * F[i * n + i];
    for (std::size_t j = 0; j < i; ++j) {
      const double entry = F[i * n + j];
      along_x += x[j] * entry;
      own[j] += x_i * entry;
    }
    own[i] = along_x;
  }
  double common = rho2_a_rho2_ + 2.0 * rho_a_rho_;
  for (std::size_t i = 0; i < n; ++i) {
    common += x[i] * (own[i] - 2.0 * gradient_along(i, 0));
    own[i] = gradient_along(i, 0) - own[i];
  }
  for (std::size_t i = 0; i < n; ++i) {
    const double of_row = own[i] + common;
    for (std::size_t j = 0; j <= i; ++j) F[j * n + i] = F[i * n + j] += of_row + own[j];
  }

  const auto project = [&](std::span<double> potentials, double shift, auto derivative) {
    for (std::size_t i = 0; i < potentials.size(); ++i)
      shift -= x[i] * (potentials[i] = derivative(i));
    for (double& potential : potentials) potential += shift;
  };
  project(out.mu, a_ + rho_a_rho_, [&](std::size_t i) { return gradient_[i].first(); });
  project(out.mu_T, T_a_T_ + Z_T_, [&](std::size_t i) { return gradient_along(i, moved_ + 1); });
  out.rho_a_rho = rho_a_rho_;
  out.Z_T = with_T_ ? Z_T_ : 0.0;
}

}  // namespace orthobar::inline ORTHOBAR_ISA
