// Least squares with a penalty that favours sparse solutions.
#pragma once

#include "problems/problem.hpp"

namespace a2gd {

struct RecoveryData {
  Owned<Mat> matrix;  ///< A, dense or AIJ
  Owned<Vec> rhs;     ///< b
  Owned<Vec> start;   ///< null to start from 0
  Owned<Vec> truth;   ///< the x that made b, where it is known
};

enum class SparsityPenalty { kL1, kL1MinusL2 };

/// min |Ax - b|^2 / 2 + lambda |x|_1, less lambda |x|_2 for the second penalty.
class SparseRecovery : public Problem {
 public:
  struct Settings {
    SparsityPenalty penalty = SparsityPenalty::kL1;
    PetscReal lambda = 1;
    /// Whether the metric diag(A'A) is the default, where the penalty allows.
    bool scalesColumns = false;
  };

  SparseRecovery(const RecoveryData& data, const Settings& settings);

  Owned<Vec> createStart() const override;
  PetscReal evaluateShare(Vec x, Vec gradient) override;
  CurvatureBounds curvatureBounds() override;
  Owned<Vec> unequalScales() override;

 protected:
  void configure(Tao tao) override;

 private:
  void attachHessian(Tao tao);
  Owned<Mat> normalMatrix() const;
  Owned<Mat> columnMetric() const;

  Owned<Mat> matrix_;
  Owned<Vec> rhs_;
  Owned<Vec> start_;
  Owned<Vec> misfit_;
  Owned<Mat> hessian_;
  Settings settings_;
};

}  // namespace a2gd
