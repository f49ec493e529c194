// Fortran's callbacks take every argument by address, and their error code as the last one.
#include <a2gd/a2gd.h>

#include "support/composed.hpp"
#include "support/on_tao.hpp"

namespace a2gd {
namespace {

using FortranProx = void(Tao*, Vec* w, PetscReal* step, Vec* x, void* context, PetscErrorCode*);
using FortranValue = void(Tao*, Vec* x, PetscReal* value, void* context, PetscErrorCode*);
using FortranShare = void(Tao*, Vec* x, PetscReal* share, Vec* gradient, void* context,
                          PetscErrorCode*);

struct FortranTerm {
  FortranProx* prox = nullptr;
  FortranValue* value = nullptr;
  void* context = nullptr;
};

struct FortranObjective {
  FortranShare* share = nullptr;
  void* context = nullptr;
};

PetscErrorCode callProx(Tao tao, Vec w, PetscReal step, Vec x, void* kept) {
  const auto* term = static_cast<FortranTerm*>(kept);
  PetscErrorCode code = PETSC_SUCCESS;
  term->prox(&tao, &w, &step, &x, term->context, &code);
  return code;
}

PetscErrorCode callValue(Tao tao, Vec x, PetscReal* value, void* kept) {
  const auto* term = static_cast<FortranTerm*>(kept);
  PetscErrorCode code = PETSC_SUCCESS;
  term->value(&tao, &x, value, term->context, &code);
  return code;
}

PetscErrorCode callShare(Tao tao, Vec x, PetscReal* share, Vec gradient, void* kept) {
  const auto* objective = static_cast<FortranObjective*>(kept);
  PetscErrorCode code = PETSC_SUCCESS;
  objective->share(&tao, &x, share, &gradient, objective->context, &code);
  return code;
}

}  // namespace

extern "C" PetscErrorCode A2GDFortranSetProx(Tao tao, FortranProx* prox, FortranValue* value,
                                             void* context) {
  return onTao(tao, "TaoA2GDSetProx", [&] {
    auto& kept = composedWith<FortranTerm>(tao, "a2gd::FortranTerm");
    kept = {prox, value, context};
    A2GD_CALL(TaoA2GDSetProx(tao, prox ? callProx : nullptr, value ? callValue : nullptr, &kept));
  });
}

extern "C" PetscErrorCode A2GDFortranSetShare(Tao tao, Vec gradient, FortranShare* share,
                                              void* context) {
  return onTao(tao, "TaoA2GDSetLocalObjectiveAndGradient", [&] {
    auto& kept = composedWith<FortranObjective>(tao, "a2gd::FortranObjective");
    kept = {share, context};
    A2GD_CALL(
        TaoA2GDSetLocalObjectiveAndGradient(tao, gradient, share ? callShare : nullptr, &kept));
  });
}

}  // namespace a2gd
