/* A2GD, an adaptive accelerated gradient method, as a TAO solver for min h(x) + g(x) with h smooth
   and g given by its proximal operator. Functions are logically collective on the Tao unless they
   say otherwise. docs/options.md describes each setting and its option. */
#ifndef A2GD_A2GD_H
#define A2GD_A2GD_H

#include <a2gd/terms.h>
#include <signal.h>

#define TAOA2GD "a2gd"

/* The methods that the A2GD paper compares with; see docs/baselines.md. */
#define TAOADGD "adgd"
#define TAOADPROXGD "adproxgd"
#define TAONAG "nag"
#define TAOFISTA "fista"
#define TAOAORHB "aorhb"
#define TAOTM "tm"
#define TAOACCELEGRAD "accelegrad"
#define TAONAGFREE "nagfree"

/* Makes the types above known to TAO. Call it after PetscInitialize(). Not collective. */
A2GD_EXTERN PetscErrorCode TaoA2GDRegister(void);

/* ---- The problem ---------------------------------------------------------------------------
   These stay with the Tao when its type changes, so they may come before or after TaoSetType().
   PETSc's own types ignore them. terms.h has the proximal term g. */

/* Sets the gradient of h at x, and this rank's share of h(x): the shares add up to h(x). */
typedef PetscErrorCode TaoA2GDLocalObjectiveFn(Tao tao, Vec x, PetscReal* share, Vec gradient,
                                               void* ctx);
/* In place of TaoSetObjectiveAndGradient(). This library's types add the shares up in the reduction
   that a step takes anyway. Any other type, and TaoComputeObjective(), get the sum as well. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetLocalObjectiveAndGradient(Tao tao, Vec gradient,
                                                               TaoA2GDLocalObjectiveFn* share,
                                                               void* ctx);

/* Once *flag is nonzero on any rank, as set by the application's signal handler, the solve ends
   after its iteration with TAO_DIVERGED_USER. This takes no further collective. NULL removes the
   flag. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetStopFlag(Tao tao, const volatile sig_atomic_t* flag);

/* The symmetric positive definite matrix on which the metric's PC is built. Without one, the PC is
   built on the Hessian. If no type of PC is set, the tuned variant chooses one. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetMetric(Tao tao, Mat metric);

/* An assembled sparse matrix with an entry wherever the Hessian of h may have one, or in one
 * triangle. Its values do not matter. A slow solve then gets a metric from differences of the
 * gradient. NULL removes it. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetHessianPattern(Tao tao, Mat pattern);

/* The true L and mu of h, for the comparison methods that need them. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetCurvatureBounds(Tao tao, PetscReal lipschitz,
                                                     PetscReal convexity);

/* Given the gradient of h at x, returns g(x) and the residual |gradient + q|, in the norm of
   TaoSetGradientNorm() if there is one, for a Tao of any type. For bounds, l1 and the elastic net,
   q is the subgradient that makes the residual least. For any other g it is the one found by the
   last solve if x is its solution, or else 0. Collective. */
A2GD_EXTERN PetscErrorCode TaoA2GDComputeResidual(Tao tao, Vec x, Vec gradient, PetscReal* value,
                                                  PetscReal* residual);

/* ---- The method ----------------------------------------------------------------------------
   None needs setting. As elsewhere in PETSc, a Tao whose type is not TAOA2GD ignores them.
   PETSC_DEFAULT (-2) or PETSC_DETERMINE (-1) gives a number back to the variant or the warm-up. */

typedef enum { TAO_A2GD_PAPER, TAO_A2GD_PLAIN, TAO_A2GD_TUNED } TaoA2GDVariant;
typedef enum { TAO_A2GD_WARMUP_ADPROXGD, TAO_A2GD_WARMUP_ADGD } TaoA2GDWarmupType;
typedef enum {
  TAO_A2GD_METRIC_AUTO,
  TAO_A2GD_METRIC_HESSIAN,
  TAO_A2GD_METRIC_DIFFERENCES,
  TAO_A2GD_METRIC_NONE
} TaoA2GDMetricSource;

A2GD_EXTERN PetscErrorCode TaoA2GDSetVariant(Tao tao, TaoA2GDVariant variant);
/* L_0, the first estimate of the gradient's Lipschitz constant. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetInitialLipschitz(Tao tao, PetscReal lipschitz);
/* mu_0, the first estimate of the strong convexity constant. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetInitialConvexity(Tao tao, PetscReal convexity);
/* A known lower bound on mu. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetConvexityBound(Tao tao, PetscReal bound);
/* R, a bound on the distance from the iterates to the minimiser. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetRadius(Tao tao, PetscReal radius);
/* The longest Euclidean distance from the iterate to a point that is evaluated. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetMaximumStep(Tao tao, PetscReal length);
/* The first floor under mu, as a fraction of mu_0, and m, the iterations until it is halved. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetEpsilonSchedule(Tao tao, PetscReal epsilon, PetscInt length);
A2GD_EXTERN PetscErrorCode TaoA2GDSetWarmup(Tao tao, TaoA2GDWarmupType type, PetscInt steps);
/* Whether a step that raises the objective leaves x where it was. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetReject(Tao tao, PetscBool reject);
/* Restarts after this many steps in a row that fail to lower the objective; 0 never restarts. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetRestart(Tao tao, PetscInt failures);
/* The number of secant pairs for memory steps; 0 takes none. By default the tuned variant chooses,
   and the others take none. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetMemory(Tao tao, PetscInt pairs);
/* Whether restarts rebuild the metric from the Hessian. A positive interval also forces a restart
   after that many iterations, and again after ever longer waits. Without this call, the tuned
   variant decides when to rebuild a metric that came from the Hessian. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetMetricRefresh(Tao tao, PetscBool refresh, PetscInt interval);
/* Where the tuned variant may find a metric once a solve has proved slow. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetMetricSource(Tao tao, TaoA2GDMetricSource source);
/* The PC that applies the inverse of the metric; NULL for a Tao of another type. Its type is PCNONE
 * at first. The caller is in charge of it from now on: no metric is looked for unless a source is
 * set. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetPC(Tao tao, PC* pc);

/* ---- Stopping ------------------------------------------------------------------------------
   For every type of this library; a Tao of another type ignores them. */

