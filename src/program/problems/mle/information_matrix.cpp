#include "problems/mle/information_matrix.hpp"

#include <a2gd/a2gd.h>

#include <algorithm>
#include <cmath>

#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

PetscErrorCode projectOntoSpectralBox(Tao tao, Vec w, PetscReal, Vec x, void* problem) {
  return guard(commOf(tao), __func__,
               [&] { static_cast<InformationMatrix*>(problem)->project(w, x); });
}

/// Adds its own lifetime to a total.
class CallbackTimer {
 public:
  explicit CallbackTimer(double& total) : total_(total) {}
  CallbackTimer(const CallbackTimer&) = delete;
  CallbackTimer& operator=(const CallbackTimer&) = delete;
  ~CallbackTimer() { total_ += MPI_Wtime() - start_; }

 private:
  double& total_;
  double start_ = MPI_Wtime();
};

}  // namespace

InformationMatrix::InformationMatrix(MPI_Comm comm, const SymmetricMatrix& covariance,
                                     const Settings& settings)
    : comm_(comm),
      settings_(settings),
      scratch_(covariance.order()),
      decomposition_(covariance.order()),
      spectrum_(covariance.order()),
      inverseSpectrum_(covariance.order()) {
  A2GD_CALL(VecCreate(comm, covariance_.out()));
  A2GD_CALL(VecSetSizes(covariance_, covariance.packedSize(), PETSC_DETERMINE));
  A2GD_CALL(VecSetType(covariance_, VECSTANDARD));
  covariance.pack(WriteArray(covariance_).data());
}

PetscReal InformationMatrix::boundedInverse(PetscReal variance) const {
  // Rounding makes some of a singular Y's eigenvalues negative.
  if (variance <= 0) return settings_.largest;
  return std::clamp(1 / variance, settings_.smallest, settings_.largest);
}

Owned<Vec> InformationMatrix::createStart() const {
  const SymmetricMatrix covariance = matrixOf(covariance_);
  SymmetricMatrix diagonal(covariance.order());
  for (PetscInt i = 0; i < diagonal.order(); ++i) {
    diagonal(i, i) =
        settings_.startFromVariances ? boundedInverse(covariance(i, i)) : settings_.smallest;
  }
  Owned<Vec> start = duplicate(covariance_);
  diagonal.pack(WriteArray(start).data());
  return start;
}

PetscReal InformationMatrix::evaluateShare(Vec x, Vec gradient) {
  const CallbackTimer timer(work_.gradientSeconds);
  const ReadArray point(x);
  const ReadArray covariance(covariance_);
  const WriteArray slope(gradient);
  PetscReal value = 0;
  if (!ownsUnknowns()) return value;

  if (const std::optional<PetscReal> logDeterminant = invert(point.data(), slope.data())) {
    // The gradient is Y - inv(X).
    for (PetscInt i = 0; i < point.size(); ++i) {
      value += point[i] * covariance[i];
      slope[i] = covariance[i] - slope[i];
    }
    value -= *logDeterminant;
  } else {
    value = INFINITY;
    std::fill(slope.begin(), slope.end(), NAN);
  }
  return value;
}

/// Returns log det X.
std::optional<PetscReal> InformationMatrix::invert(const PetscScalar* x, PetscScalar* inverse) {
  if (!projection_.empty() && std::equal(projection_.begin(), projection_.end(), x)) {
    PetscReal logDeterminant = 0;
    for (std::size_t i = 0; i < spectrum_.size(); ++i) {
      logDeterminant += std::log(spectrum_[i]);
      inverseSpectrum_[i] = 1 / spectrum_[i];
    }
    decomposition_.compose(inverseSpectrum_, inverse);
    return logDeterminant;
  }
  ++work_.factorizations;
  scratch_.unpack(x);
  const std::optional<PetscReal> logDeterminant = scratch_.invert();
  scratch_.pack(inverse);
  return logDeterminant;
}

void InformationMatrix::project(Vec w, Vec x) {
  const CallbackTimer timer(work_.proxSeconds);
  ++work_.eigendecompositions;
  projection_.clear();
  const bool decomposed = decomposition_.compute(ReadArray(w).data());
  const WriteArray result(x);
  if (!decomposed) {
    // The solver takes this for a step that was too long.
    std::fill(result.begin(), result.end(), NAN);
    return;
  }
  for (std::size_t i = 0; i < spectrum_.size(); ++i) {
    spectrum_[i] =
        std::clamp(decomposition_.eigenvalues()[i], settings_.smallest, settings_.largest);
  }
  decomposition_.compose(spectrum_, result.data());
  projection_.assign(result.begin(), result.end());
}

Owned<Vec> InformationMatrix::closedFormSolution() {
  projection_.clear();
  Owned<Vec> solution = duplicate(covariance_);
  collectively(comm_, [&] {
    if (!decomposition_.compute(ReadArray(covariance_).data())) {
      throw Error("LAPACK could not find the eigenvalues of the covariance", PETSC_ERR_LIB);
    }
    for (std::size_t i = 0; i < spectrum_.size(); ++i) {
      spectrum_[i] = boundedInverse(decomposition_.eigenvalues()[i]);
    }
    decomposition_.compose(spectrum_, WriteArray(solution).data());
  });
  return solution;
}

SymmetricMatrix InformationMatrix::matrixOf(Vec x) const {
  SymmetricMatrix matrix(scratch_.order());
  matrix.unpack(ReadArray(x).data());
  matrix.mirror();
  return matrix;
}

CurvatureBounds InformationMatrix::curvatureBounds() {
  return {std::pow(settings_.smallest, -2), std::pow(settings_.largest, -2)};
}

void InformationMatrix::configure(Tao tao) {
  A2GD_CALL(TaoA2GDSetProx(tao, projectOntoSpectralBox, nullptr, this));
}

}  // namespace a2gd
