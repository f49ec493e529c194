// The maximum likelihood estimate of an inverse covariance with bounded eigenvalues.
#pragma once

#include <cstdint>
#include <vector>

#include "problems/mle/symmetric_matrix.hpp"
#include "problems/problem.hpp"

namespace a2gd {

/// min tr(XY) - log det X with every eigenvalue of X in an interval. The unknowns are X in packed
/// form. Rank 0 owns them all and does the dense algebra; the other ranks only learn the objective.
class InformationMatrix : public Problem {
 public:
  struct Settings {
    PetscReal smallest = 0;
    PetscReal largest = 0;
    /// Start from the inverse of Y's diagonal, within the bounds, and not from smallest * I.
    bool startFromVariances = false;
  };

  /// What rank 0 has spent.
  struct Work {
    double gradientSeconds = 0;
    double proxSeconds = 0;
    std::int64_t eigendecompositions = 0;
    std::int64_t factorizations = 0;  ///< for gradients at points that did not come from the prox
  };

  /// Rank 0 gives Y, and the others a matrix of order 0.
  InformationMatrix(MPI_Comm comm, const SymmetricMatrix& covariance, const Settings& settings);

  Owned<Vec> createStart() const override;
  /// Infinity, with a NaN gradient, where X is not positive definite.
  PetscReal evaluateShare(Vec x, Vec gradient) override;
  CurvatureBounds curvatureBounds() override;

  /// Sets x to the nearest matrix to w whose eigenvalues are within the bounds.
  void project(Vec w, Vec x);

  /// The minimiser has Y's eigenvectors, and the inverses of its eigenvalues moved into the bounds.
  Owned<Vec> closedFormSolution();

  /// X with both triangles on rank 0; of order 0 elsewhere.
  SymmetricMatrix matrixOf(Vec x) const;

  const Work& work() const { return work_; }

 protected:
  void configure(Tao tao) override;

 private:
  bool ownsUnknowns() const { return scratch_.order() > 0; }
  PetscReal boundedInverse(PetscReal variance) const;
  std::optional<PetscReal> invert(const PetscScalar* x, PetscScalar* inverse);

  MPI_Comm comm_;
  Settings settings_;
  Owned<Vec> covariance_;
  SymmetricMatrix scratch_;

  // The latest projection, its eigenvectors and its eigenvalues. Empty if they are out of date.
  std::vector<PetscScalar> projection_;
  Eigendecomposition decomposition_;
  std::vector<PetscReal> spectrum_;
  std::vector<PetscReal> inverseSpectrum_;

  Work work_;
};

}  // namespace a2gd
