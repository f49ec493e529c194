// Dense symmetric matrices on one rank, through LAPACK.
#pragma once

#include <petscsys.h>

#include <optional>
#include <vector>

namespace a2gd {

/// Stored by columns; only the lower triangle has meaning.
class SymmetricMatrix {
 public:
  /// Keeps LAPACK's workspace countable, and a matrix under a gigabyte.
  static constexpr PetscInt kLargestOrder = 10000;

  /// A zero matrix.
  explicit SymmetricMatrix(PetscInt order = 0);

  PetscInt order() const { return order_; }
  PetscScalar& operator()(PetscInt i, PetscInt j) { return values_[j * order_ + i]; }
  PetscScalar operator()(PetscInt i, PetscInt j) const { return values_[j * order_ + i]; }
  PetscScalar* data() { return values_.data(); }

  /// The packed form lists the lower triangle with the entries off the diagonal times sqrt(2), so
  /// that its dot product is the Frobenius product.
  PetscInt packedSize() const { return order_ * (order_ + 1) / 2; }
  void pack(PetscScalar* packed) const;
  void unpack(const PetscScalar* packed);

  /// Copies the lower triangle to the upper.
  void mirror();

  /// Becomes weight * VV' + keep * itself, where V has `count` columns.
  void addOuterProducts(PetscReal weight, const PetscScalar* vectors, PetscInt count,
                        PetscReal keep);

  /// Inverts in place and returns the log determinant from before; nothing, and leaves no useful
  /// content, if the matrix is not positive definite.
  std::optional<PetscReal> invert();

 private:
  PetscInt order_;
  std::vector<PetscScalar> values_;
};

/// A = Q diag(eigenvalues) Q'. Keeps its workspace from one decomposition to the next.
class Eigendecomposition {
 public:
  explicit Eigendecomposition(PetscInt order);

  /// Takes A in packed form. False if it is not finite or LAPACK fails.
  bool compute(const PetscScalar* packed);

  /// In ascending order.
  const std::vector<PetscReal>& eigenvalues() const { return eigenvalues_; }

  /// Stores Q diag(spectrum) Q' in packed form. No entry of `spectrum` is negative.
  void compose(const std::vector<PetscReal>& spectrum, PetscScalar* packed);

 private:
  SymmetricMatrix vectors_;  ///< Q, in full
  SymmetricMatrix product_;
  std::vector<PetscReal> eigenvalues_;
  std::vector<PetscScalar> work_;
  std::vector<PetscBLASInt> integerWork_;
};

}  // namespace a2gd
