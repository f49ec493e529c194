! h = curvature * |x - centre|^2 / 2, and callbacks for it, with a context of a derived type.
#include <petsc/finclude/petsctao.h>
module problem
  use a2gd
  use petsctao
  implicit none
  PetscInt, parameter :: n = 6, one = 1, two = 2
  PetscReal, parameter :: centre(n) = [3d0, -4d0, 0.5d0, 0d0, 2d0, 1d0]

  type Quadratic
    Vec :: centre, curvature
    PetscInt :: evaluations = 0
    PetscBool :: saw_metric = .false.
  end type

contains

  subroutine expect(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (condition) return
    print '(2a)', 'FAILED: ', what
    error stop 1
  end subroutine

  Vec function spread_out(values)
    PetscReal, intent(in) :: values(:)
    PetscErrorCode :: ierr
    PetscInt :: i, length
    length = size(values)
    PetscCallA(VecCreateMPI(PETSC_COMM_WORLD, PETSC_DECIDE, length, spread_out, ierr))
    do i = 1, length
      PetscCallA(VecSetValues(spread_out, one, [i - 1], values(i:i), INSERT_VALUES, ierr))
    end do
    PetscCallA(VecAssemblyBegin(spread_out, ierr))
    PetscCallA(VecAssemblyEnd(spread_out, ierr))
  end function

  subroutine evaluate(tao, x, h, gradient, data, ierr)
    Tao :: tao
    Vec :: x, gradient, offset
    PetscReal :: h
    type(Quadratic) :: data
    PetscErrorCode :: ierr
    data%evaluations = data%evaluations + 1
    PetscCall(VecDuplicate(x, offset, ierr))
    PetscCall(VecWAXPY(offset, -1d0, data%centre, x, ierr))
    PetscCall(VecPointwiseMult(gradient, data%curvature, offset, ierr))
    PetscCall(VecDot(gradient, offset, h, ierr))
    h = h/2
    PetscCall(VecDestroy(offset, ierr))
  end subroutine

  ! The shares add up to h + 1.
  subroutine evaluate_share(tao, x, share, gradient, data, ierr)
    Tao :: tao
    Vec :: x, gradient
    PetscReal :: share
    type(Quadratic) :: data
    PetscErrorCode :: ierr
    PetscInt :: own
    PetscCall(evaluate(tao, x, share, gradient, data, ierr))
    PetscCall(VecGetLocalSize(x, own, ierr))
    share = (share + 1)*own/n
  end subroutine

  ! The prox of g = |x|^2 / 2, in the solver's metric if there is one.
  subroutine shrink(tao, w, step, x, data, ierr)
    Tao :: tao
    Vec :: w, x, inverse
    PetscReal :: step, tolerance
    type(Quadratic) :: data
    PetscErrorCode :: ierr
    PetscCall(TaoA2GDGetProxTolerance(tao, tolerance, ierr))
    call expect(tolerance >= 0, 'the tolerance of the prox')
    PetscCall(TaoA2GDSetProxError(tao, 0d0, ierr))
    PetscCall(TaoA2GDGetProxInverseMetric(tao, inverse, ierr))
    data%saw_metric = inverse%v /= 0
    PetscCall(VecSet(x, 1d0, ierr))
    if (data%saw_metric) then
      PetscCall(VecAXPY(x, step, inverse, ierr))
    else
      PetscCall(VecShift(x, step, ierr))
    end if
    PetscCall(VecPointwiseDivide(x, w, x, ierr))
  end subroutine

  subroutine half_square(tao, x, g, data, ierr)
    Tao :: tao
    Vec :: x
    PetscReal :: g
    type(Quadratic) :: data
    PetscErrorCode :: ierr
    PetscCall(VecDot(x, x, g, ierr))
    g = g/2
  end subroutine

  subroutine take_positive_part(tao, w, step, x, unused, ierr)
    Tao :: tao
    Vec :: w, x
    PetscReal :: step
    PetscInt :: unused
    PetscErrorCode :: ierr
    PetscCall(VecSet(x, 0d0, ierr))
    PetscCall(VecPointwiseMax(x, w, x, ierr))
  end subroutine

  subroutine fail_with(tao, w, step, x, code, ierr)
    Tao :: tao
    Vec :: w, x
    PetscReal :: step
    PetscErrorCode :: code, ierr
    ierr = code
  end subroutine
end module
