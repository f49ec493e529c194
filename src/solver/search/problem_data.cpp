#include "search/problem_data.hpp"

#include <cmath>

#include "support/checks.hpp"
#include "support/composed.hpp"
#include "support/view.hpp"
#include "terms/l12_term.hpp"

namespace a2gd {
namespace {

constexpr std::array<const char*, 5> kProxNames{"none", "l1", "elastic_net", "l12", "user"};

Owned<Vec> loadWeights(const std::string& path, Vec x) {
  Owned<PetscViewer> viewer;
  A2GD_CALL(PetscViewerBinaryOpen(commOf(x), path.c_str(), FILE_MODE_READ, viewer.out()));
  Owned<Vec> weights = duplicate(x);
  A2GD_CALL(VecLoad(weights, viewer));
  return weights;
}

}  // namespace

ProblemData& ProblemData::of(Tao tao) {
  return composedWith<ProblemData>(tao, "a2gd::ProblemData");
}

void ProblemData::setPenalty(TaoA2GDProxType type, double newLambda, double newRidge,
                             Vec newWeights) {
  nonNegative(newRidge, "the ridge of the proximal term");
  lambda = nonNegative(newLambda, "the lambda of the proximal term");
  ridge = newRidge;
  proxType = type;
  weights = Owned<Vec>::share(newWeights);
  weightsFile_.clear();
  certificate = {};
  ++revision;
}

void ProblemData::readOptions(OptionReader& options) {
  const auto type =
      options.choice("-tao_a2gd_prox", "The proximal term g", "TaoA2GDSetL1", kProxNames, proxType);
  const auto newLambda = options.real("-tao_a2gd_prox_lambda", "Factor of the l1 or l1-2 penalty",
                                      "TaoA2GDSetL1", lambda);
  const auto newRidge = options.real("-tao_a2gd_prox_ridge", "Factor of the elastic net's square",
                                     "TaoA2GDSetElasticNet", ridge);
  const auto file = options.text("-tao_a2gd_prox_weights",
                                 "PETSc binary Vec of the penalty's weights", "TaoA2GDSetL1");
  lower =
      options.real("-tao_a2gd_prox_lower", "Lower bound on every entry", "", lower).value_or(lower);
  upper =
      options.real("-tao_a2gd_prox_upper", "Upper bound on every entry", "", upper).value_or(upper);
  if (std::isnan(lower) || std::isnan(upper)) throw Error("a bound given by option is NaN");
  if (lower <= -SeparableTerm::kHugeBound) lower = -kInfinity;
  if (upper >= SeparableTerm::kHugeBound) upper = kInfinity;
  if (!type && !newLambda && !newRidge && !file) return;

  // A factor alone selects the term that it belongs to.
  TaoA2GDProxType chosen = type.value_or(proxType);
  if (!type && chosen == TAO_A2GD_PROX_NONE) chosen = TAO_A2GD_PROX_L1;
  if (!type && newRidge && chosen == TAO_A2GD_PROX_L1) chosen = TAO_A2GD_PROX_ELASTIC_NET;
  const bool isWeighted = chosen == TAO_A2GD_PROX_L1 || chosen == TAO_A2GD_PROX_ELASTIC_NET;
  const bool hasLambda = isWeighted || chosen == TAO_A2GD_PROX_L12;
  if ((newLambda && !hasLambda) || (newRidge && chosen != TAO_A2GD_PROX_ELASTIC_NET) ||
      (file && !isWeighted)) {
    throw Error(concat("the proximal term '", kProxNames.at(chosen), "' takes no ",
                       file && !isWeighted ? "weights"
                       : newRidge          ? "ridge"
                                           : "lambda"));
  }
  if (chosen == TAO_A2GD_PROX_USER && !callbacks.prox) {
    throw Error("-tao_a2gd_prox user needs a call of TaoA2GDSetProx()");
  }
  if (hasLambda && !newLambda && !newRidge && lambda + ridge == 0) {
    throw Error(concat("-tao_a2gd_prox ", kProxNames.at(chosen), " needs -tao_a2gd_prox_lambda"));
  }
  setPenalty(chosen, hasLambda ? newLambda.value_or(lambda) : 0,
             chosen == TAO_A2GD_PROX_ELASTIC_NET ? newRidge.value_or(ridge) : 0,
             isWeighted ? weights.get() : nullptr);
  weightsFile_ = file.value_or("");
}

void ProblemData::view(PetscViewer viewer) const {
  std::string text = concat("proximal term: ", kProxNames.at(proxType));
  if (lambda > 0) text += concat(", lambda=", lambda);
  if (ridge > 0) text += concat(", ridge=", ridge);
  if (weights || !weightsFile_.empty()) text += ", weighted";
  if (lower > -kInfinity || upper < kInfinity) text += concat(", box [", lower, ", ", upper, ']');
  printLine(viewer, text);
}

NonsmoothPart ProblemData::nonsmoothPart(Tao tao, Vec x) const {
  NonsmoothPart part;
  if (proxType == TAO_A2GD_PROX_USER) part.general = std::make_unique<CallbackTerm>(tao, callbacks);
  if (proxType == TAO_A2GD_PROX_L12 && lambda > 0) part.general = std::make_unique<L12Term>(lambda);

  Vec lowerBounds = nullptr;
  Vec upperBounds = nullptr;
  A2GD_CALL(TaoGetVariableBounds(tao, &lowerBounds, &upperBounds));
  SeparableTerm::Data data;
  if (!part.general) {
    data.l1 = lambda;
    data.ridge = ridge;
    data.weights = weightsFile_.empty() ? Owned<Vec>::share(weights) : loadWeights(weightsFile_, x);
  }
  data.lower = lower;
  data.upper = upper;
  data.lowerBounds = Owned<Vec>::share(lowerBounds);
  data.upperBounds = Owned<Vec>::share(upperBounds);
  const bool hasBounds = lowerBounds || upperBounds || lower != -kInfinity || upper != kInfinity;
  if (!hasBounds && data.l1 + data.ridge == 0) return part;

  part.separable = std::make_unique<SeparableTerm>(std::move(data), x);
  if (part.separable->isZero()) part.separable.reset();
  if (part.separable && part.general) {
    throw Error(concat("bounds cannot be combined with the proximal term '",
                       kProxNames.at(proxType), "'; give TaoA2GDSetProx() the prox of their sum"),
                PETSC_ERR_SUP);
  }
  return part;
}

}  // namespace a2gd
