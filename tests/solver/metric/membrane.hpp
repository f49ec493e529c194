// Energies on grids, and what a solve has found on them.
#pragma once

#include <numeric>

#include "solver/units/units.hpp"

namespace a2gd::test {

/// The sum of w (u_i - u_j)^2 / 2 over the edges of a grid with zeros around it, and of
/// h^2 (quartic u^4 / 4 - load u) over its nodes. The first axis runs fastest.
struct Membrane {
  std::vector<std::size_t> shape;
  double quartic = 0;
  double roughness = 0;  ///< the decades by which w differs from 1
  bool isPeriodic = false;

  std::size_t size() const {
    std::size_t product = 1;
    for (const std::size_t side : shape) product *= side;
    return product;
  }
  Entries zeros() const { return Entries(size()); }

  /// Calls visit(i, j), with j = size() for the zeros outside.
  void forEachEdge(const std::function<void(std::size_t, std::size_t)>& visit) const {
    const std::size_t all = size();
    std::size_t stride = 1;
    for (const std::size_t side : shape) {
      for (std::size_t i = 0; i < all; ++i) {
        const std::size_t place = i / stride % side;
        const std::size_t beyond = isPeriodic && stride == 1 ? i + 1 - side : all;
        visit(i, place + 1 < side ? i + stride : beyond);
        if (place == 0 && beyond == all) visit(i, all);
      }
      stride *= side;
    }
  }

  double area() const { return 1 / std::pow(double(shape[0]) + 1, 2); }
  double load(std::size_t i) const { return 8 + 4 * std::sin(5 * double(i) / double(size())); }

  Function energy() const {
    struct Edge {
      std::size_t i, j;
      double weight;
    };
    std::vector<Edge> edges;
    forEachEdge([&](std::size_t i, std::size_t j) {
      edges.push_back({i, j, std::pow(10, roughness * (2 * RandomStream(i, j).uniform() - 1))});
    });
    return [edges, h2 = area(), c = quartic, loads = tabulate(size(), [this](std::size_t i) {
                                               return load(i);
                                             })](const Entries& u, Entries& gradient) {
      double value = 0;
      for (std::size_t i = 0; i < u.size(); ++i) {
        const double cube = c * u[i] * u[i] * u[i];
        value += h2 * (cube / 4 - loads[i]) * u[i];
        gradient[i] = h2 * (cube - loads[i]);
      }
      for (const auto& [i, j, weight] : edges) {
        const double stretch = u[i] - (j < u.size() ? u[j] : 0);
        value += weight * stretch * stretch / 2;
        gradient[i] += weight * stretch;
        if (j < u.size()) gradient[j] -= weight * stretch;
      }
      return value;
    };
  }

  /// The Hessian, if the energy is a smooth quadratic. Unknown i is at place(i).
  Owned<Mat> laplacian(const std::function<std::size_t(std::size_t)>& place = [](std::size_t i) {
    return i;
  }) const {
    const auto n = static_cast<PetscInt>(size());
    Owned<Mat> matrix;
    A2GD_CALL(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, n, n, 7, nullptr, 7,
                           nullptr, matrix.out()));
    forEachEdge([&](std::size_t i, std::size_t j) {
      if (rankOf(PETSC_COMM_WORLD) > 0) return;
      const std::array ends{PetscInt(place(i)), j < size() ? PetscInt(place(j)) : PetscInt(-1)};
      const std::array<double, 4> values{1, -1, -1, 1};
      A2GD_CALL(MatSetValues(matrix, 2, ends.data(), 2, ends.data(), values.data(), ADD_VALUES));
    });
    A2GD_CALL(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    A2GD_CALL(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    return matrix;
  }
};

inline Function denselyCoupledChain(std::size_t size) {
  return [chain = Membrane{{size}, 50}.energy()](const Entries& x, Entries& gradient) {
    const double value = chain(x, gradient), total = std::accumulate(x.begin(), x.end(), 0.0);
    for (double& slope : gradient) slope += 0.01 * total;
    return value + 0.005 * total * total;
  };
}

struct Found {
  explicit Found(const Job& job) {
    A2GD_CALL(TaoA2GDGetFoundMetric(job.tao, &origin, &after, &dropped, &probes));
  }
  TaoA2GDMetricOrigin origin = TAO_A2GD_ORIGIN_NONE;
  PetscInt after = 0, dropped = 0, probes = 0;
};

/// Solves a smooth problem from zeros, checks its gradient at the result, and returns the count.
inline int solvedCount(Job& job) {
  EXPECT_GT(job.solve(), 0) << job.diagnosis();
  const Entries x = job.solution();
  EXPECT_LE(length(gradientOf(job.function, x)),
            1.001e-8 * length(gradientOf(job.function, Entries(x.size()))));
  EXPECT_EQ(job.statistics().evaluations, job.calls);
  return job.calls;
}

/// A Hessian callback that leaves the matrix as it is.
inline void setConstantHessian(const Job& job, Mat hessian) {
  const auto keep = [](Tao, Vec, Mat, Mat, void*) -> PetscErrorCode { return PETSC_SUCCESS; };
  A2GD_CALL(TaoSetHessian(job.tao, hessian, hessian, keep, nullptr));
}

}  // namespace a2gd::test
