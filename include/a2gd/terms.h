/* The proximal term g. a2gd.h includes this file. The term stays with the Tao when its type
   changes, so it may be set before or after TaoSetType(); PETSc's own types ignore it. Each setter
   replaces the previous g. */
#ifndef A2GD_TERMS_H
#define A2GD_TERMS_H

#include <petsctao.h>

#ifdef __cplusplus
#define A2GD_EXTERN extern "C" __attribute__((visibility("default")))
#else
#define A2GD_EXTERN extern __attribute__((visibility("default")))
#endif

/* Sets x to the minimiser of step * g(x) + |x - w|^2 / 2. */
typedef PetscErrorCode TaoA2GDProxFn(Tao tao, Vec w, PetscReal step, Vec x, void* ctx);
/* Returns g(x), the same on every rank; PETSC_INFINITY outside the domain of g. */
typedef PetscErrorCode TaoA2GDValueFn(Tao tao, Vec x, PetscReal* value, void* ctx);

/* g from callbacks. A NULL value makes g the indicator of a set; a NULL prox removes g. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetProx(Tao tao, TaoA2GDProxFn* prox, TaoA2GDValueFn* value,
                                          void* ctx);
/* Says that the prox of the last TaoA2GDSetProx() honours TaoA2GDGetProxInverseMetric(). */
A2GD_EXTERN PetscErrorCode TaoA2GDSetProxTakesMetric(Tao tao, PetscBool flag);

/* The next three are for use inside a prox callback, and are not collective. */

/* How far x may be from the exact minimiser, in the norm of the prox; 0 asks for the best. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetProxTolerance(Tao tao, PetscReal* tolerance);
/* Tells the solver how far it may be in fact. Optional, and the same on every rank. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetProxError(Tao tao, PetscReal error);
/* The diagonal d of the metric's inverse, or NULL without a metric. The prox then minimises
   step * g(x) + sum (x_i - w_i)^2 / (2 d_i). The Tao owns d. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetProxInverseMetric(Tao tao, Vec* diagonal);

/* g = lambda * sum w_i |x_i|. NULL weights are all 1. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetL1(Tao tao, PetscReal lambda, Vec weights);
/* g = sum w_i (lambda |x_i| + ridge x_i^2 / 2). */
A2GD_EXTERN PetscErrorCode TaoA2GDSetElasticNet(Tao tao, PetscReal lambda, PetscReal ridge,
                                                Vec weights);
/* g = lambda (|x|_1 - |x|_2). */
A2GD_EXTERN PetscErrorCode TaoA2GDSetL12(Tao tao, PetscReal lambda);
/* g = lambda * sum w_k |x_k|_2, over groups x_k of groupSize consecutive entries, which may
   straddle ranks. PETSC_DEFAULT is the block size of x. The weights, one for each group, may be
   spread over the ranks in any way. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetGroupLasso(Tao tao, PetscReal lambda, PetscInt groupSize,
                                                Vec weights);
/* The same for any groups. `groups` lists the group of each of this rank's entries, counted from 0
   over all ranks; an entry with a negative number is in none. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetIndexedGroupLasso(Tao tao, PetscReal lambda, IS groups,
                                                       Vec weights);
/* The constraint sum w_i x_i = sum, or <= sum. The weights may have any sign. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetSum(Tao tao, PetscReal sum, PetscBool atMost, Vec weights);
/* The constraint sum w_i |x_i| <= radius. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetL1Ball(Tao tao, PetscReal radius, Vec weights);
/* The constraint sum w_i x_i^2 <= radius^2. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetL2Ball(Tao tao, PetscReal radius, Vec weights);
/* The group lasso of map * x, for any Mat that has MatMult() and MatMultTranspose(). A groupSize
   of 1 gives lambda |map * x|_1, and PETSC_DEFAULT is the block size of the rows. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetTotalVariation(Tao tao, PetscReal lambda, Mat map,
                                                    PetscInt groupSize, Vec weights);
/* The same, where `groups` lists the group of each of this rank's rows. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetIndexedTotalVariation(Tao tao, PetscReal lambda, Mat map,
                                                           IS groups, Vec weights);

typedef enum {
  TAO_A2GD_PROX_NONE,
  TAO_A2GD_PROX_L1,
  TAO_A2GD_PROX_ELASTIC_NET,
  TAO_A2GD_PROX_L12,
  TAO_A2GD_PROX_USER,
  TAO_A2GD_PROX_GROUP_LASSO,
  TAO_A2GD_PROX_SUM,
  TAO_A2GD_PROX_L1_BALL,
  TAO_A2GD_PROX_L2_BALL,
  TAO_A2GD_PROX_TOTAL_VARIATION
} TaoA2GDProxType;

/* Describes g, bounds apart. Any output may be NULL. Not collective. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetProx(Tao tao, TaoA2GDProxType* type, PetscReal* lambda,
                                          Vec* weights);

#endif
