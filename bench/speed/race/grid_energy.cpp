#include "grid_energy.hpp"

#include <petscdmda.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// A function's value and its first two derivatives.
struct Jet {
  double value, first, second;
};

// An integrand is density(|grad v|^2) + source(v), on a square of side kWidth about the origin.

struct Surface {
  static constexpr double kWidth = 2.4;
  static Jet density(double squared) {
    const double root = std::sqrt(1 + squared), inverse = 1 / root;
    return {root, inverse / 2, -inverse * inverse * inverse / 4};
  }
  static Jet source(double) { return {}; }
  static double edge(double x, double y) { return std::log(std::cos(y) / std::cos(x)); }
  /// The mean of the two straight lines between opposite edges.
  static double start(double x, double y) {
    return (edge(kWidth / 2, y) + edge(x, kWidth / 2)) / 2;
  }
};

struct Combustion {
  static constexpr double kWidth = 1;
  static Jet density(double squared) { return {squared / 2, 0.5, 0}; }
  static Jet source(double v) {
    const double heat = -5 * std::exp(v);
    return {heat, heat, heat};
  }
  static double edge(double, double) { return 0; }
  static double start(double x, double y) {
    return 5.0 / 6 * std::sqrt(0.5 - std::max(std::abs(x), std::abs(y)));
  }
};

double plateHeight(double x, double y) {
  return std::max(std::abs(x), std::abs(y)) < Surface::kWidth / 6 ? 0.7 : PETSC_NINFINITY;
}

template <class Integrand>
class GridEnergy : public Problem {
 public:
  using Field = double (*)(double, double);

  GridEnergy(MPI_Comm comm, PetscInt side, Field obstacle)
      : spacing_(Integrand::kWidth / (side + 1)), obstacle_(obstacle) {
    A2GD_CALL(DMDACreate2d(comm, DM_BOUNDARY_GHOSTED, DM_BOUNDARY_GHOSTED, DMDA_STENCIL_BOX, side,
                           side, PETSC_DECIDE, PETSC_DECIDE, 1, 1, nullptr, nullptr, grid_.out()));
    A2GD_CALL(DMSetUp(grid_));
    A2GD_CALL(DMDAGetLocalInfo(grid_, &patch_));
    A2GD_CALL(DMCreateLocalVector(grid_, ghosted_.out()));
    // An exchange leaves the ghosts beyond the grid alone, so they keep the edge's values.
    const WriteArray v(ghosted_);
    for (PetscInt node = 0; node < v.size(); ++node) v[node] = valueAt(Integrand::edge, node);
  }

  Owned<Vec> createStart() const override {
    Owned<Vec> start = sampled(Integrand::start);
    if (obstacle_) A2GD_CALL(VecPointwiseMax(start, start, sampled(obstacle_)));
    return start;
  }

  PetscReal evaluateShare(Vec x, Vec gradient) override {
    A2GD_CALL(DMGlobalToLocal(grid_, x, INSERT_VALUES, ghosted_));
    const ReadArray v(ghosted_);
    forces_.assign(v.size(), 0);
    const double h = spacing_;
    double sum = 0;
    forEachTriangle(v.data(), [&](const Triangle& t) {
      if (t.counted) sum += t.density.value / 2;
      const double alongX = h * t.density.first * t.slopeX, alongY = h * t.density.first * t.slopeY;
      forces_[t.corner + t.sign] += alongX;
      forces_[t.corner + t.sign * patch_.gxm] += alongY;
      forces_[t.corner] -= alongX + alongY;
    });
    const WriteArray g(gradient);
    forEachUnknown([&](PetscInt unknown, PetscInt node) {
      const Jet source = Integrand::source(v[node]);
      sum += source.value;
      g[unknown] = forces_[node] + h * h * source.first;
    });
    return h * h * sum;
  }

  CurvatureBounds curvatureBounds() override { throw Error("this problem has no known L and mu"); }

 protected:
  void configure(Tao tao) override {
    Owned<Mat> hessian;
    A2GD_CALL(DMCreateMatrix(grid_, hessian.out()));
    A2GD_CALL(MatSetOption(hessian, MAT_SYMMETRIC, PETSC_TRUE));
    const auto callback = [](Tao, Vec x, Mat matrix, Mat, void* self) {
      return guard(commOf(x), "hessian",
                   [&] { static_cast<GridEnergy*>(self)->assembleHessian(x, matrix); });
    };
    A2GD_CALL(TaoSetHessian(tao, hessian, hessian, callback, this));
    if (!obstacle_) return;
    A2GD_CALL(TaoSetVariableBounds(tao, sampled(obstacle_),
                                   sampled([](double, double) { return PETSC_INFINITY; })));
  }

