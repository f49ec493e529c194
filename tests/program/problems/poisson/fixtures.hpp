// Meshes and solves that the Poisson tests share.
#pragma once

#include <a2gd/a2gd.h>

#include "io/gmsh_reader.hpp"
#include "problems/poisson/poisson_problem.hpp"
#include "support/petsc_test.hpp"
#include "support/vec_array.hpp"

namespace a2gd::test {

inline Mesh meshFromFile(const std::string& path) {
  return distributeMesh(PETSC_COMM_WORLD, readGmsh(path).mesh);
}

/// The unit square as n by n squares, each cut along the same diagonal.
inline TriangleMesh unitSquare(PetscInt n) {
  TriangleMesh mesh;
  for (PetscInt j = 0; j <= n; ++j) {
    for (PetscInt i = 0; i <= n; ++i) {
      const PetscInt corner = j * (n + 1) + i;
      mesh.points.push_back({1.0 * i / n, 1.0 * j / n});
      if (i == n || j == n) continue;
      mesh.triangles.push_back({corner, corner + 1, corner + n + 2});
      mesh.triangles.push_back({corner, corner + n + 2, corner + n + 1});
    }
  }
  return mesh;
}

struct PoissonSolve {
  Owned<Tao> tao;
  Vec x = nullptr;
  PetscInt evaluations = 0;
};

/// With the problem's defaults and then the options in the database. Expects convergence.
inline PoissonSolve solvePoisson(PoissonProblem& problem, PetscReal tolerance) {
  PoissonSolve result;
  A2GD_CALL(TaoA2GDRegister());
  A2GD_CALL(TaoCreate(problem.mesh().comm, result.tao.out()));
  A2GD_CALL(TaoSetType(result.tao, TAOA2GD));
  A2GD_CALL(TaoSetTolerances(result.tao, 0, 0, tolerance));
  A2GD_CALL(TaoSetMaximumIterations(result.tao, 10000));
  problem.attach(result.tao);
  A2GD_CALL(TaoSetFromOptions(result.tao));
  A2GD_CALL(TaoSolve(result.tao));
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  A2GD_CALL(TaoGetConvergedReason(result.tao, &reason));
  EXPECT_GT(reason, 0) << TaoConvergedReasons[reason];
  A2GD_CALL(TaoGetSolution(result.tao, &result.x));
  TaoA2GDStatistics statistics;
  A2GD_CALL(TaoA2GDGetStatistics(result.tao, &statistics));
  result.evaluations = statistics.evaluations;
  return result;
}

}  // namespace a2gd::test
