// A small smooth problem that is not quadratic, in plain arrays and behind a Tao.
#pragma once

#include <a2gd/a2gd.h>

#include <cmath>
#include <valarray>

#include "support/petsc_test.hpp"
#include "support/vec_array.hpp"

namespace a2gd::test::chain {

using Array = std::valarray<double>;

constexpr int kSize = 11;
constexpr double kConvexity = 0.05;
constexpr double kLipschitz = 5 + kConvexity;

inline double inner(const Array& a, const Array& b) { return (a * b).sum(); }
inline double length(const Array& a) { return std::sqrt(inner(a, a)); }

/// sin(frequency), sin(2 frequency), ...
inline Array wave(double frequency) {
  Array result(kSize);
  for (int i = 0; i < kSize; ++i) result[i] = std::sin(frequency * (i + 1));
  return result;
}

inline Array start() { return 4.0 * wave(2.3); }

/// Springs between neighbours on a ring, and log cosh about a target.
inline double value(const Array& x) {
  const Array stretch = x.cshift(1) - x;
  return inner(stretch, stretch) / 2 + kConvexity * inner(x, x) / 2 +
         Array(std::log(std::cosh(x - 2.0 * wave(0.6)))).sum();
}

inline Array gradient(const Array& x) {
  return (2 + kConvexity) * x - x.cshift(1) - x.cshift(-1) + std::tanh(x - 2.0 * wave(0.6));
}

/// The whole vector, on every rank.
inline Array gather(Vec vec) {
  Array all(kSize);
  const ReadArray mine(vec);
  std::copy(mine.begin(), mine.end(), std::begin(all) + firstIndex(vec));
  checkMpi(MPI_Allreduce(MPI_IN_PLACE, &all[0], kSize, MPI_DOUBLE, MPI_SUM, commOf(vec)));
  return all;
}

inline void scatter(const Array& all, Vec vec) {
  const PetscInt first = firstIndex(vec);
  const WriteArray mine(vec);
  std::copy_n(std::begin(all) + first, mine.size(), mine.begin());
}

/// A Tao for the problem, which records each point that it evaluates.
class Solve {
 public:
  /// The options come after -tao_type, and do not outlast the call.
  explicit Solve(const std::string& options, bool suppliesCurvature = true) {
    A2GD_CALL(TaoA2GDRegister());
    A2GD_CALL(VecCreateMPI(PETSC_COMM_WORLD, PETSC_DECIDE, kSize, x_.out()));
    A2GD_CALL(TaoCreate(PETSC_COMM_WORLD, tao_.out()));
    A2GD_CALL(TaoSetSolution(tao_, x_));
    A2GD_CALL(TaoSetObjectiveAndGradient(tao_, nullptr, evaluate, this));
    A2GD_CALL(TaoSetTolerances(tao_, 0, 0, 1e-9));
    A2GD_CALL(TaoSetMaximumIterations(tao_, 5000));
    A2GD_CALL(TaoSetMaximumFunctionEvaluations(tao_, 10000));
    if (suppliesCurvature) A2GD_CALL(TaoA2GDSetCurvatureBounds(tao_, kLipschitz, kConvexity));
    A2GD_CALL(PetscOptionsClear(nullptr));
    setOptions("-tao_type " + options);
    A2GD_CALL(TaoSetFromOptions(tao_));
    A2GD_CALL(PetscOptionsClear(nullptr));
  }
  Solve(const Solve&) = delete;
  Solve& operator=(const Solve&) = delete;

  void setBox(double lower, double upper) {
    const Owned<Vec> lowerBound = duplicate(x_);
    const Owned<Vec> upperBound = duplicate(x_);
    A2GD_CALL(VecSet(lowerBound, lower));
    A2GD_CALL(VecSet(upperBound, upper));
    A2GD_CALL(TaoSetVariableBounds(tao_, lowerBound, upperBound));
  }

  /// Solves from the start, and returns whether it converged.
  bool run() {
    points_.clear();
    scatter(start(), x_);
    A2GD_CALL(TaoSolve(tao_));
    TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
    A2GD_CALL(TaoGetConvergedReason(tao_, &reason));
    return reason > 0;
  }

  Tao tao() const { return tao_; }
  Array solution() const { return gather(x_); }
  const std::vector<Array>& points() const { return points_; }

  TaoA2GDStatistics statistics() const {
    TaoA2GDStatistics result;
    A2GD_CALL(TaoA2GDGetStatistics(tao_, &result));
    return result;
  }

 private:
  static PetscErrorCode evaluate(Tao, Vec x, PetscReal* objective, Vec slope, void* self) {
    return guard(commOf(x), __func__, [&] {
      const Array& point = static_cast<Solve*>(self)->points_.emplace_back(gather(x));
      *objective = value(point);
      scatter(gradient(point), slope);
    });
  }

  Owned<Vec> x_;
  Owned<Tao> tao_;
  std::vector<Array> points_;
};

}  // namespace a2gd::test::chain
