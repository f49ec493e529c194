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

PetscErrorCode TaoSetUp_A2GD(Tao tao) {
  return tao->gradient ? PETSC_SUCCESS : VecDuplicate(tao->solution, &tao->gradient);
}

PetscErrorCode TaoComputeDual_A2GD(Tao tao, Vec lower, Vec upper) {
  return onTao(tao, __func__, [=] { installedSolver(tao).computeBoundMultipliers(lower, upper); });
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
  tao->ops->computedual = nullptr;  // PETSc 3.18 would leave it to the next type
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
  tao->ops->setup = TaoSetUp_A2GD;
  tao->ops->computedual = TaoComputeDual_A2GD;

  // Applications configure the line search whatever the type. It is never applied.
  A2GD_CALL(TaoLineSearchCreate(commOf(tao), &tao->linesearch));
  A2GD_CALL(PetscObjectIncrementTabLevel(asObject(tao->linesearch), asObject(tao), 1));
  A2GD_CALL(PetscObjectSetOptions(asObject(tao->linesearch), asObject(tao)->options));
  A2GD_CALL(TaoLineSearchSetOptionsPrefix(tao->linesearch, asObject(tao)->prefix));
  A2GD_CALL(TaoLineSearchSetType(tao->linesearch, TAOLINESEARCHUNIT));
  A2GD_CALL(TaoLineSearchUseTaoRoutines(tao->linesearch, tao));
}

Solver* Solver::of(Tao tao) {
  return tao->ops->solve == TaoSolve_A2GD ? &installedSolver(tao) : nullptr;
}

// What the bounds take away from the least residual: positive at a lower bound, negative at an
// upper one.
void Solver::computeBoundMultipliers(Vec lower, Vec upper) const {
  if (!loop_.search().iterates().hasPoint())
    throw Error("dual variables need a solve first", PETSC_ERR_ORDER);
  const Point& point = loop_.search().current();
  const TermChoice& choice = TermChoice::of(tao_);
  A2GD_CALL(VecSet(lower, 0));
  A2GD_CALL(VecSet(upper, 0));
  if (!choice.makeBox(point.x).bindsAnything()) return;
  if (!point.residual || !loop_.search().iterates().workspace().hasLeastResidual()) {
    throw Error(concat("the multipliers of bounds are not known with the proximal term '",
                       choice.kind().name, '\''),
                PETSC_ERR_SUP);
  }
  const std::unique_ptr<Term> term = choice.makeTerm(point.x, Box());
  const Owned<Vec> multipliers =
      term ? term->separable()->leastResidual(point.x, point.gradient) : copyOf(point.gradient);
  A2GD_CALL(VecAXPY(multipliers, -1, point.residual));
  Sweep sweep(point.x);
  sweep.forEachPart([&] {
    sweep.map(
        [all = sweep.read(multipliers), l = sweep.write(lower), u = sweep.write(upper)](auto at) {
          at.store(l, larger(at(all), 0));
          at.store(u, smaller(at(all), 0));
        });
  });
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
  tolerances().readOptions(options);
  checkpoint_.readOptions(options);
  method_->readOptions(options);
}

void Solver::printMonitorLine() const {
  if (!monitorViewer_) return;
  const Statistics& now = statistics();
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
  loop_.tolerances().view(viewer);
  checkpoint_.view(viewer);
  printLine(viewer, "the line search below is not applied, but memory steps heed its stepmax");
  const Statistics& total = statistics();
  if (total.evaluations == 0) return;
  printLine(viewer, "vector passes: ",
            loop_.search().trials().isFused() ? "fused" : "plain Vec operations");
  printLine(viewer, "last L=", total.lipschitz, ", mu=", total.convexity, ", R=", total.radius);
  printLine(viewer, "line searches=", total.line_searches, ", rejections=", total.rejections,
            ", restarts=", total.restarts, ", steps outside the guarantee=", total.unguarded_steps);
  printLine(viewer, "steps: ", total.steps.gradient, " gradient, ", total.steps.accelerated,
            " accelerated, ", total.memory_steps, " quasi-Newton");
  if (total.memory_steps + total.memory_failures > 0) {
    printLine(viewer, "pairs=", total.memory, ", memory steps kept=", total.memory_steps,
              ", not kept=", total.memory_failures);
  }
  if (total.metric.origin != TAO_A2GD_ORIGIN_NONE || total.metric.probes > 0) {
    printLine(viewer, "metric found: ", total.metric.describe());
  }
  if (*diagnosis()) printLine(viewer, tao_->reason > 0 ? "ended: " : "gave up: ", diagnosis());
}

}  // namespace a2gd
