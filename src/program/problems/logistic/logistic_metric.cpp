#include "problems/logistic/logistic_metric.hpp"

#include <a2gd/a2gd.h>

#include <array>

#include "problems/logistic/centered_jacobi.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

/// The Gram matrix is the default while building it costs no more evaluations than this.
constexpr double kAffordableGram = 40;

/// The most entries of an assembled matrix, which each rank may hold and factor.
constexpr double kMostGramEntries = 2.0 * 2048 * 2048;

using HessianForm = LogisticHessian::Form;

/// The order of the dense blocks that are factored.
double blockOrder(const DesignMatrix& design, HessianForm form) {
  const double unknowns = design.layout().unknowns();
  return form == HessianForm::Gram ? unknowns : unknowns / design.width();
}

bool canAssemble(const DesignMatrix& design, HessianForm form) {
  return design.layout().isNarrow() &&
         blockOrder(design, form) * design.layout().unknowns() <= kMostGramEntries;
}

/// The time to build and factor the Gram matrix, in evaluations.
double gramCostInEvaluations(const DesignMatrix& design, HessianForm form) {
  constexpr double kLossCost = 5 * kBlockRows;
  constexpr double kIterationOverhead = 1e5;
  const int width = design.width();
  const auto parts = GramMatrix::partsFor(width, form == HessianForm::Gram && width > 1);
  const double loss = kLossCost * (1 + 0.5 * (width - 1)) * static_cast<double>(design.blocks());
  std::array<double, 2> costs{design.rows().gramCost() * static_cast<double>(parts),
                              design.rows().passCost() + loss};
  allReduceInPlace(design.comm(), costs.data(), 2);
  const double order = blockOrder(design, form);
  const double factoring = design.layout().unknowns() * order * (30 + order / 60);
  return 1 + (costs[0] + factoring) / (costs[1] + kIterationOverhead);
}

/// The type that the user's options will give the PC; empty if they leave it.
std::string requestedPcType(PC pc) {
  const char* prefix = nullptr;
  A2GD_CALL(PCGetOptionsPrefix(pc, &prefix));
  std::array<char, 64> type{};
  A2GD_CALL(PetscOptionsGetString(nullptr, prefix, "-pc_type", type.data(), type.size(), nullptr));
  return type.data();
}

void useCholesky(PC pc) {
  A2GD_CALL(PCSetType(pc, PCCHOLESKY));
#if defined(PETSC_HAVE_SUITESPARSE)
  A2GD_CALL(PCFactorSetMatSolverType(pc, MATSOLVERCHOLMOD));
#endif
}

/// Rank 0 owns the whole matrix, so block Jacobi is an exact solve that needs no messages.
void useCholeskyOnRoot(PC pc, Mat gram) {
  A2GD_CALL(PCSetType(pc, PCBJACOBI));
  A2GD_CALL(PCSetOperators(pc, gram, gram));
  A2GD_CALL(PCSetUp(pc));  // makes the blocks' solvers, and factors nothing yet
  KSP* blocks = nullptr;
  A2GD_CALL(PCBJacobiGetSubKSP(pc, nullptr, nullptr, &blocks));
  PC block = nullptr;
  A2GD_CALL(KSPGetPC(blocks[0], &block));
  if (rankOf(commOf(pc)) == 0) {
    useCholesky(block);
  } else {
    A2GD_CALL(PCSetType(block, PCNONE));
  }
}

/// These default to an incomplete factorisation, which an operator does not have.
void fitNewtonPreconditioner(Tao tao) {
  const bool tron = hasType(tao, TAOTRON);  // its submatrices have no diagonal either
  if (!tron && !hasType(tao, TAONLS) && !hasType(tao, TAONTR) && !hasType(tao, TAONTL)) return;
  KSP ksp = nullptr;
  PC pc = nullptr;
  A2GD_CALL(TaoGetKSP(tao, &ksp));
  A2GD_CALL(KSPGetPC(ksp, &pc));
  A2GD_CALL(PCSetType(pc, tron ? PCNONE : PCJACOBI));
}

}  // namespace

HessianForm chooseHessianForm(Tao tao, const DesignMatrix& design, bool isSmooth) {
  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(tao, &pc));
  if (!pc) return HessianForm::Operator;
  const std::string requested = requestedPcType(pc);
  if (requested == PCNONE || requested == PCJACOBI || requested == PCSHELL)
    return HessianForm::Operator;
  for (const HessianForm form : {HessianForm::Gram, HessianForm::GramByClass}) {
    if (!canAssemble(design, form)) continue;
    if (!requested.empty()) return form;
    if (isSmooth && gramCostInEvaluations(design, form) <= kAffordableGram) return form;
  }
  if (requested.empty()) return HessianForm::Operator;
  throw Error(concat("the metric ", requested,
                     " needs the Gram matrix, which is built for at most ",
                     FeatureLayout::kMostNarrowColumns,
                     " features, or fewer with many classes; use jacobi or none"));
}

void setLogisticMetric(Tao tao, LogisticHessian& hessian, bool isSmooth) {
  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(tao, &pc));
  if (!pc) return fitNewtonPreconditioner(tao);
  const std::string requested = requestedPcType(pc);
  if (hessian.form() == HessianForm::Operator) {
    if (requested.empty() ? isSmooth : requested == PCSHELL) return useCenteredJacobi(pc, hessian);
    A2GD_CALL(PCSetType(pc, PCJACOBI));
  } else if (sizeOf(commOf(tao)) > 1) {
    if (requested.empty() || requested == PCBJACOBI) useCholeskyOnRoot(pc, hessian.matrix());
  } else if (requested.empty() || requested == PCCHOLESKY) {
    useCholesky(pc);
  }
}

}  // namespace a2gd
