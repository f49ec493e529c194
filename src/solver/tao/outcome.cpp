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
    case Ending::inexactProx:
      return {TAO_DIVERGED_TR_REDUCTION,
              "stalled: the prox is not accurate enough for this tolerance; "
              "TaoA2GDGetProxTolerance() tells it how accurate to be"};
    case Ending::stopRequest:
      return {TAO_DIVERGED_USER, "stopped on request"};
    case Ending::unbounded:
      return {TAO_DIVERGED_USER, "the objective seems to be unbounded below"};
    case Ending::stall:
      break;
  }
  return {TAO_DIVERGED_TR_REDUCTION,
          "stalled: neither the objective nor the residual falls any more, so the tolerance is "
          "probably below the accuracy of the gradient"};
}

}  // namespace a2gd
