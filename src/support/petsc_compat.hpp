// Everything that differs between the supported PETSc releases. Only the *_compat.hpp files test
// the version.
#pragma once

#include <petsctao.h>

#include <array>

#if PETSC_VERSION_LT(3, 18, 0)
#error "a2gd needs PETSc 3.18 or later"
#endif

#if PETSC_VERSION_LT(3, 19, 0)
#define PETSC_SUCCESS 0
#endif

namespace a2gd::compat {

/// The second argument of a type's setfromoptions method.
#if PETSC_VERSION_LT(3, 23, 0)
using OptionItems = PetscOptionItems*;
#else
using OptionItems = PetscOptionItems;
#endif

/// What the destructor of a monitor's context receives: the address of the context.
#if PETSC_VERSION_LT(3, 25, 0)
using ContextAddress = void**;
#else
using ContextAddress = void*;
#endif

inline PetscErrorCode addMonitor(Tao tao, PetscErrorCode (*monitor)(Tao, void*), void* context,
                                 PetscErrorCode (*destroy)(ContextAddress) = nullptr) {
#if PETSC_VERSION_LT(3, 21, 0)
  return TaoSetMonitor(tao, monitor, context, destroy);
#else
  return TaoMonitorSet(tao, monitor, context, destroy);
#endif
}

/// Makes the container delete its pointer, a T, when it is destroyed.
template <class T>
PetscErrorCode setContainerDeleter(PetscContainer container) {
#if PETSC_VERSION_LT(3, 23, 0)
  return PetscContainerSetUserDestroy(container, [](void* pointer) -> PetscErrorCode {
    delete static_cast<T*>(pointer);
    return PETSC_SUCCESS;
  });
#else
  return PetscContainerSetCtxDestroy(container, [](ContextAddress address) -> PetscErrorCode {
    delete static_cast<T*>(*static_cast<void**>(address));
    return PETSC_SUCCESS;
  });
#endif
}

/// Since 3.25 the counts live in the objective's TaoTerm, and TaoSolve() leaves them as they are,
/// which would make -tao_max_funcs a limit on all solves together. A template, since only the
/// caller sees the private struct.
template <class PrivateTao>
void resetEvaluationCounts([[maybe_unused]] PrivateTao tao) {
#if PETSC_VERSION_GE(3, 25, 0)
  auto* term = tao->objective_term.term;
  term->nobj = term->ngrad = term->nobjgrad = 0;
#endif
}

/// Whether the objective is more than the Tao's own callbacks.
template <class PrivateTao>
bool hasAddedTerms([[maybe_unused]] PrivateTao tao) {
#if PETSC_VERSION_GE(3, 25, 0)
  const auto& objective = tao->objective_term;
  return objective.term != tao->callbacks || objective.scale != 1 || objective.map;
#else
  return false;
#endif
}

/// Whether the headers are those of a release, rather than of the branch that follows it.
constexpr bool kIsRelease = PETSC_VERSION_RELEASE == 1;

/// MatShellSetOperation(), whose type of function pointer depends on the release.
template <class Function>
PetscErrorCode setShellOperation(Mat shell, MatOperation operation, Function* function) {
  const auto erased = reinterpret_cast<void (*)()>(function);
#if PETSC_VERSION_LT(3, 24, 0)
  return MatShellSetOperation(shell, operation, erased);
#else
  return MatShellSetOperation(shell, operation, reinterpret_cast<PetscErrorCodeFn*>(erased));
#endif
}

/// Restores the limits and tolerances that the application has not set, which would otherwise be
/// those of the Tao's previous type.
template <class PrivateTao>
PetscErrorCode initializeParameters(PrivateTao tao) {
#if PETSC_VERSION_GE(3, 22, 0)
  PetscCall(TaoParametersInitialize(tao));
  // PETSc takes a value that equals its default for unset. No application sets these.
  constexpr PetscReal kDefault = 1e-8 * (1 + PETSC_MACHINE_EPSILON);
  if (tao->gatol == tao->default_gatol) tao->gatol = tao->default_gatol = kDefault;
  if (tao->grtol == tao->default_grtol) tao->grtol = tao->default_grtol = kDefault;
  return PETSC_SUCCESS;
#else
  if (!tao->max_it_changed) tao->max_it = 10000;
  if (!tao->max_funcs_changed) tao->max_funcs = -1;
  if (!tao->gatol_changed) tao->gatol = 1e-8;
  if (!tao->grtol_changed) tao->grtol = 1e-8;
  if (!tao->gttol_changed) tao->gttol = 0;
  if (!tao->steptol_changed) tao->steptol = 0;
  if (!tao->fmin_changed) tao->fmin = PETSC_NINFINITY;
  return PETSC_SUCCESS;
#endif
}

/// Whether the application has set the absolute and the relative tolerance on the gradient.
template <class PrivateTao>
std::array<bool, 2> tolerancesSet(PrivateTao tao) {
#if PETSC_VERSION_GE(3, 22, 0)
  return {tao->gatol != tao->default_gatol, tao->grtol != tao->default_grtol};
#else
  return {tao->gatol_changed == PETSC_TRUE, tao->grtol_changed == PETSC_TRUE};
#endif
}

}  // namespace a2gd::compat
