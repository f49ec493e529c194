// The Solver as a Tao type: its methods, options and view. solve_loop.cpp has the solve.
#include "tao/solver.hpp"

#include <petsc/private/taoimpl.h>

#include "search/log_events.hpp"
#include "terms/term_choice.hpp"

namespace a2gd {
namespace {

constexpr const char* kPaperCitation = R"(@misc{xu-chen-a2gd,
  title  = {Adaptive Accelerated Gradient Descent Methods for Convex Optimization},
  author = {Zeyi Xu and Long Chen},
  note   = {arXiv:2601.19013},
  year   = {2026}
}
)";

Solver& installedSolver(Tao tao) { return *static_cast<Solver*>(tao->data); }

PetscErrorCode TaoSolve_A2GD(Tao tao) {
  return onTao(tao, __func__, [tao] {
    static PetscBool cited = PETSC_FALSE;
    A2GD_CALL(PetscCitationsRegister(kPaperCitation, &cited));
    installedSolver(tao).solve();
  });
}

PetscErrorCode TaoView_A2GD(Tao tao, PetscViewer viewer) {
  return guard(commOf(tao), __func__, [&] { installedSolver(tao).view(viewer); });
}

PetscErrorCode TaoSetFromOptions_A2GD(Tao tao, compat::OptionItems PetscOptionsObject) {
  PetscFunctionBegin;
  PetscOptionsHeadBegin(PetscOptionsObject, "A2GD options");
  OptionReader options(PetscOptionsObject);
  PetscCall(guard(commOf(tao), __func__, [&] { installedSolver(tao).readOptions(options); }));
  PetscOptionsHeadEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TaoDestroy_A2GD(Tao tao) {
  delete &installedSolver(tao);
  tao->data = nullptr;
  return PETSC_SUCCESS;
}

}  // namespace

void Solver::install(Tao tao, std::unique_ptr<Method> method) {
  LoggedEvent::registerAll();
  A2GD_CALL(compat::initializeParameters(tao));
  tao->data = new Solver(tao, std::move(method));
  tao->ops->solve = TaoSolve_A2GD;
  tao->ops->view = TaoView_A2GD;
  tao->ops->setfromoptions = TaoSetFromOptions_A2GD;
  tao->ops->destroy = TaoDestroy_A2GD;
  tao->ops->computedual = nullptr;  // PETSc 3.18 leaves the previous type's in place
}

Solver* Solver::of(Tao tao) {
  return tao->ops->solve == TaoSolve_A2GD ? &installedSolver(tao) : nullptr;
}

void Solver::readOptions(OptionReader& options) {
  if (const auto file = options.text(
          "-tao_a2gd_monitor", "Show L, mu, p, line searches and restarts, in a file if given",
          "TaoA2GDGetStatistics")) {
    A2GD_CALL(PetscViewerASCIIOpen(commOf(tao_), file->empty() ? "stdout" : file->c_str(),
                                   monitorViewer_.out()));
  }
  fused_ =
      options
          .flag("-tao_a2gd_fused", "Fuse the vector passes where the Vec type allows", "", fused_)
          .value_or(fused_);
  TermChoice::of(tao_).readOptions(options);
  method_->readOptions(options);
}

void Solver::printMonitorLine() const {
  const TaoA2GDStatistics& now = statistics_;
  const PetscInt indent = asObject(tao_)->tablevel;
  A2GD_CALL(PetscViewerASCIIAddTab(monitorViewer_, indent));
  A2GD_CALL(PetscViewerASCIIPrintf(
      monitorViewer_,
      "%3" PetscInt_FMT
      " A2GD, f %.9e, residual %.3e, L %.3e, mu %.3e, p %.2e, "
      "line searches %" PetscInt_FMT ", restarts %" PetscInt_FMT "%s\n",
      tao_->niter, tao_->fc, tao_->residual, now.lipschitz, now.convexity, now.perturbation,
      now.line_searches, now.restarts, now.warming_up ? " (warm-up)" : ""));
  A2GD_CALL(PetscViewerASCIISubtractTab(monitorViewer_, indent));
}

void Solver::view(PetscViewer viewer) const {
  if (!hasType(viewer, PETSCVIEWERASCII)) return;
  TermChoice::of(tao_).view(viewer);
  method_->view(viewer);
  const TaoA2GDStatistics& total = statistics_;
  if (total.evaluations == 0) return;
  printLine(viewer, "vector passes: ", search_.isFused() ? "fused" : "plain Vec operations");
  printLine(viewer, "last L=", total.lipschitz, ", mu=", total.convexity, ", R=", total.radius);
  printLine(viewer, "line searches=", total.line_searches, ", rejections=", total.rejections,
            ", restarts=", total.restarts, ", steps outside the guarantee=", total.unguarded_steps);
  if (total.memory_steps + total.memory_failures > 0) {
    printLine(viewer, "memory steps kept=", total.memory_steps,
              ", not kept=", total.memory_failures);
  }
  if (*diagnosis_) printLine(viewer, "gave up: ", diagnosis_);
}

}  // namespace a2gd