/* Ends a solve with TAO_CONVERGED_STEPTOL once an iteration changes f by at most frtol |f|, or x by
   at most xrtol |x|. Each is off at 0, its default. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetChangeTolerances(Tao tao, PetscReal frtol, PetscReal xrtol);
/* Any output may be NULL. Not collective. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetChangeTolerances(Tao tao, PetscReal* frtol, PetscReal* xrtol);

/* ---- Checkpoints ---------------------------------------------------------------------------
   For every type of this library; a Tao of another type ignores them. A NULL file turns either off.
   These take a name as it is. One from an option gets a suffix for each further Tao that reads it.
 */

/* Saves the solver's state every so many seconds, and when a solve ends. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetCheckpoint(Tao tao, const char* file, PetscReal seconds);
/* The next solve goes on from this file if it exists, and otherwise starts afresh. */
A2GD_EXTERN PetscErrorCode TaoA2GDSetResume(Tao tao, const char* file);
/* A file that is not set gives NULL. Any output may be NULL. Not collective. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetCheckpoint(Tao tao, const char** file, PetscReal* seconds,
                                                const char** resumeFile);

/* ---- Results -------------------------------------------------------------------------------
   For every type of this library, after a solve or from a monitor. Not collective. */

typedef struct {
  PetscInt evaluations;       /* of h and its gradient */
  PetscInt line_searches;     /* evaluations spent on repeating a step */
  PetscInt rejections;        /* steps that left x where it was */
  PetscInt restarts;          /* times the momentum was dropped */
  PetscInt unguarded_steps;   /* steps accepted with a positive perturbation */
  PetscInt memory_steps;      /* memory steps kept */
  PetscInt memory_failures;   /* evaluations spent on memory steps that were not kept */
  PetscInt memory;            /* secant pairs in use at most */
  PetscBool warming_up;       /* whether the last step belonged to the warm-up */
  PetscReal lipschitz;        /* L_k of the last step */
  PetscReal convexity;        /* mu_k of the last step */
  PetscReal perturbation;     /* p_k after it */
  PetscReal radius;           /* R */
  PetscReal initial_residual; /* what -tao_gttol is relative to */
} TaoA2GDStatistics;

typedef enum {
  TAO_A2GD_ORIGIN_NONE,
  TAO_A2GD_ORIGIN_GIVEN,   /* the matrix of TaoA2GDSetMetric() */
  TAO_A2GD_ORIGIN_HESSIAN, /* the application's */
  TAO_A2GD_ORIGIN_PATTERN, /* differences, on the pattern of TaoA2GDSetHessianPattern() */
  TAO_A2GD_ORIGIN_DM,      /* differences, on the pattern of the solution's DM */
  TAO_A2GD_ORIGIN_PROBES,  /* differences, on a pattern found by probing */
  TAO_A2GD_ORIGIN_DIAGONAL /* the measured units of the unknowns */
} TaoA2GDMetricOrigin;

/* Whether the Tao's type is one of this library's. */
A2GD_EXTERN PetscErrorCode TaoA2GDIsLibraryType(Tao tao, PetscBool* flag);
/* All zero for a Tao of another type. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetStatistics(Tao tao, TaoA2GDStatistics* statistics);
/* The steps of each kind: with no momentum, as in the warm-up; accelerated, which are the paper's;
   and quasi-Newton. Any output may be NULL. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetStepCounts(Tao tao, PetscInt* gradient, PetscInt* accelerated,
                                                PetscInt* memory);
/* The metric that the solve has found for itself; the counts of evaluations after which it was
 * found and dropped, where 0 is never; and the evaluations that were its probes. Any output may be
 * NULL. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetFoundMetric(Tao tao, TaoA2GDMetricOrigin* origin,
                                                 PetscInt* found, PetscInt* dropped,
                                                 PetscInt* probes);
/* The second iterate y, which the Tao owns; NULL before the first solve. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetMomentumPoint(Tao tao, Vec* y);
/* Why the last solve ended, in words; "" if one of TAO's own tolerances or limits ended it. */
A2GD_EXTERN PetscErrorCode TaoA2GDGetDiagnosis(Tao tao, const char** text);

#endif
