#include "tao/outer_solver.hpp"

#include <string_view>

#include "support/owned.hpp"

namespace a2gd {
namespace {

// PETSc has no getter. almm gives its subsolver a prefix, and as the context of the objective its
// own data, which starts with the subsolver and itself.
Tao almmOf(Tao tao) {
  constexpr std::string_view kPrefix = "tao_almm_subsolver_";
  const char* prefix = nullptr;
  A2GD_CALL(TaoGetOptionsPrefix(tao, &prefix));
  if (!prefix || std::string_view(prefix).find(kPrefix) == std::string_view::npos) return nullptr;
  void* context = nullptr;
  A2GD_CALL(TaoGetObjectiveAndGradient(tao, nullptr, nullptr, &context));
  const Tao* pair = static_cast<const Tao*>(context);
  return pair && pair[0] == tao && hasType(pair[1], TAOALMM) ? pair[1] : nullptr;
}

}  // namespace

Tao outerSolverOf(Tao tao) {
  PetscObject admm = nullptr;
  A2GD_CALL(PetscObjectQuery(asObject(tao), "TaoGetADMMParentTao_ADMM", &admm));
  return admm ? reinterpret_cast<Tao>(admm) : almmOf(tao);
}

}  // namespace a2gd
