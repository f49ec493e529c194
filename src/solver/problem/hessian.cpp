#include "problem/hessian.hpp"

#include "support/float_traps.hpp"
#include "support/mat_kinds.hpp"
#include "support/petsc_term_compat.hpp"

namespace a2gd {
namespace {

using compat::Summand;

/// scale * map' hessian map, as a new matrix.
Owned<Mat> mappedBack(Mat hessian, const Summand& summand) {
  Owned<Mat> result = aijCopyOf(hessian);
  A2GD_CALL(MatSetNullSpace(result, nullptr));  // the other summands need not share it
  if (summand.map) {
    const Owned<Mat> map =
        isDense(summand.map) ? Owned<Mat>::share(summand.map) : asAij(summand.map);
    Owned<Mat> half, whole;
    A2GD_CALL(MatMatMult(result, map, MAT_INITIAL_MATRIX, PETSC_DEFAULT, half.out()));
    A2GD_CALL(MatTransposeMatMult(map, half, MAT_INITIAL_MATRIX, PETSC_DEFAULT, whole.out()));
    result = asAij(whole);
  }
  A2GD_CALL(MatScale(result, summand.scale));
  return result;
}

Owned<Mat> unmappedHessian(Tao tao, const Summand& summand, Vec x) {
  Owned<Vec> mapped = Owned<Vec>::share(x);
  if (summand.map) {
    A2GD_CALL(MatCreateVecs(summand.map, nullptr, mapped.out()));
    A2GD_CALL(MatMult(summand.map, x, mapped));
  }
  Owned<Mat> hessian;
  const auto compute = [&] {
    hessian = compat::computeHessianOf(tao, summand, mapped);
    return PETSC_SUCCESS;
  };
  A2GD_CALL_BACK(compute());
  return hessian;
}

/// Null if there are none, or if one has no Hessian.
Owned<Mat> hessianOfSmoothSummands(Tao tao, Vec x) {
  std::vector<Summand> smooth;
  for (const Summand& summand : compat::summandsOf(tao)) {
    if (summand.kind != Summand::Kind::exactL1 && !(summand.mask & Summand::kHessian))
      smooth.push_back(summand);
  }
  Owned<Mat> total;
  for (const Summand& summand : smooth) {
    Owned<Mat> hessian = unmappedHessian(tao, summand, x);
    // The application's own matrix keeps its type, its null space and its block size.
    if (!hessian || (smooth.size() == 1 && !summand.map && summand.scale == 1)) return hessian;
    Owned<Mat> part = mappedBack(hessian, summand);
    if (total) A2GD_CALL(MatAXPY(part, 1, total, DIFFERENT_NONZERO_PATTERN));
    total = std::move(part);
  }
  return total;
}

}  // namespace

Owned<Mat> hessianAt(Tao tao, Vec x) {
  Mat hessian = nullptr, forPc = nullptr;
  A2GD_CALL(TaoGetHessian(tao, &hessian, &forPc, nullptr, nullptr));
  if (!hessian) return hessianOfSmoothSummands(tao, x);
  if (!forPc) forPc = hessian;
  A2GD_CALL_BACK(TaoComputeHessian(tao, x, hessian, forPc));
  return Owned<Mat>::share(forPc);
}

// PETSc's own differences would ignore the bounds.
bool offersSparseHessian(Tao tao) {
  Mat hessian = nullptr, forPc = nullptr;
  PetscErrorCode (*callback)(Tao, Vec, Mat, Mat, void*) = nullptr;
  A2GD_CALL(TaoGetHessian(tao, &hessian, &forPc, &callback, nullptr));
  return hessian && callback && callback != TaoDefaultComputeHessian &&
         callback != TaoDefaultComputeHessianColor && callback != TaoDefaultComputeHessianMFFD &&
         hasSparseType(forPc ? forPc : hessian);
}

}  // namespace a2gd
