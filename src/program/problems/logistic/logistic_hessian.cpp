#include "problems/logistic/logistic_hessian.hpp"

#include "support/vec_array.hpp"

namespace a2gd {
namespace {

template <class Body>
PetscErrorCode withHessianOf(Mat shell, Body body) {
  return guard(commOf(shell), __func__, [&] {
    LogisticHessian* hessian = nullptr;
    A2GD_CALL(MatShellGetContext(shell, static_cast<void*>(&hessian)));
    body(*hessian);
  });
}

}  // namespace

LogisticHessian::LogisticHessian(DesignMatrix& design, const RowLoss& loss, Ridge ridge, Form form)
    : design_(design), loss_(loss), ridge_(ridge), form_(form) {
  if (form == Form::Operator) {
    createOperator();
  } else {
    gram_.emplace(design, ridge.lambda, form == Form::Gram);
  }
  A2GD_CALL(MatSetOption(matrix(), MAT_SYMMETRIC, PETSC_TRUE));
  A2GD_CALL(MatSetOption(matrix(), MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
}

void LogisticHessian::createOperator() {
  const FeatureLayout& layout = design_.layout();
  diagonal_ = layout.createVector();
  const PetscInt owned = layout.ownedUnknowns();
  const PetscInt order = layout.unknowns();
  A2GD_CALL(MatCreateShell(layout.vectorComm(), owned, owned, order, order, this, shell_.out()));
  const auto product = [](Mat shell, Vec in, Vec out) {
    return withHessianOf(shell, [&](LogisticHessian& self) { self.multiply(in, out); });
  };
  const auto diagonal = [](Mat shell, Vec out) {
    return withHessianOf(shell, [&](LogisticHessian& self) { self.getDiagonal(out); });
  };
  // PETSc's own would work out the layout anew, in two collectives.
  const auto vectors = [](Mat shell, Vec* right, Vec* left) {
    return withHessianOf(shell, [&](LogisticHessian& self) {
      if (right) A2GD_CALL(VecDuplicate(self.diagonal_, right));
      if (left) A2GD_CALL(VecDuplicate(self.diagonal_, left));
    });
  };
  A2GD_CALL(compat::setShellOperation(shell_, MATOP_CREATE_VECS, +vectors));
  A2GD_CALL(compat::setShellOperation(shell_, MATOP_MULT, +product));
  A2GD_CALL(compat::setShellOperation(shell_, MATOP_MULT_TRANSPOSE, +product));
  A2GD_CALL(compat::setShellOperation(shell_, MATOP_GET_DIAGONAL, +diagonal));
}

void LogisticHessian::linearize(Vec x) {
  hasMoments_ = false;
  reserveLarge(rowHessians_, design_.blocks() * width());
  rowHessians_.resize(design_.blocks() * width());
  design_.layout().transform(x, nullptr, [&](const double* point, double*) {
    for (std::int64_t block = 0; block < design_.blocks(); ++block) {
      design_.multiply(block, point, &rowHessians_[block * width()]);
      loss_.linearize(design_.classes(block), &rowHessians_[block * width()]);
    }
    return 0.0;
  });
}

void LogisticHessian::update(Vec x) {
  // Most solves start at 0, where the operator is already.
  if (gram_ || !rowHessians_.empty() || norm2(x) != 0) linearize(x);
  if (gram_) {
    gram_->assemble([this](std::int64_t block, int k, int l) {
      return loss_.curvature(rowHessians(block), k, l);
    });
  } else {
    // Assembly tells preconditioners of the change, and undoes any shift that a solver added.
    A2GD_CALL(MatAssemblyBegin(shell_, MAT_FINAL_ASSEMBLY));
    A2GD_CALL(MatAssemblyEnd(shell_, MAT_FINAL_ASSEMBLY));
  }
}

const BlockValues* LogisticHessian::rowHessians(std::int64_t block) {
  if (!rowHessians_.empty()) return &rowHessians_[block * width()];
  atZero_.assign(width(), {});
  loss_.linearize(design_.classes(block), atZero_.data());
  return atZero_.data();
}

void LogisticHessian::multiply(Vec direction, Vec product) {
  ridge_.evaluate(design_.layout(), direction, product);
  design_.layout().transform(direction, product, [&](const double* in, double* out) {
    std::vector<BlockValues> along(width());
    for (std::int64_t block = 0; block < design_.blocks(); ++block) {
      design_.multiply(block, in, along.data());
      loss_.applyHessian(rowHessians(block), along.data());
      design_.addRows(block, along.data(), out);
    }
    return 0.0;
  });
}

void LogisticHessian::getDiagonal(Vec diagonal) {
  findMoments();
  A2GD_CALL(VecCopy(diagonal_, diagonal));
}

void LogisticHessian::keepMeans() {
  means_ = duplicate(diagonal_);
  hasMoments_ = false;
}

Vec LogisticHessian::scaledMeans() {
  findMoments();
  return means_;
}

double LogisticHessian::totalCurvatureAtZero() const {
  const double probability = 1.0 / std::max(width(), 2);
  return probability * (1 - probability) * static_cast<double>(design_.totalRows());
}

void LogisticHessian::findMoments() {
  if (std::exchange(hasMoments_, true)) return;
  std::vector<Vec> sums{diagonal_};
  if (means_) sums.push_back(means_);
  for (Vec sum : sums) A2GD_CALL(VecSet(sum, 0));
  std::vector<double> totals(means_ && !rowHessians_.empty() ? width() : 0);
  design_.layout().accumulate(sums, totals, [&](const std::vector<double*>& outs) {
    std::vector<BlockValues> weights(width());
    for (std::int64_t block = 0; block < design_.blocks(); ++block) {
      const BlockValues* hessians = rowHessians(block);
      for (int k = 0; k < width(); ++k) weights[k] = loss_.curvature(hessians, k, k);
      design_.addSquares(block, weights.data(), outs[0]);
      if (means_) design_.addRows(block, weights.data(), outs[1]);
      for (std::size_t k = 0; k < totals.size(); ++k) totals[k] += blockTotal(weights[k]);
    }
  });

  const WriteArray diagonal(diagonal_), means(means_);
  const auto penalized = static_cast<PetscInt>(design_.layout().ownedFeatures().size()) * width();
  for (PetscInt i = 0; i < penalized; ++i) diagonal[i] = positiveOrOne(diagonal[i] + ridge_.lambda);
  totals.resize(width(), totalCurvatureAtZero());
  for (double& total : totals) total = 1 / std::sqrt(total);
  for (PetscInt first = 0; first < means.size(); first += width()) {
    for (std::size_t k = 0; k < totals.size(); ++k) means[first + k] *= totals[k];
  }
}

}  // namespace a2gd
