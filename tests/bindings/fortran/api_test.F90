! Every subroutine of the module, against results known in closed form.
#include <petsc/finclude/petsctao.h>
program api_test
  use, intrinsic :: iso_c_binding
  use problem
  implicit none
  PetscReal, parameter :: curvature(n) = [1d0, 2d0, 3d0, 4d0, 5d0, 6d0]
  type(Quadratic), target :: data
  PetscErrorCode :: ierr
  Tao :: tao
  Vec :: x

  PetscCallA(PetscInitialize(ierr))
  PetscCallA(TaoA2GDRegister(ierr))
  x = spread_out(0*centre)
  data%centre = spread_out(centre)
  data%curvature = spread_out(curvature)
  PetscCallA(TaoCreate(PETSC_COMM_WORLD, tao, ierr))

  call test_settings()
  call test_results()
  call test_callbacks()
  call test_stopping()
  PetscCallA(VecSet(data%curvature, 1d0, ierr))  ! the minimiser is now the prox of the centre
  call test_terms()
  call test_groups()
  call test_errors()

  PetscCallA(TaoDestroy(tao, ierr))
  PetscCallA(VecDestroy(x, ierr))
  PetscCallA(VecDestroy(data%centre, ierr))
  PetscCallA(VecDestroy(data%curvature, ierr))
  PetscCallA(PetscPrintf(PETSC_COMM_WORLD, 'all checks passed'//new_line('a'), ierr))
  PetscCallA(PetscFinalize(ierr))

contains

  subroutine start_afresh()
    PetscCallA(TaoDestroy(tao, ierr))
    PetscCallA(TaoCreate(PETSC_COMM_WORLD, tao, ierr))
    PetscCallA(TaoSetType(tao, TAOA2GD, ierr))
    PetscCallA(TaoSetSolution(tao, x, ierr))
    PetscCallA(TaoSetObjectiveAndGradient(tao, PETSC_NULL_VEC, evaluate, data, ierr))
    PetscCallA(TaoSetTolerances(tao, 1d-8, 0d0, 0d0, ierr))
  end subroutine

  subroutine solve()
    data%evaluations = 0
    PetscCallA(VecSet(x, 0d0, ierr))
    PetscCallA(TaoSolve(tao, ierr))
  end subroutine

  subroutine expect_minimiser(values, what)
    PetscReal, intent(in) :: values(n)
    character(*), intent(in) :: what
    PetscReal :: error
    Vec :: expected
    call solve()
    expected = spread_out(values)
    PetscCallA(VecAXPY(expected, -1d0, x, ierr))
    PetscCallA(VecNorm(expected, NORM_2, error, ierr))
    PetscCallA(VecDestroy(expected, ierr))
    call expect(error < 1d-6, what)
  end subroutine

  Mat function diagonal_of(vector)
    Vec, intent(in) :: vector
    PetscCallA(MatCreate(PETSC_COMM_WORLD, diagonal_of, ierr))
    PetscCallA(MatSetSizes(diagonal_of, PETSC_DECIDE, PETSC_DECIDE, n, n, ierr))
    PetscCallA(MatSetUp(diagonal_of, ierr))
    PetscCallA(MatDiagonalSet(diagonal_of, vector, INSERT_VALUES, ierr))
  end function

  subroutine test_settings()
    type(TaoA2GDStatistics) :: by_setters, by_options
    call start_afresh()
    PetscCallA(TaoA2GDSetVariant(tao, TAO_A2GD_PAPER, ierr))
    PetscCallA(TaoA2GDSetInitialLipschitz(tao, 7d0, ierr))
    PetscCallA(TaoA2GDSetInitialConvexity(tao, 0.75d0, ierr))
    PetscCallA(TaoA2GDSetConvexityBound(tao, 0.25d0, ierr))
    PetscCallA(TaoA2GDSetRadius(tao, 30d0, ierr))
    PetscCallA(TaoA2GDSetMaximumStep(tao, 1.5d0, ierr))
    PetscCallA(TaoA2GDSetEpsilonSchedule(tao, 1d-3, n, ierr))
    PetscCallA(TaoA2GDSetWarmup(tao, TAO_A2GD_WARMUP_ADGD, two, ierr))
    PetscCallA(TaoA2GDSetReject(tao, PETSC_FALSE, ierr))
    PetscCallA(TaoA2GDSetRestart(tao, n, ierr))
    PetscCallA(TaoA2GDSetMemory(tao, one, ierr))
    PetscCallA(TaoA2GDSetMetricRefresh(tao, PETSC_FALSE, two, ierr))
    PetscCallA(TaoA2GDSetMetricSource(tao, TAO_A2GD_METRIC_NONE, ierr))
    PetscCallA(TaoA2GDSetHessianPattern(tao, PETSC_NULL_MAT, ierr))
    call expect_minimiser(centre, 'with setters')
    block
      integer(c_int) :: origin
      PetscInt :: found, dropped, probes
      origin = TAO_A2GD_ORIGIN_DM
      probes = 1
      PetscCallA(TaoA2GDGetFoundMetric(tao, origin, found, dropped, probes, ierr))
      call expect(origin == TAO_A2GD_ORIGIN_NONE .and. probes == 0, 'no metric is looked for')
    end block
    PetscCallA(TaoA2GDGetStatistics(tao, by_setters, ierr))

    call start_afresh()
    PetscCallA(PetscOptionsInsertString(PETSC_NULL_OPTIONS, options(), ierr))
    PetscCallA(TaoSetFromOptions(tao, ierr))
    call solve()
    PetscCallA(TaoA2GDGetStatistics(tao, by_options, ierr))
    call expect(by_setters%evaluations == by_options%evaluations .and. by_setters%memory == 1 &
                .and. by_setters%lipschitz == by_options%lipschitz &
                .and. by_setters%convexity == by_options%convexity, 'setters equal their options')

    PetscCallA(TaoSetType(tao, TAONAG, ierr))
    PetscCallA(TaoA2GDSetCurvatureBounds(tao, 6d0, 1d0, ierr))
    call expect_minimiser(centre, 'nag')
  end subroutine

  function options()
    character(:), allocatable :: options
    options = '-tao_a2gd_variant paper -tao_a2gd_l0 7 -tao_a2gd_mu0 0.75 -tao_a2gd_mu_min 0.25 '// &
              '-tao_a2gd_radius 30 -tao_a2gd_max_step 1.5 -tao_a2gd_epsilon 1e-3 '// &
              '-tao_a2gd_epsilon_steps 6 -tao_a2gd_warmup_type adgd -tao_a2gd_warmup_steps 2 '// &
              '-tao_a2gd_reject false -tao_a2gd_restart 6 -tao_a2gd_memory 1'
  end function

  subroutine test_results()
    type(TaoA2GDStatistics) :: statistics
    PetscInt :: plain, accelerated, iterations
    PetscReal :: length
    PetscBool :: ours
    Vec :: y
    call start_afresh()
    PetscCallA(TaoA2GDSetVariant(tao, TAO_A2GD_PLAIN, ierr))
    PetscCallA(TaoA2GDSetWarmup(tao, TAO_A2GD_WARMUP_ADPROXGD, two, ierr))
    call expect_minimiser(centre, 'plain')
    PetscCallA(TaoA2GDIsLibraryType(tao, ours, ierr))
    PetscCallA(TaoA2GDGetStatistics(tao, statistics, ierr))
    call expect(logical(ours .and. .not. statistics%warming_up), 'flags')
    call expect(statistics%evaluations == data%evaluations, 'the first field')
    call expect(abs(statistics%initial_residual - norm2(curvature*centre)) < 1d-12, 'the last one')
    PetscCallA(TaoGetIterationNumber(tao, iterations, ierr))
    PetscCallA(TaoA2GDGetStepCounts(tao, plain, accelerated, ierr=ierr))
    call expect(plain == 2 .and. accelerated == iterations - 2, 'the kinds of step')
    PetscCallA(TaoA2GDGetMomentumPoint(tao, y, ierr))
    PetscCallA(VecNorm(y, NORM_2, length, ierr))
    call expect(abs(length - norm2(centre)) < 0.1d0, 'the momentum point')
  end subroutine

  subroutine test_callbacks()
    PetscReal :: g, residual, objective
    Vec :: gradient
    Mat :: metric
    PC :: pc
    call start_afresh()
    PetscCallA(TaoA2GDSetProx(tao, take_positive_part, PETSC_NULL_FUNCTION, 0, ierr))
    call expect_minimiser(max(centre, 0d0), 'a projection')

    PetscCallA(TaoA2GDSetProx(tao, shrink, half_square, data, ierr))
    call expect_minimiser(centre*curvature/(curvature + 1), 'a prox')
    PetscCallA(VecDuplicate(x, gradient, ierr))
    PetscCallA(evaluate(tao, x, objective, gradient, data, ierr))
    PetscCallA(TaoA2GDComputeResidual(tao, x, gradient, g, residual, ierr))
    PetscCallA(VecDestroy(gradient, ierr))
    call expect(abs(g - sum((centre*curvature/(curvature + 1))**2)/2) < 1d-6, 'the value of g')
    call expect(residual < 1d-7, 'the residual')

    metric = diagonal_of(data%curvature)
    PetscCallA(TaoA2GDSetMetric(tao, metric, ierr))
    PetscCallA(MatDestroy(metric, ierr))
    PetscCallA(TaoA2GDGetPC(tao, pc, ierr))
    PetscCallA(PCSetType(pc, PCJACOBI, ierr))
    PetscCallA(TaoA2GDSetProxTakesMetric(tao, PETSC_TRUE, ierr))
    call expect_minimiser(centre*curvature/(curvature + 1), 'a prox in a metric')
    call expect(logical(data%saw_metric), 'the inverse of the metric')

    PetscCallA(TaoA2GDSetProx(tao, PETSC_NULL_FUNCTION, PETSC_NULL_FUNCTION, curvature, ierr))
    PetscCallA(TaoA2GDSetLocalObjectiveAndGradient(tao, PETSC_NULL_VEC, evaluate_share, data, ierr))
    call expect_minimiser(centre, 'shares of the objective')
    PetscCallA(TaoComputeObjective(tao, x, objective, ierr))
    call expect(abs(objective - 1) < 1d-10, 'their sum')
  end subroutine

  ! On several ranks, the error handler of PETSc ends the program.
  subroutine test_errors()
    PetscErrorCode, target :: code
    PetscInt :: own
    PetscCallA(VecGetLocalSize(x, own, ierr))
    if (own < n) return
    call start_afresh()
    code = 83
    PetscCallA(TaoA2GDSetProx(tao, fail_with, PETSC_NULL_FUNCTION, code, ierr))
    call TaoSolve(tao, ierr)
    call expect(ierr == code, 'the error of a callback')
    call TaoA2GDSetCurvatureBounds(tao, 2d0, 3d0, ierr)
    call expect(ierr == PETSC_ERR_ARG_OUTOFRANGE, 'the error of a setter')
  end subroutine

  subroutine test_stopping()
    integer(c_int), target, volatile, save :: flag
    character(200) :: text, resumed
    character(3) :: short
    PetscReal :: seconds
    call start_afresh()
    flag = 1
    PetscCallA(TaoA2GDSetStopFlag(tao, flag, ierr))
    text = 'state.bin'
    PetscCallA(TaoA2GDSetCheckpoint(tao, text, 60d0, ierr))
    call solve()
    PetscCallA(TaoA2GDGetDiagnosis(tao, text, ierr))
    PetscCallA(TaoA2GDGetDiagnosis(tao, short, ierr))
    call expect(len_trim(text) > 10 .and. text(1:3) == short .and. text(200:) == '', 'diagnosis')
    PetscCallA(TaoA2GDGetCheckpoint(tao, text, seconds, resumed, ierr))
    call expect(text == 'state.bin' .and. seconds == 60 .and. resumed == '', 'the checkpoint')

    PetscCallA(TaoA2GDSetStopFlag(tao, ierr=ierr))
    PetscCallA(TaoA2GDSetCheckpoint(tao, PETSC_NULL_CHARACTER, 60d0, ierr))
    PetscCallA(TaoA2GDSetResume(tao, 'state.bin', ierr))
    PetscCallA(TaoA2GDGetCheckpoint(tao, text, resumeFile=resumed, ierr=ierr))
    call expect(text == '' .and. resumed == 'state.bin', 'the file to resume from')
    call expect_minimiser(centre, 'resumed')

    PetscCallA(TaoA2GDSetChangeTolerances(tao, 0.5d0, 0.25d0, ierr))
    PetscCallA(TaoA2GDGetChangeTolerances(tao, xrtol=seconds, ierr=ierr))
    call expect(seconds == 0.25d0, 'the tolerance on x')
  end subroutine

  subroutine test_terms()
    integer(c_int) :: kind
    PetscReal :: lambda, total
    Vec :: weights
    call start_afresh()
    weights = spread_out([1d0, 1d0, 1d0, 1d0, 3d0, 0d0])
    PetscCallA(TaoA2GDSetL1(tao, 0.5d0, weights, ierr))
    PetscCallA(VecDestroy(weights, ierr))
    call expect_minimiser([2.5d0, -3.5d0, 0d0, 0d0, 0.5d0, 1d0], 'l1')
    PetscCallA(TaoA2GDGetProx(tao, kind, lambda, weights, ierr))
    PetscCallA(VecSum(weights, total, ierr))
    call expect(kind == TAO_A2GD_PROX_L1 .and. lambda == 0.5d0 .and. total == 7, 'the term')
    PetscCallA(TaoA2GDSetElasticNet(tao, 1d0, 3d0, PETSC_NULL_VEC, ierr))
    call expect_minimiser([0.5d0, -0.75d0, 0d0, 0d0, 0.25d0, 0d0], 'elastic net')
    PetscCallA(TaoA2GDSetL12(tao, 3.5d0, ierr))
    call expect_minimiser([0d0, -4d0, 0d0, 0d0, 0d0, 0d0], 'l12')
    PetscCallA(TaoA2GDSetSum(tao, 8.5d0, PETSC_FALSE, PETSC_NULL_VEC, ierr))
    call expect_minimiser(centre + 1, 'a sum')
    PetscCallA(TaoA2GDSetSum(tao, 8.5d0, PETSC_TRUE, PETSC_NULL_VEC, ierr))
    call expect_minimiser(centre, 'a sum at most')
    PetscCallA(TaoA2GDSetL1Ball(tao, 3d0, PETSC_NULL_VEC, ierr))
    call expect_minimiser([1d0, -2d0, 0d0, 0d0, 0d0, 0d0], 'l1 ball')
    PetscCallA(TaoA2GDSetL2Ball(tao, 2.75d0, PETSC_NULL_VEC, ierr))
    call expect_minimiser(centre/2, 'l2 ball')
  end subroutine

  ! With the identity for D, total variation is the group lasso.
  subroutine test_groups()
    PetscInt, parameter :: numbers(n) = [0, 0, 1, 1, 2, 2]
    PetscReal :: expected(n)
    PetscInt :: first, last
    Mat :: identity
    IS :: groups
    expected = [2.4d0, -3.2d0, 0d0, 0d0, [2d0, 1d0]*(1 - 1/sqrt(5d0))]
    identity = diagonal_of(data%curvature)
    PetscCallA(VecGetOwnershipRange(x, first, last, ierr))
    call ISCreateGeneral(PETSC_COMM_WORLD, last - first, numbers(first + 1:), PETSC_COPY_VALUES, &
                         groups, ierr)
    PetscCallA(TaoA2GDSetGroupLasso(tao, 1d0, two, PETSC_NULL_VEC, ierr))
    call expect_minimiser(expected, 'group lasso')
    PetscCallA(TaoA2GDSetIndexedGroupLasso(tao, 1d0, groups, PETSC_NULL_VEC, ierr))
    call expect_minimiser(expected, 'indexed group lasso')
    PetscCallA(TaoA2GDSetTotalVariation(tao, 1d0, identity, two, PETSC_NULL_VEC, ierr))
    call expect_minimiser(expected, 'total variation')
    PetscCallA(TaoA2GDSetIndexedTotalVariation(tao, 1d0, identity, groups, PETSC_NULL_VEC, ierr))
    call expect_minimiser(expected, 'indexed total variation')
    PetscCallA(ISDestroy(groups, ierr))
    PetscCallA(MatDestroy(identity, ierr))
  end subroutine
end program