 private:
  /// Its other corners are one step from the right angle along each axis, in the sense of `sign`.
  struct Triangle {
    PetscInt corner, sign;
    bool counted;  ///< by this rank, of those that see it
    double slopeX, slopeY;
    Jet density;
  };

  /// A node is an index into this rank's patch, ghosts included.
  double valueAt(Field field, PetscInt node) const {
    const auto place = [this](PetscInt i) { return (i + 1) * spacing_ - Integrand::kWidth / 2; };
    return field(place(patch_.gxs + node % patch_.gxm), place(patch_.gys + node / patch_.gxm));
  }

  Owned<Vec> sampled(Field field) const {
    Owned<Vec> result;
    A2GD_CALL(DMCreateGlobalVector(grid_, result.out()));
    const WriteArray values(result);
    forEachUnknown(
        [&](PetscInt unknown, PetscInt node) { values[unknown] = valueAt(field, node); });
    return result;
  }

  template <class Visit>
  void forEachUnknown(Visit visit) const {
    for (PetscInt j = 0; j < patch_.ym; ++j) {
      for (PetscInt i = 0; i < patch_.xm; ++i) {
        visit(j * patch_.xm + i, (j + 1) * patch_.gxm + i + 1);
      }
    }
  }

  /// Both triangles of every cell in the patch.
  template <class Visit>
  void forEachTriangle(const PetscScalar* v, Visit visit) const {
    const PetscInt row = patch_.gxm;
    const double inverse = 1 / spacing_;
    for (PetscInt j = 0; j <= patch_.ym; ++j) {
      for (PetscInt i = 0; i <= patch_.xm; ++i) {
        const bool counted = (i > 0 || patch_.xs == 0) && (j > 0 || patch_.ys == 0);
        const auto triangle = [&](PetscInt corner, PetscInt sign) {
          const double p = (v[corner + sign] - v[corner]) * inverse;
          const double q = (v[corner + sign * row] - v[corner]) * inverse;
          return Triangle{corner, sign, counted, p, q, Integrand::density(p * p + q * q)};
        };
        visit(triangle(j * row + i, 1));
        visit(triangle((j + 1) * row + i + 1, -1));
      }
    }
  }

  void assembleHessian(Vec x, Mat hessian) {
    A2GD_CALL(DMGlobalToLocal(grid_, x, INSERT_VALUES, ghosted_));
    const ReadArray v(ghosted_);
    // Each node's couplings with the 3 x 3 nodes around it, row by row.
    constexpr PetscInt kSelf = 4;
    std::vector<std::array<PetscScalar, 9>> stencils(v.size());
    const PetscInt row = patch_.gxm;
    const auto couple = [&](PetscInt node, PetscInt right, PetscInt up, double weight) {
      const PetscInt other = node + right + up * row, slot = right + 3 * up;
      stencils[node][kSelf + slot] += weight;
      stencils[other][kSelf - slot] += weight;
      stencils[node][kSelf] -= weight;
      stencils[other][kSelf] -= weight;
    };
    forEachTriangle(v.data(), [&](const Triangle& t) {
      const double bend = 2 * t.density.second, mixed = bend * t.slopeX * t.slopeY;
      couple(t.corner, t.sign, 0, -t.density.first - bend * t.slopeX * t.slopeX - mixed);
      couple(t.corner, 0, t.sign, -t.density.first - bend * t.slopeY * t.slopeY - mixed);
      couple(t.corner + t.sign, -t.sign, t.sign, mixed);
    });
    forEachUnknown([&](PetscInt, PetscInt node) {
      stencils[node][kSelf] += spacing_ * spacing_ * Integrand::source(v[node]).second;
      std::array<PetscInt, 9> around{};
      for (PetscInt k = 0; k < 9; ++k) around[k] = node + k % 3 - 1 + (k / 3 - 1) * row;
      A2GD_CALL(MatSetValuesLocal(hessian, 1, &node, 9, around.data(), stencils[node].data(),
                                  INSERT_VALUES));
    });
    A2GD_CALL(MatAssemblyBegin(hessian, MAT_FINAL_ASSEMBLY));
    A2GD_CALL(MatAssemblyEnd(hessian, MAT_FINAL_ASSEMBLY));
  }

  double spacing_;
  Field obstacle_;
  Owned<DM> grid_;
  DMDALocalInfo patch_{};
  Owned<Vec> ghosted_;
  std::vector<double> forces_;
};

}  // namespace

std::unique_ptr<Problem> makeMinimalSurface(MPI_Comm comm, PetscInt side, bool plate) {
  return std::make_unique<GridEnergy<Surface>>(comm, side, plate ? plateHeight : nullptr);
}

std::unique_ptr<Problem> makeCombustion(MPI_Comm comm, PetscInt side) {
  return std::make_unique<GridEnergy<Combustion>>(comm, side, nullptr);
}

}  // namespace a2gd
