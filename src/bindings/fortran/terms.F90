! The proximal term g.
#define TAO_HEADER <petsc/finclude/petsctao.h>
#include TAO_HEADER
module a2gd_terms
  use a2gd_c
  implicit none
  private
  public :: TaoA2GDSetProx, TaoA2GDSetProxTakesMetric, TaoA2GDGetProxTolerance, TaoA2GDSetProxError
  public :: TaoA2GDGetProxInverseMetric, TaoA2GDSetL1, TaoA2GDSetElasticNet, TaoA2GDSetL12
  public :: TaoA2GDSetGroupLasso, TaoA2GDSetIndexedGroupLasso, TaoA2GDSetSum, TaoA2GDSetL1Ball
  public :: TaoA2GDSetL2Ball, TaoA2GDSetTotalVariation, TaoA2GDSetIndexedTotalVariation
  public :: TaoA2GDGetProx, TAO_A2GD_PROX_NONE, TAO_A2GD_PROX_L1, TAO_A2GD_PROX_ELASTIC_NET
  public :: TAO_A2GD_PROX_L12, TAO_A2GD_PROX_USER, TAO_A2GD_PROX_GROUP_LASSO, TAO_A2GD_PROX_SUM
  public :: TAO_A2GD_PROX_L1_BALL, TAO_A2GD_PROX_L2_BALL, TAO_A2GD_PROX_TOTAL_VARIATION

  enum, bind(C)
    enumerator :: TAO_A2GD_PROX_NONE, TAO_A2GD_PROX_L1, TAO_A2GD_PROX_ELASTIC_NET
    enumerator :: TAO_A2GD_PROX_L12, TAO_A2GD_PROX_USER, TAO_A2GD_PROX_GROUP_LASSO
    enumerator :: TAO_A2GD_PROX_SUM, TAO_A2GD_PROX_L1_BALL, TAO_A2GD_PROX_L2_BALL
    enumerator :: TAO_A2GD_PROX_TOTAL_VARIATION
  end enum

