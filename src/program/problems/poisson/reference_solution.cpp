#include "problems/poisson/reference_solution.hpp"

#include "problems/direct_solve.hpp"
#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// From a poor guess, a step frees one layer of nodes.
constexpr int kMostActiveSetSteps = 1000;

/// The global indices of this rank's unknowns that a gradient step would push into the obstacle.
std::vector<PetscInt> contactSet(const PoissonProblem& problem, Vec x) {
  const Owned<Vec> force = duplicate(x);
  A2GD_CALL(MatMult(problem.matrix(), x, force));
  A2GD_CALL(VecAXPY(force, -1, problem.rhs()));
  const ReadArray gradient(force);
  const ReadArray u(x);
  const ReadArray obstacle(problem.obstacle());
  const PetscInt first = firstIndex(x);
  std::vector<PetscInt> contact;
  for (PetscInt i = 0; i < u.size(); ++i) {
    if (u[i] - gradient[i] < obstacle[i]) contact.push_back(first + i);
  }
  return contact;
}

Owned<Vec> solveWithContact(const PoissonProblem& problem, const std::vector<PetscInt>& contact) {
  Owned<Mat> matrix;
  A2GD_CALL(MatDuplicate(problem.matrix(), MAT_COPY_VALUES, matrix.out()));
  const Owned<Vec> rhs = copyOf(problem.rhs());
  A2GD_CALL(MatZeroRowsColumns(matrix, static_cast<PetscInt>(contact.size()), contact.data(), 1,
                               problem.obstacle(), rhs));
  return solveDirect(matrix, rhs);
}

}  // namespace

Owned<Vec> referenceSolution(const PoissonProblem& problem, Vec guess) {
  if (!problem.obstacle()) return solveDirect(problem.matrix(), problem.rhs());
  std::vector<PetscInt> contact = contactSet(problem, guess);
  for (int step = 0; step < kMostActiveSetSteps; ++step) {
    Owned<Vec> x = solveWithContact(problem, contact);
    std::vector<PetscInt> next = contactSet(problem, x);
    if (allReduce(problem.mesh().comm, static_cast<int>(next != contact)) == 0) return x;
    contact = std::move(next);
  }
  return {};
}

}  // namespace a2gd
