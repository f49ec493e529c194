// A user's symmetric positive definite system, with optional bounds and an l1 term.
#pragma once

#include "problems/quadratic.hpp"

namespace a2gd {

/// min x'Ax / 2 - b'x + l1 |x|_1 with lower <= x <= upper.
class SpdSystem : public QuadraticProblem {
 public:
  struct Terms {
    Owned<Vec> lower;  ///< null for none
    Owned<Vec> upper;  ///< null for none
    PetscReal l1 = 0;
  };

  struct Reference {
    Owned<Vec> solution;
    /// Whether it meets the optimality conditions, and so is the minimiser.
    bool optimal = true;
  };

  /// `laplacianLike`: no entry off the diagonal is positive, which multigrid is made for.
  SpdSystem(Mat matrix, Vec rhs, Terms terms, bool laplacianLike);

  bool isLinearSystem() const { return !terms_.lower && !terms_.upper && terms_.l1 == 0; }

  /// Solves by Cholesky. The unknowns that x holds at a bound, or at 0 under the l1 term, stay
  /// there, and the others keep their signs in that term.
  Reference referenceSolution(Vec x);

 protected:
  void configure(Tao tao) override;

 private:
  bool isOptimal(Vec x);

  Terms terms_;
  bool laplacianLike_;
};

}  // namespace a2gd
