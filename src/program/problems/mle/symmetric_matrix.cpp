#include "problems/mle/symmetric_matrix.hpp"

#include <petscblaslapack.h>

#include <algorithm>
#include <cmath>

#include "support/error.hpp"

// Divide and conquer, several times quicker than the syev that PETSc declares.
extern "C" void PETSCBLAS(syevd, SYEVD)(const char* job, const char* triangle,
                                        const PetscBLASInt* order, PetscScalar* matrix,
                                        const PetscBLASInt* stride, PetscReal* eigenvalues,
                                        PetscScalar* work, const PetscBLASInt* workSize,
                                        PetscBLASInt* integerWork,
                                        const PetscBLASInt* integerWorkSize, PetscBLASInt* info);

namespace a2gd {

SymmetricMatrix::SymmetricMatrix(PetscInt order) : order_(order) {
  if (order > kLargestOrder) {
    throw Error(concat(order, " variables are past the limit of ", kLargestOrder));
  }
  values_.resize(static_cast<std::size_t>(order) * order);
}

void SymmetricMatrix::pack(PetscScalar* packed) const {
  for (PetscInt j = 0; j < order_; ++j) {
    *packed++ = (*this)(j, j);
    for (PetscInt i = j + 1; i < order_; ++i) *packed++ = M_SQRT2 * (*this)(i, j);
  }
}

void SymmetricMatrix::unpack(const PetscScalar* packed) {
  for (PetscInt j = 0; j < order_; ++j) {
    (*this)(j, j) = *packed++;
    for (PetscInt i = j + 1; i < order_; ++i) (*this)(i, j) = M_SQRT1_2 * *packed++;
  }
}

void SymmetricMatrix::mirror() {
  for (PetscInt j = 0; j < order_; ++j) {
    for (PetscInt i = j + 1; i < order_; ++i) (*this)(j, i) = (*this)(i, j);
  }
}

void SymmetricMatrix::addOuterProducts(PetscReal weight, const PetscScalar* vectors, PetscInt count,
                                       PetscReal keep) {
  if (order_ == 0) return;
  const PetscBLASInt n = order_;
  const PetscBLASInt k = count;
  BLASsyrk_("L", "N", &n, &k, &weight, vectors, &n, &keep, data(), &n);
}

std::optional<PetscReal> SymmetricMatrix::invert() {
  const PetscBLASInt n = order_;
  PetscBLASInt info = 0;
  LAPACKpotrf_("L", &n, data(), &n, &info);
  if (info != 0) return std::nullopt;
  PetscReal logDeterminant = 0;
  for (PetscInt i = 0; i < order_; ++i) logDeterminant += 2 * std::log((*this)(i, i));
  LAPACKpotri_("L", &n, data(), &n, &info);
  if (info != 0 || !std::isfinite(logDeterminant)) return std::nullopt;
  return logDeterminant;
}

// The sizes are syevd's least, with room for its reduction to work in blocks of 64 columns.
Eigendecomposition::Eigendecomposition(PetscInt order)
    : vectors_(order),
      product_(order),
      eigenvalues_(order),
      work_(1 + (6 + 64 + 2 * order) * order),
      integerWork_(3 + 5 * order) {}

bool Eigendecomposition::compute(const PetscScalar* packed) {
  if (vectors_.order() == 0) return true;
  const auto finite = [](PetscScalar value) { return std::isfinite(value); };
  if (!std::all_of(packed, packed + vectors_.packedSize(), finite)) return false;
  vectors_.unpack(packed);
  const PetscBLASInt n = vectors_.order();
  const PetscBLASInt workSize = work_.size();
  const PetscBLASInt integerWorkSize = integerWork_.size();
  PetscBLASInt info = 0;
  PETSCBLAS(syevd, SYEVD)
  ("V", "L", &n, vectors_.data(), &n, eigenvalues_.data(), work_.data(), &workSize,
   integerWork_.data(), &integerWorkSize, &info);
  return info == 0;
}

void Eigendecomposition::compose(const std::vector<PetscReal>& spectrum, PetscScalar* packed) {
  const PetscInt order = vectors_.order();
  for (PetscInt j = 0; j < order; ++j) {
    const PetscReal root = std::sqrt(spectrum[j]);
    for (PetscInt i = 0; i < order; ++i) work_[j * order + i] = root * vectors_(i, j);
  }
  product_.addOuterProducts(1, work_.data(), order, 0);
  product_.pack(packed);
}

}  // namespace a2gd
