#include "kernels/secant_pairs.hpp"

#include <algorithm>
#include <optional>

#include "kernels/step_kernel.hpp"
#include "support/simd.hpp"

namespace a2gd {
namespace {

class PointArrays {
 public:
  explicit PointArrays(const Point& point) : x_(point.x), g_(point.gradient), d_(point.descent) {}
  PetscInt size() const { return x_.size(); }
  PointBlock block(PetscInt first) const {
    return {&x_[first], &g_[first], d_.data() ? &d_[first] : &g_[first]};
  }

 private:
  ReadArray x_, g_, d_;
};

std::optional<SeparableTerm::View> viewOf(const SeparableTerm* term) {
  if (!term) return std::nullopt;
  return std::optional<SeparableTerm::View>(std::in_place, *term);
}

}  // namespace

/// The local arrays of the first `count` pairs. Where z is not stored, it reads as y.
class SecantPairs::Arrays {
 public:
  Arrays(const std::vector<Pair>& pairs, int count) {
    for (int j = 0; j < count; ++j) open_[j].emplace(pairs[j]);
  }

  PairBlock block(int j, PetscInt first) const {
    const Open& pair = *open_[j];
    return {&pair.s[first], &pair.y[first], pair.z.data() ? &pair.z[first] : &pair.y[first]};
  }

