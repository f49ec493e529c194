#include "term_cases.hpp"

#include <petscksp.h>

#include <cmath>
#include <memory>

#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

template <class Entry>
Owned<Vec> tabulated(PetscInt size, Entry&& entry) {
  Owned<Vec> vec;
  A2GD_CALL(VecCreateSeq(PETSC_COMM_SELF, size, vec.out()));
  const WriteArray entries(vec);
  for (PetscInt i = 0; i < size; ++i) entries[i] = entry(i);
  return vec;
}

Owned<Vec> constantVec(PetscInt size, double value) {
  return tabulated(size, [value](PetscInt) { return value; });
}

/// fill(row, set) calls set(column, value) for each of the row's entries.
template <class Fill>
Owned<Mat> sparseMatrix(PetscInt rows, PetscInt columns, PetscInt perRow, Fill&& fill) {
  Owned<Mat> matrix;
  A2GD_CALL(MatCreateSeqAIJ(PETSC_COMM_SELF, rows, columns, perRow, nullptr, matrix.out()));
  for (PetscInt row = 0; row < rows; ++row) {
    fill(row, [&](PetscInt column, double value) {
      A2GD_CALL(MatSetValue(matrix, row, column, value, ADD_VALUES));
    });
  }
  A2GD_CALL(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  return matrix;
}

/// Rows 2i and 2i + 1 join point i to its right and lower neighbours, and are empty at the edge.
Owned<Mat> gridEdges(PetscInt side, double own = -1, double neighbour = 1) {
  return sparseMatrix(2 * side * side, side * side, 2, [=](PetscInt row, auto set) {
    const PetscInt i = row / 2;
    if ((row % 2 ? i / side : i % side) + 1 == side) return;
    set(i, own);
    set(i + (row % 2 ? side : 1), neighbour);
  });
}

double centreOf(PetscInt cell, PetscInt side) {
  return (static_cast<double>(cell) + 0.5) / static_cast<double>(side);
}

/// Ellipses of random brightness on a dark ground, one of them shaded.
Owned<Vec> phantom(PetscInt side, int seed) {
  return tabulated(side * side, [=](PetscInt i) {
    const double u = centreOf(i % side, side), v = centreOf(i / side, side);
    double brightness = 0;
    for (int k = 0; k < 12; ++k) {
      RandomStream random(seed, k);
      const double du = u - random.uniform(), dv = v - random.uniform();
      const double width = 0.03 + 0.25 * random.uniform(), height = 0.03 + 0.25 * random.uniform();
      if (std::hypot(du / width, dv / height) < 1) brightness = k == 0 ? u : random.uniform();
    }
    return brightness;
  });
}

Owned<Mat> gaussianBlur(PetscInt side) {
  constexpr PetscInt kReach = 4;
  constexpr double kWidth = 1.6;
  const auto tap = [](PetscInt k) {
    return std::exp(-0.5 * std::pow(static_cast<double>(k) / kWidth, 2));
  };
  double total = 0;
  for (PetscInt k = -kReach; k <= kReach; ++k) total += tap(k);
  const auto along = [&](PetscInt stride) {
    return sparseMatrix(side * side, side * side, 2 * kReach + 1, [&](PetscInt i, auto set) {
      const PetscInt at = i / stride % side;
      for (PetscInt k = -kReach; k <= kReach; ++k)
        set(i + stride * (PetscClipInterval(at + k, 0, side - 1) - at), tap(k) / total);
    });
  };
  const Owned<Mat> across = along(1), down = along(side);
  const std::array<Mat, 2> factors{across, down};
  Owned<Mat> blur;
  A2GD_CALL(MatCreateComposite(PETSC_COMM_SELF, 2, factors.data(), blur.out()));
  A2GD_CALL(MatCompositeSetType(blur, MAT_COMPOSITE_MULTIPLICATIVE));
  return blur;
}

/// Fits matrix x to matrix * truth plus noise, from x = 0.
TermCase leastSquares(Owned<Mat> matrix, Vec truth, double noise, int seed) {
  TermCase problem;
  PetscInt rows = 0;
  A2GD_CALL(MatGetSize(matrix, &rows, nullptr));
  problem.data =
      tabulated(rows, [=](PetscInt i) { return noise * RandomStream(seed + 1000, i).normal(); });
  const auto misfit = std::make_shared<Owned<Vec>>(duplicate(problem.data));
  A2GD_CALL(MatMult(matrix, truth, *misfit));
  A2GD_CALL(VecAXPY(problem.data, 1, *misfit));
  problem.smooth = [a = matrix.get(), b = problem.data.get(), misfit](Vec x, Vec gradient) {
    A2GD_CALL(MatMult(a, x, *misfit));
    A2GD_CALL(VecAXPY(*misfit, -1, b));
    A2GD_CALL(MatMultTranspose(a, *misfit, gradient));
    return dot(misfit->get(), misfit->get()) / 2;
  };
  problem.start = constantVec(localSize(truth), 0);
  const Owned<Vec> probe =
      tabulated(localSize(truth), [](PetscInt i) { return RandomStream(0, i).uniform(); });
  for (int k = 0; k < 100; ++k) {
    A2GD_CALL(MatMult(matrix, probe, *misfit));
    A2GD_CALL(MatMultTranspose(matrix, *misfit, probe));
    A2GD_CALL(VecNormalize(probe, &problem.lipschitz));
  }
  problem.matrix = std::move(matrix);
  return problem;
}

/// Twice as many features as rows, in groups of 5, of which a tenth matter.
TermCase groupedRegression(PetscInt groups, double correlation, int seed) {
  const PetscInt columns = 5 * groups;
  Owned<Mat> design = sparseMatrix(columns / 2, columns, columns, [=](PetscInt row, auto set) {
    RandomStream random(seed, row);
    double feature = random.normal();
    for (PetscInt j = 0; j < columns; ++j) {
      set(j, feature = correlation * feature +
                       std::sqrt(1 - correlation * correlation) * random.normal());
    }
  });
  const Owned<Vec> truth = tabulated(
      columns, [=](PetscInt j) { return j / 5 % 10 ? 0 : RandomStream(seed + 2000, j).normal(); });
  TermCase problem = leastSquares(std::move(design), truth, 1, seed);
  problem.groupSize = 5;
  problem.lambda = std::sqrt(static_cast<double>(columns));
  return problem;
}

TermCase restoration(PetscInt side, bool isBlurred, bool isIsotropic, int seed) {
  const PetscInt size = side * side;
  Owned<Mat> camera = isBlurred
                          ? gaussianBlur(side)
                          : sparseMatrix(size, size, 1, [](PetscInt i, auto set) { set(i, 1); });
  TermCase problem =
      leastSquares(std::move(camera), phantom(side, seed), isBlurred ? 0.02 : 0.1, seed);
  if (isBlurred) problem.lower = 0;
  A2GD_CALL(VecCopy(problem.data, problem.start));
  for (double& entry : WriteArray(problem.start)) entry = std::max(entry, problem.lower);
  problem.differences = gridEdges(side);
  problem.groupSize = isIsotropic ? 2 : 1;
  problem.lambda = isBlurred ? 0.005 : 0.1;
  return problem;
}

TermCase withVolume(PetscInt size, double lower, double share) {
  TermCase problem;
  problem.start = constantVec(size, share);
  problem.lower = lower;
  problem.upper = 1;
  problem.volume = share * static_cast<double>(size);
  return problem;
}

/// A loaded membrane between two plates, over a given volume.
TermCase membrane(PetscInt side, int seed) {
  TermCase problem = withVolume(side * side, 0, 0.3);
  const Owned<Mat> edges = gridEdges(side);
  const auto stiffness = std::make_shared<Owned<Mat>>();
  A2GD_CALL(MatTransposeMatMult(edges, edges, MAT_INITIAL_MATRIX, PETSC_DEFAULT, stiffness->out()));
  const auto load = std::make_shared<Owned<Vec>>(phantom(side, seed));
  A2GD_CALL(VecScale(*load, 100 / static_cast<double>(side * side)));
  problem.smooth = [stiffness, load](Vec x, Vec gradient) {
    A2GD_CALL(MatMult(*stiffness, x, gradient));
    const double energy = dot(x, gradient) / 2 - dot(x, load->get());
    A2GD_CALL(VecAXPY(gradient, -1, *load));
    return energy;
  };
  problem.lipschitz = 8;
  return problem;
}

/// The mean temperature of a heated sheet of thickness x, which is cooled along part of one side.
class HeatSink {
 public:
  HeatSink(PetscInt side, int seed)
      : edges_(gridEdges(side)),
        means_(gridEdges(side, 0.5, 0.5)),
        heat_(phantom(side, seed)),
        temperature_(duplicate(heat_)),
        cooling_(tabulated(side * side,
                           [side](PetscInt i) {
                             return i < side && std::abs(centreOf(i, side) - 0.5) < 0.1 ? 10.0 : 0;
                           })),
        onEdges_(constantVec(2 * side * side, 0)) {
    A2GD_CALL(VecShift(heat_, 0.1));
    A2GD_CALL(VecScale(heat_, 1 / static_cast<double>(side)));
  }

  double evaluate(Vec x, Vec gradient) {
    Owned<Mat> flux, conduction;
    A2GD_CALL(MatMult(means_, x, onEdges_));
    A2GD_CALL(MatDuplicate(edges_, MAT_COPY_VALUES, flux.out()));
    A2GD_CALL(MatDiagonalScale(flux, onEdges_, nullptr));
    A2GD_CALL(
        MatTransposeMatMult(edges_, flux, MAT_INITIAL_MATRIX, PETSC_DEFAULT, conduction.out()));
    A2GD_CALL(MatDiagonalSet(conduction, cooling_, ADD_VALUES));
    Owned<PC> factor;
    A2GD_CALL(PCCreate(PETSC_COMM_SELF, factor.out()));
    A2GD_CALL(PCSetType(factor, PCLU));
    A2GD_CALL(PCSetOperators(factor, conduction, conduction));
    A2GD_CALL(PCApply(factor, heat_, temperature_));
    A2GD_CALL(MatMult(edges_, temperature_, onEdges_));
    for (double& difference : WriteArray(onEdges_)) difference *= -difference;
    A2GD_CALL(MatMultTranspose(means_, onEdges_, gradient));
    return dot(heat_.get(), temperature_.get());
  }

 private:
  Owned<Mat> edges_, means_;
  Owned<Vec> heat_, temperature_, cooling_, onEdges_;
};

}  // namespace

TermCase makeTermCase(const std::string& name, PetscInt size, int seed) {
  if (name == "groups") return groupedRegression(size, 0, seed);
  if (name == "correlated_groups") return groupedRegression(size, 0.9, seed);
  if (name == "denoise") return restoration(size, false, true, seed);
  if (name == "denoise_anisotropic") return restoration(size, false, false, seed);
  if (name == "deblur") return restoration(size, true, true, seed);
  if (name == "deblur_anisotropic") return restoration(size, true, false, seed);
  if (name == "membrane") return membrane(size, seed);
  if (name != "heat_sink") throw Error("there is no -case " + name);
  TermCase problem = withVolume(size * size, 0.01, 0.3);
  problem.smooth = [sink = std::make_shared<HeatSink>(size, seed)](Vec x, Vec gradient) {
    return sink->evaluate(x, gradient);
  };
  return problem;
}

}  // namespace a2gd
