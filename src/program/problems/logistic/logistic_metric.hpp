// The default metric of A2GD for logistic regression.
#pragma once

#include <petsctao.h>

#include "problems/logistic/logistic_hessian.hpp"

namespace a2gd {

/// The form of Hessian that the Tao will use, given the data, the penalty and the user's options.
/// Collective, as is the next.
LogisticHessian::Form chooseHessianForm(Tao tao, const DesignMatrix& design, bool isSmooth);

/// Sets the default PC of a Tao that has been given the Hessian.
void setLogisticMetric(Tao tao, LogisticHessian& hessian, bool isSmooth);

}  // namespace a2gd