 private:
  struct Open {
    explicit Open(const Pair& pair) : s(pair.step), y(pair.change), z(pair.scaledChange) {}
    WriteArray s, y, z;
  };
  std::array<std::optional<Open>, Settings::kMostPairs + 1> open_;
};

SecantPairs::SecantPairs(const Workspace& work, int capacity) : pairs_(capacity + 1) {
  for (Pair& pair : pairs_) {
    pair.step = duplicate(work.y);
    pair.change = duplicate(work.y);
    if (work.current.descent) pair.scaledChange = duplicate(work.y);
  }
  if (work.current.descent) return;
  diagonal_ = duplicate(work.y);
  trialDiagonal_ = duplicate(work.y);
}

void SecantPairs::learnDiagonal(const Workspace& work) {
  if (!diagonal_) return;
  Vec metric = work.separable ? work.separable->inverseMetric() : nullptr;
  A2GD_CALL(metric ? VecCopy(metric, diagonal_) : VecSet(diagonal_, 1));
  learns_ = true;
  unlearnt_ = {};
}

void SecantPairs::propose(const Combination& move, Workspace& work) const {
  const Arrays arrays(pairs_, size_);
  const PointArrays current(work.current);
  const ReadArray diagonals(learns_ ? diagonal_.get() : nullptr);
  const WriteArray trials(work.trial.x);
  const std::optional<SeparableTerm::View> view = viewOf(work.separable);
  const double descent = move.descent;
  vectorized([&] {
    forEachBlock(current.size(), [&](PetscInt first, PetscInt n) {
      const PointBlock at = current.block(first);
      const double* diagonal = learns_ ? &diagonals[first] : kBlockOfOnes.data();
      double* trial = &trials[first];
      if (size_ == 1 && !view) {  // all that a quadratic needs, in one loop
        const PairBlock pair = arrays.block(0, first);
        const double a = move.step[0], b = move.change[0];
#pragma omp simd
        for (PetscInt i = 0; i < n; ++i) {
          trial[i] = at.x[i] + (a * pair.s[i] + diagonal[i] * (b * pair.z[i] + descent * at.d[i]));
        }
        return;
      }
      alignas(64) BlockOfReals sum{};
      for (int j = 0; j < size_; ++j) {
        const PairBlock pair = arrays.block(j, first);
        const double a = move.step[j], b = move.change[j];
#pragma omp simd
        for (PetscInt i = 0; i < n; ++i) sum[i] += a * pair.s[i] + b * diagonal[i] * pair.z[i];
      }
      if (!view) {
#pragma omp simd
        for (PetscInt i = 0; i < n; ++i) {
          trial[i] = at.x[i] + (sum[i] + descent * diagonal[i] * at.d[i]);
        }
        return;
      }
      const SeparableTerm::Block terms = view->block(first);
#pragma omp simd
      for (PetscInt i = 0; i < n; ++i) {
        const double residual = terms[i].leastResidual(at.x[i], at.g[i]);
        const double target = at.x[i] + (sum[i] + descent * diagonal[i] * residual);
        trial[i] = terms[i].moveWithinPiece(at.x[i], residual, target);
      }
    });
  });
  A2GD_CALL(PetscLogFlops((5.0 * size_ + 4) * current.size()));
}

void SecantPairs::measureLocally(const Workspace& work, double shift, int kept) {
  static BlockOfReals zeros{};
  const Arrays arrays(pairs_, size_ + 1);
  const PointArrays current(work.current), trial(work.trial);
  const ReadArray diagonals(learns_ ? diagonal_.get() : nullptr);
  const WriteArray trialDiagonals(learns_ ? trialDiagonal_.get() : nullptr);
  const std::optional<SeparableTerm::View> view = viewOf(work.separable);
  const bool pairPassSuffices = kept == 0 && !learns_;
  double changeGradient = 0;
  vectorized([&] {
    forEachBlock(current.size(), [&](PetscInt first, PetscInt n) {
      alignas(64) BlockOfReals residuals, scaled;
      const PointBlock from = current.block(first), to = trial.block(first);
      const PairBlock candidate = arrays.block(size_, first);
      const PairBlock newest = size_ > 0 ? arrays.block(size_ - 1, first)
                                         : PairBlock{zeros.data(), zeros.data(), zeros.data()};
      if (view) {
        formSeparablePair(n, from, to, view->block(first), candidate, residuals.data(), sums_.step);
      } else if (work.current.descent) {
        changeGradient += formSmoothPair<true>(n, from, to, shift, newest, candidate, sums_.step);
      } else {
        changeGradient += formSmoothPair<false>(n, from, to, shift, newest, candidate, sums_.step);
      }
      if (pairPassSuffices) return;

      // The diagonal learns one step late, when the sums of the pair are known.
      double* diagonal = learns_ ? &trialDiagonals[first] : nullptr;
      if (diagonal && unlearnt_.curvature > 0) {
        learnFromPair(n, newest, unlearnt_, &diagonals[first], diagonal);
      } else if (diagonal) {
        std::copy_n(&diagonals[first], n, diagonal);
      }
      if (diagonal) {
#pragma omp simd
        for (PetscInt i = 0; i < n; ++i) scaled[i] = candidate.s[i] / diagonal[i];
        sums_.diagonalStep2 += blockDot(n, scaled.data(), candidate.s);
      }
      const double* gradient = view ? residuals.data() : to.g;
      for (int j = 0; j <= kept; ++j) {
        const PairBlock pair = arrays.block(size_ - kept + j, first);
        if (diagonal) {
#pragma omp simd
          for (PetscInt i = 0; i < n; ++i) scaled[i] = diagonal[i] * pair.y[i];
        }
        const double* z = diagonal ? scaled.data() : pair.z;
        double* products = &sums_.products[PairProducts::start(j)];
        products[PairProducts::kStepChange] += blockDot(n, pair.s, candidate.y);
        products[PairProducts::kStepGradient] += blockDot(n, pair.s, gradient);
        products[PairProducts::kChangeGradient] += blockDot(n, z, gradient);
        for (int k = 0; k <= j; ++k) {
          products[PairProducts::kChangeChange + k] +=
              blockDot(n, z, arrays.block(size_ - kept + k, first).y);
        }
      }
    });
  });
  if (pairPassSuffices) {
    sums_.products[PairProducts::kStepChange] = sums_.step.curvature;
    sums_.products[PairProducts::kStepGradient] = sums_.step.slope;
    sums_.products[PairProducts::kChangeGradient] = changeGradient;
    sums_.products[PairProducts::kChangeChange] = sums_.step.gradientChange2;
  }
  const double productFlops = pairPassSuffices ? 0 : 2.0 * PairProducts::start(kept + 1);
  A2GD_CALL(PetscLogFlops((20 + productFlops) * current.size()));
}

void SecantPairs::measure(const Workspace& work, double shift, int kept) {
  const int productCount = PairProducts::start(kept + 1);
  sums_.step = {};
  sums_.diagonalStep2 = 0;
  std::fill_n(sums_.products.begin(), productCount, 0.0);
  measureLocally(work, shift, kept);
  constexpr int kHead = offsetof(Sums, products) / sizeof(double);
  allReduceInPlace(commOf(work.y.get()), reinterpret_cast<double*>(&sums_), kHead + productCount);
  sums_.step.after2 = sums_.step.dualResidual2;
  const double* own = &sums_.products[PairProducts::start(kept)];
  candidate_ = {own[PairProducts::kStepChange], own[PairProducts::kChangeChange + kept],
                sums_.diagonalStep2, sums_.step.euclideanStep2};
}

void SecantPairs::advance(int kept, bool append) {
  // The dropped pairs go right behind the live ones, so that the next candidate is still in cache.
  const auto live = pairs_.begin() + size_ + (append ? 1 : 0);
  std::rotate(pairs_.begin(), pairs_.begin() + (size_ - kept), live);
  size_ = kept + (append ? 1 : 0);
  if (learns_) std::swap(diagonal_, trialDiagonal_);
  unlearnt_ = append ? candidate_ : PairScalars{};
}

}  // namespace a2gd
