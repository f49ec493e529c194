#include "problems/logistic/logistic_hessian.hpp"

#include <numeric>

#include "problems/logistic/logistic_loss.hpp"
#include "support/collective.hpp"
#include "support/simd.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// Keeps a metric definite when lambda is 0 and all rows of a feature are far from the boundary.
constexpr double kLeastRowCurvature = 1e-14;

/// Keeps the Gram matrix definite, despite rounding, when columns are dependent.
constexpr double kGramDiagonalNudge = 1e-11;

/// A column so small that its squares underflow has no scale of its own.
double positiveOrOne(double diagonal) { return diagonal > 1e-290 ? diagonal : 1; }

template <class Body>
PetscErrorCode withHessianOf(Mat shell, Body body) {
  return guard(commOf(shell), __func__, [&] {
    LogisticHessian* hessian = nullptr;
    A2GD_CALL(MatShellGetContext(shell, static_cast<void*>(&hessian)));
    body(*hessian);
  });
}

}  // namespace

LogisticHessian::LogisticHessian(DesignMatrix& design, double lambda, Form form)
    : design_(design), lambda_(lambda), form_(form) {
  if (form == Form::Gram) {
    createGram();
  } else {
    createOperator();
  }
  A2GD_CALL(MatSetOption(matrix_, MAT_SYMMETRIC, PETSC_TRUE));
  A2GD_CALL(MatSetOption(matrix_, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
}

void LogisticHessian::createOperator() {
  const PetscInt owned = design_.layout().ownedUnknowns();
  const PetscInt order = design_.layout().unknowns();
  A2GD_CALL(MatCreateShell(design_.comm(), owned, owned, order, order, this, matrix_.out()));
  const auto product = [](Mat shell, Vec in, Vec out) {
    return withHessianOf(shell, [&](LogisticHessian& self) { self.multiply(in, out); });
  };
  const auto diagonal = [](Mat shell, Vec out) {
    return withHessianOf(shell, [&](LogisticHessian& self) { self.getDiagonal(out); });
  };
  A2GD_CALL(compat::setShellOperation(matrix_, MATOP_MULT, +product));
  A2GD_CALL(compat::setShellOperation(matrix_, MATOP_MULT_TRANSPOSE, +product));
  A2GD_CALL(compat::setShellOperation(matrix_, MATOP_GET_DIAGONAL, +diagonal));
}

void LogisticHessian::createGram() {
  const PetscInt owned = design_.layout().ownedUnknowns();
  const PetscInt order = design_.layout().unknowns();
  A2GD_CALL(MatCreateAIJ(design_.comm(), owned, owned, order, order, owned, nullptr, 0, nullptr,
                         matrix_.out()));
  A2GD_CALL(MatSetOption(matrix_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  assembleGram();  // of no rows yet, which fixes the pattern
}

void LogisticHessian::update(Vec x) {
  diagonal_.reset();
  reserveLarge(curvatures_, design_.blocks());
  curvatures_.resize(design_.blocks());
  design_.layout().transform(x, nullptr, [&](const double* point, double*) {
    for (std::int64_t block = 0; block < design_.blocks(); ++block) {
      BlockValues& weights = curvatures_[block];
      design_.multiply(block, point, weights);
      vectorized([&] {
        const BlockValues signs = design_.signs(block);
#pragma omp simd
        for (int i = 0; i < kBlockRows; ++i) {
          weights[i] = signs[i] * signs[i] * (logisticCurvature(weights[i]) + kLeastRowCurvature);
        }
      });
    }
    return 0.0;
  });
  if (form_ == Form::Gram) {
    assembleGram();
  } else {
    // Assembly tells preconditioners of the change, and undoes any shift that a solver added.
    A2GD_CALL(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    A2GD_CALL(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
  }
}

void LogisticHessian::assembleGram() {
  const PetscInt order = design_.layout().unknowns();
  std::vector<double> gram(static_cast<std::size_t>(order) * order);
  for (std::size_t block = 0; block < curvatures_.size(); ++block) {
    design_.addGram(static_cast<std::int64_t>(block), curvatures_[block], gram.data());
  }
  const bool isRoot = rankOf(design_.comm()) == 0;
  checkMpi(MPI_Reduce(isRoot ? MPI_IN_PLACE : gram.data(), gram.data(),
                      static_cast<int>(gram.size()), MPI_DOUBLE, MPI_SUM, 0, design_.comm()));
  if (isRoot) {
    for (PetscInt i = 0; i < order; ++i) {
      for (PetscInt j = 0; j < i; ++j) gram[j * order + i] = gram[i * order + j];
      double& diagonal = gram[i * order + i];
      if (i < design_.layout().columns()) diagonal += lambda_;
      diagonal = positiveOrOne(diagonal * (1 + kGramDiagonalNudge));
    }
    std::vector<PetscInt> all(order);
    std::iota(all.begin(), all.end(), 0);
    A2GD_CALL(
        MatSetValues(matrix_, order, all.data(), order, all.data(), gram.data(), INSERT_VALUES));
  }
  A2GD_CALL(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
  A2GD_CALL(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
}

BlockValues LogisticHessian::curvatures(std::int64_t block) const {
  if (!curvatures_.empty()) return curvatures_[block];
  // Some of PETSc's solvers look at the matrix before any update, so it starts as that at x = 0.
  BlockValues weights = design_.signs(block);
  for (double& weight : weights) weight *= weight / 4;
  return weights;
}

void LogisticHessian::multiply(Vec direction, Vec product) {
  design_.layout().transform(direction, product, [&](const double* in, double* out) {
    BlockValues along;
    for (std::int64_t block = 0; block < design_.blocks(); ++block) {
      const BlockValues weights = curvatures(block);
      design_.multiply(block, in, along);
      for (int i = 0; i < kBlockRows; ++i) along[i] *= weights[i];
      design_.addRows(block, along, out);
    }
    return 0.0;
  });
  const ReadArray in(direction);
  const WriteArray out(product);
  const auto penalized = static_cast<PetscInt>(design_.layout().ownedFeatures().size());
  for (PetscInt i = 0; i < penalized; ++i) out[i] += lambda_ * in[i];
}

void LogisticHessian::getDiagonal(Vec diagonal) {
  if (!diagonal_) computeDiagonal(diagonal_ = duplicate(diagonal));
  A2GD_CALL(VecCopy(diagonal_, diagonal));
}

void LogisticHessian::computeDiagonal(Vec diagonal) {
  design_.layout().transform(nullptr, diagonal, [&](const double*, double* out) {
    for (std::int64_t block = 0; block < design_.blocks(); ++block) {
      design_.addSquares(block, curvatures(block), out);
    }
    return 0.0;
  });
  const WriteArray out(diagonal);
  const auto penalized = static_cast<PetscInt>(design_.layout().ownedFeatures().size());
  for (PetscInt i = 0; i < penalized; ++i) out[i] = positiveOrOne(out[i] + lambda_);
}

}  // namespace a2gd
