// Registers the library's Tao types, for linked programs and for -dll_append.
#include <a2gd/a2gd.h>

#include "search/a2gd_method.hpp"
#include "search/baselines/baselines.hpp"
#include "tao/petsc_match.hpp"
#include "tao/solver.hpp"

namespace a2gd {
namespace {

template <std::unique_ptr<Method> (*Make)(Tao)>
PetscErrorCode createType(Tao tao) {
  return guard(commOf(tao), __func__, [tao] { Solver::install(tao, Make(tao)); });
}

std::unique_ptr<Method> makeA2gd(Tao tao) { return std::make_unique<A2gdMethod>(tao); }

/// A later PETSc, or the application, may have a type of the same name. Theirs stays.
void registerIfFree(const char* name, PetscErrorCode (*create)(Tao)) {
  PetscErrorCode (*existing)(Tao) = nullptr;
  A2GD_CALL(PetscFunctionListFind(TaoList, name, &existing));
  if (!existing) A2GD_CALL(TaoRegister(name, create));
}

}  // namespace
}  // namespace a2gd

PetscErrorCode TaoA2GDRegister() {
  using namespace a2gd;
  if (const PetscErrorCode mismatch = requireMatchingPetsc()) return mismatch;
  return guard(PETSC_COMM_SELF, __func__, [] {
    A2GD_CALL(TaoRegister(TAOA2GD, createType<makeA2gd>));
    registerIfFree(TAOADGD, createType<makeAdGd>);
    registerIfFree(TAOADPROXGD, createType<makeAdProxGd>);
    registerIfFree(TAONAG, createType<makeNag>);
    registerIfFree(TAOFISTA, createType<makeFista>);
    registerIfFree(TAOAORHB, createType<makeAorHb>);
    registerIfFree(TAOTM, createType<makeTripleMomentum>);
    registerIfFree(TAOACCELEGRAD, createType<makeAcceleGrad>);
    registerIfFree(TAONAGFREE, createType<makeNagFree>);
  });
}

/// PETSc calls this when it loads liba2gd.so for -dll_append.
A2GD_EXTERN PetscErrorCode PetscDLLibraryRegister_a2gd() { return TaoA2GDRegister(); }
