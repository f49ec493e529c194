// Lets PETSc's owlqn run a problem with an l1 term.
#pragma once

#include <petsctao.h>

namespace a2gd {

/// Wraps the Tao's callback, so call it once that is set. Monitors then see a scaled objective.
void adaptOwlqn(Tao tao, PetscReal lambda);

}  // namespace a2gd
