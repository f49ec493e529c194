// The TaoTerms that PETSc has since 3.25. Before that, no Tao has any.
#pragma once

#include <vector>

#include "support/owned.hpp"

#define A2GD_HAS_TAO_TERMS PETSC_VERSION_GE(3, 25, 0)

namespace a2gd::compat {

/// scale * term(map x; parameters), a part of the Tao's objective. The Tao owns the objects.
struct Summand {
  enum class Kind { callbacks, exactL1, other };
  /// The bits of TaoTermMask.
  enum Mask { kNothing = 0, kValueAndGradient = 3, kHessian = 4, kEverything = 7 };

  Kind kind = Kind::other;
  PetscInt index = -1;  ///< in the Tao's sum of terms; negative if it is the only term
  PetscObject term = nullptr;
  PetscReal scale = 1;
  Mat map = nullptr;
  Vec parameters = nullptr;
  int mask = kNothing;
};

#if A2GD_HAS_TAO_TERMS

inline TaoTerm objectiveTermOf(Tao tao) {
  TaoTerm term = nullptr;
  A2GD_CALL(TaoGetTerm(tao, nullptr, &term, nullptr, nullptr));
  return term;
}

inline void describe(TaoTerm term, Summand& summand) {
  summand.term = asObject(term);
  if (hasType(term, TAOTERMCALLBACKS)) summand.kind = Summand::Kind::callbacks;
  if (!hasType(term, TAOTERML1)) return;
  PetscReal smoothing = 0;
  A2GD_CALL(TaoTermL1GetEpsilon(term, &smoothing));
  if (smoothing == 0) summand.kind = Summand::Kind::exactL1;
}

/// None unless TaoAddTerm() was called.
inline std::vector<Summand> summandsOf(Tao tao) {
  Summand all;
  TaoTerm sum = nullptr;
  A2GD_CALL(TaoGetTerm(tao, &all.scale, &sum, &all.parameters, &all.map));
  describe(sum, all);
  if (all.kind == Summand::Kind::callbacks) return {};
  if (!hasType(sum, TAOTERMSUM)) return {all};
  PetscInt count = 0;
  A2GD_CALL(TaoTermSumGetNumberTerms(sum, &count));
  std::vector<Summand> summands(count);
  for (PetscInt i = 0; i < count; ++i) {
    Summand& summand = summands[i];
    TaoTerm term = nullptr;
    TaoTermMask mask = TAOTERM_MASK_NONE;
    A2GD_CALL(TaoTermSumGetTerm(sum, i, nullptr, &summand.scale, &term, &summand.map));
    A2GD_CALL(TaoTermSumGetTermMask(sum, i, &mask));
    if (all.parameters)
      A2GD_CALL(VecNestGetTaoTermSumParameters(all.parameters, i, &summand.parameters));
    summand.index = i;
    summand.mask = mask;
    describe(term, summand);
  }
  return summands;
}

/// A template, since only the caller sees the private struct.
template <class PrivateTao>
PetscErrorCode setMask(PrivateTao tao, const Summand& summand, int bits) {
  const auto mask = static_cast<TaoTermMask>(bits);
  if (summand.index >= 0)
    return TaoTermSumSetTermMask(tao->objective_term.term, summand.index, mask);
  tao->objective_term.mask = mask;
  return PETSC_SUCCESS;
}

/// The matrix for preconditioning the term's own Hessian at `mapped`; null if it has none.
inline Owned<Mat> computeHessianOf(Tao tao, const Summand& summand, Vec mapped) {
  const auto term = reinterpret_cast<TaoTerm>(summand.term);
  PetscBool isDefined = PETSC_FALSE;
  A2GD_CALL(TaoTermIsHessianDefined(term, &isDefined));
  if (!isDefined) return {};
  Owned<Mat> hessian, preconditioner;
  if (summand.kind == Summand::Kind::callbacks) {
    Mat given = nullptr, givenPreconditioner = nullptr;
    A2GD_CALL(TaoTermSumGetTermHessianMatrices(objectiveTermOf(tao), summand.index, nullptr,
                                               nullptr, &given, &givenPreconditioner));
    if (!given) return {};
    hessian = Owned<Mat>::share(given);
    preconditioner = Owned<Mat>::share(givenPreconditioner ? givenPreconditioner : given);
  } else {
    A2GD_CALL(TaoTermCreateHessianMatrices(term, hessian.out(), preconditioner.out()));
  }
  A2GD_CALL(TaoTermComputeHessian(term, mapped, summand.parameters, hessian, preconditioner));
  return preconditioner;
}

#else

inline std::vector<Summand> summandsOf(Tao) { return {}; }
inline PetscErrorCode setMask(Tao, const Summand&, int) { return PETSC_SUCCESS; }
inline Owned<Mat> computeHessianOf(Tao, const Summand&, Vec) { return {}; }

#endif

}  // namespace a2gd::compat
