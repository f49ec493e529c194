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
/* g = lambda * sum w_i |x_i|. NULL weights are all 1. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetL1(Tao tao, PetscReal lambda, Vec weights);
/* g = sum w_i (lambda |x_i| + ridge x_i^2 / 2). */
A2GD_EXTERN PetscErrorCode TaoA2GDSetElasticNet(Tao tao, PetscReal lambda, PetscReal ridge,
                                                Vec weights);
/* g = lambda (|x|_1 - |x|_2). */
A2GD_EXTERN PetscErrorCode TaoA2GDSetL12(Tao tao, PetscReal lambda);

typedef enum {
  TAO_A2GD_PROX_NONE,
  TAO_A2GD_PROX_L1,
  TAO_A2GD_PROX_ELASTIC_NET,
  TAO_A2GD_PROX_L12,
  TAO_A2GD_PROX_USER
} TaoA2GDProxType;

/* Describes g, bounds apart. Any output may be NULL. Not collective. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetProx(Tao tao, TaoA2GDProxType* type, PetscReal* lambda,
                                          Vec* weights);

#endif
