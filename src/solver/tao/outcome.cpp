#include "tao/outcome.hpp"

namespace a2gd {

Outcome outcomeOf(Ending ending) {
  switch (ending) {
    case Ending::evaluationLimit:
      return {TAO_DIVERGED_MAXFCN, ""};
    case Ending::notFiniteAtStart:
      return {TAO_DIVERGED_NAN, "the objective or its gradient is NaN or infinite at the start"};
    case Ending::notFinite:
      return {TAO_DIVERGED_NAN, "the objective or its gradient is NaN or infinite after the step"};
    case Ending::wrongGradient:
      return {TAO_DIVERGED_LS_FAILURE,
              "the objective rises where its gradient says that it falls, however short the step: "
              "check the gradient with -tao_test_gradient"};
    case Ending::noisyGradient:
      return {TAO_DIVERGED_TR_REDUCTION,
              "stalled: the gradient is noisy, and the noise is as large as what is left of it"};
    case Ending::kinks:
      return {TAO_DIVERGED_TR_REDUCTION,
              "stalled: the gradient jumps by as much as its size, so the objective has kinks "
              "here, or is very noisy; a proximal term can take a kink exactly"};
    case Ending::inexactProx:
      return {TAO_DIVERGED_TR_REDUCTION,
              "stalled: the prox is not accurate enough for this tolerance; "
              "TaoA2GDGetProxTolerance() tells it how accurate to be"};
    case Ending::stopRequest:
      return {TAO_DIVERGED_USER, "stopped on request"};
    case Ending::unbounded:
      return {TAO_DIVERGED_USER, "the objective seems to be unbounded below"};
    case Ending::stallAtRounding:
      return {TAO_DIVERGED_TR_REDUCTION,
              "stalled: the steps are as short as the rounding error of x, so either the tolerance "
              "is below what double precision allows, or the objective has a kink here"};
    case Ending::atGradientNoise:
      return {TAO_CONVERGED_STEPTOL, "what is left of the gradient is its own noise"};
    case Ending::atObjectiveNoise:
      return {TAO_CONVERGED_STEPTOL, "what is left to gain is below the noise of the objective"};
    case Ending::atRest:
      return {TAO_CONVERGED_STEPTOL, "x and the objective have come to rest"};
    case Ending::smallObjectiveChange:
      return {TAO_CONVERGED_STEPTOL, "the relative change of the objective is within frtol"};
    case Ending::smallMove:
      return {TAO_CONVERGED_STEPTOL, "the relative change of x is within xrtol"};
    case Ending::stall:
      break;
  }
  return {TAO_DIVERGED_TR_REDUCTION,
          "stalled: neither the objective nor the residual falls any more, and noise is not the "
          "cause, so the objective has a kink here, or is too ill-conditioned without a metric"};
}

}  // namespace a2gd
