#include "problems/logistic/centered_jacobi.hpp"

#include "support/collective.hpp"
#include "support/composed.hpp"
#include "support/simd.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// A constant column, such as the intercept's, has no variance. It keeps this part of its diagonal.
constexpr double kLeastVariance = 1e-6;

constexpr PetscInt kLeastRun = 256;

/// Calls body(i, i % run) for each i below `count`.
template <class Body>
void forEachInRuns(PetscInt count, PetscInt run, Body body) {
  vectorized([=] {
    for (PetscInt first = 0; first < count; first += run) {
      const PetscInt length = std::min(run, count - first);
#pragma omp simd
      for (PetscInt lane = 0; lane < length; ++lane) body(first + lane, lane);
    }
  });
}

/// Applies (D + u u')^-1 = D^-1 - t t' / (1 + u't), where t = D^-1 u.
class CenteredJacobi {
 public:
  LogisticHessian* hessian = nullptr;

  void setUp() {
    if (!inverse_) {
      inverse_ = duplicate(hessian->scaledMeans());
      direction_ = duplicate(inverse_);
    }
    A2GD_CALL(MatGetDiagonal(hessian->matrix(), inverse_));
    const ReadArray means(hessian->scaledMeans());
    const WriteArray inverse(inverse_), direction(direction_);
    const int width = hessian->width();
    ownProducts_.assign(width, 0);
    for (PetscInt first = 0; first < inverse.size(); first += width) {
      for (int k = 0; k < width; ++k) {
        const double diagonal = inverse[first + k];
        const double mean = means[first + k];
        inverse[first + k] = 1 / std::max(diagonal - mean * mean, kLeastVariance * diagonal);
        direction[first + k] = mean * inverse[first + k];
        ownProducts_[k] += mean * direction[first + k];
      }
    }
  }

  void apply(Vec vector, Vec result) const {
    const ReadArray in(vector), inverse(inverse_), direction(direction_);
    const WriteArray out(result);
    const int width = hessian->width();
    // A run of whole columns at a time, so that the loops vectorise for any width.
    const PetscInt run = (kLeastRun + width - 1) / width * width;
    std::vector<double> lanes(run);
    forEachInRuns(in.size(), run,
                  [sum = lanes.data(), t = direction.data(), v = in.data()](
                      PetscInt i, PetscInt lane) { sum[lane] += t[i] * v[i]; });
    std::vector<double> sums(width);  // t'v for each class, and then u't
    for (PetscInt lane = 0; lane < run; ++lane) sums[lane % width] += lanes[lane];
    sums.insert(sums.end(), ownProducts_.begin(), ownProducts_.end());
    allReduceInPlace(commOf(vector), sums.data(), 2 * width);
    for (PetscInt lane = 0; lane < run; ++lane) {
      lanes[lane] = sums[lane % width] / (1 + sums[width + lane % width]);
    }
    forEachInRuns(
        in.size(), run,
        [along = lanes.data(), t = direction.data(), v = in.data(), d = inverse.data(),
         z = out.data()](PetscInt i, PetscInt lane) { z[i] = d[i] * v[i] - along[lane] * t[i]; });
  }

 private:
  Owned<Vec> inverse_;               ///< of D
  Owned<Vec> direction_;             ///< t
  std::vector<double> ownProducts_;  ///< this rank's share of u't, for each class
};

CenteredJacobi& centeredJacobiOf(PC pc) {
  return composedWith<CenteredJacobi>(pc, "a2gd::CenteredJacobi");
}

}  // namespace

void useCenteredJacobi(PC pc, LogisticHessian& hessian) {
  centeredJacobiOf(pc).hessian = &hessian;
  hessian.keepMeans();
  const auto setUp = [](PC shell) {
    return guard(commOf(shell), __func__, [&] { centeredJacobiOf(shell).setUp(); });
  };
  const auto apply = [](PC shell, Vec in, Vec out) {
    return guard(commOf(shell), __func__, [&] { centeredJacobiOf(shell).apply(in, out); });
  };
  A2GD_CALL(PCSetType(pc, PCSHELL));
  A2GD_CALL(PCShellSetName(pc, "the diagonal of the covariance, and the mean"));
  A2GD_CALL(PCShellSetSetUp(pc, +setUp));
  A2GD_CALL(PCShellSetApply(pc, +apply));
}

}  // namespace a2gd
