// The Tao that runs another as its subsolver.
#pragma once

#include <petsctao.h>

namespace a2gd {

/// The almm or admm that runs this Tao; null if there is none. Both ignore why it has ended.
Tao outerSolverOf(Tao tao);

}  // namespace a2gd