contains

  ! The callbacks are prox(tao, w, step, x, ctx, ierr) and value(tao, x, g, ctx, ierr).
  subroutine TaoA2GDSetProx(tao, prox, value, ctx, ierr)
    Tao, intent(in) :: tao
    external :: prox, value
    type(*), target :: ctx(..)
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function set(tao, prox, g, ctx) bind(C, name='A2GDFortranSetProx')
        import
        type(c_ptr), value :: tao, ctx
        type(c_funptr), value :: prox, g
      end function
    end interface
    ierr = set(handle(tao), callback(prox), callback(value), c_loc(ctx))
  end subroutine

  subroutine TaoA2GDSetProxTakesMetric(tao, flag, ierr)
    Tao, intent(in) :: tao
    PetscBool, intent(in) :: flag
    PetscErrorCode, intent(out) :: ierr
    procedure(set_bool), bind(C, name='TaoA2GDSetProxTakesMetric') :: set
    ierr = set(handle(tao), flag)
  end subroutine

  subroutine TaoA2GDGetProxTolerance(tao, tolerance, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(out) :: tolerance
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function get(tao, tolerance) bind(C, name='TaoA2GDGetProxTolerance')
        import
        type(c_ptr), value :: tao
        PetscReal :: tolerance
      end function
    end interface
    ierr = get(handle(tao), tolerance)
  end subroutine

  subroutine TaoA2GDSetProxError(tao, error, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: error
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real), bind(C, name='TaoA2GDSetProxError') :: set
    ierr = set(handle(tao), error)
  end subroutine

  subroutine TaoA2GDGetProxInverseMetric(tao, diagonal, ierr)
    Tao, intent(in) :: tao
    Vec, intent(out) :: diagonal
    PetscErrorCode, intent(out) :: ierr
    procedure(get_pointer), bind(C, name='TaoA2GDGetProxInverseMetric') :: get
    type(c_ptr) :: found
    found = c_null_ptr
    ierr = get(handle(tao), found)
    diagonal = transfer(found, diagonal)
  end subroutine

  subroutine TaoA2GDSetL1(tao, lambda, weights, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: lambda
    Vec, intent(in) :: weights
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_object), bind(C, name='TaoA2GDSetL1') :: set
    ierr = set(handle(tao), lambda, handle(weights))
  end subroutine

  subroutine TaoA2GDSetElasticNet(tao, lambda, ridge, weights, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: lambda, ridge
    Vec, intent(in) :: weights
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_real_object), bind(C, name='TaoA2GDSetElasticNet') :: set
    ierr = set(handle(tao), lambda, ridge, handle(weights))
  end subroutine

  subroutine TaoA2GDSetL12(tao, lambda, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: lambda
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real), bind(C, name='TaoA2GDSetL12') :: set
    ierr = set(handle(tao), lambda)
  end subroutine

  subroutine TaoA2GDSetGroupLasso(tao, lambda, groupSize, weights, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: lambda
    PetscInt, intent(in) :: groupSize
    Vec, intent(in) :: weights
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_int_object), bind(C, name='TaoA2GDSetGroupLasso') :: set
    ierr = set(handle(tao), lambda, groupSize, handle(weights))
  end subroutine

  subroutine TaoA2GDSetIndexedGroupLasso(tao, lambda, groups, weights, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: lambda
    IS, intent(in) :: groups
    Vec, intent(in) :: weights
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_object_object), bind(C, name='TaoA2GDSetIndexedGroupLasso') :: set
    ierr = set(handle(tao), lambda, handle(groups), handle(weights))
  end subroutine

  subroutine TaoA2GDSetSum(tao, sum, atMost, weights, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: sum
    PetscBool, intent(in) :: atMost
    Vec, intent(in) :: weights
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_bool_object), bind(C, name='TaoA2GDSetSum') :: set
    ierr = set(handle(tao), sum, atMost, handle(weights))
  end subroutine

  subroutine TaoA2GDSetL1Ball(tao, radius, weights, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: radius
    Vec, intent(in) :: weights
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_object), bind(C, name='TaoA2GDSetL1Ball') :: set
    ierr = set(handle(tao), radius, handle(weights))
  end subroutine

  subroutine TaoA2GDSetL2Ball(tao, radius, weights, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: radius
    Vec, intent(in) :: weights
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_object), bind(C, name='TaoA2GDSetL2Ball') :: set
    ierr = set(handle(tao), radius, handle(weights))
  end subroutine

  subroutine TaoA2GDSetTotalVariation(tao, lambda, D, groupSize, weights, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: lambda
    Mat, intent(in) :: D
    PetscInt, intent(in) :: groupSize
    Vec, intent(in) :: weights
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_object_int_object), bind(C, name='TaoA2GDSetTotalVariation') :: set
    ierr = set(handle(tao), lambda, handle(D), groupSize, handle(weights))
  end subroutine

  subroutine TaoA2GDSetIndexedTotalVariation(tao, lambda, D, groups, weights, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: lambda
    Mat, intent(in) :: D
    IS, intent(in) :: groups
    Vec, intent(in) :: weights
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_object_object_object), bind(C, name='TaoA2GDSetIndexedTotalVariation') :: set
    ierr = set(handle(tao), lambda, handle(D), handle(groups), handle(weights))
  end subroutine

  subroutine TaoA2GDGetProx(tao, type, lambda, weights, ierr)
    Tao, intent(in) :: tao
    integer(c_int), intent(out), optional :: type
    PetscReal, intent(out), optional :: lambda
    Vec, intent(inout), optional, target :: weights
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function get(tao, type, lambda, weights) bind(C, name='TaoA2GDGetProx')
        import
        type(c_ptr), value :: tao
        integer(c_int), optional :: type
        PetscReal, optional :: lambda
        type(c_ptr) :: weights
      end function
    end interface
    type(c_ptr) :: found
    found = c_null_ptr
    ierr = get(handle(tao), type, lambda, found)
    if (.not. present(weights)) return
    if (.not. same_variable(weights, PETSC_NULL_VEC)) weights = transfer(found, weights)
  end subroutine
end module a2gd_terms
