! The choice of the method, and its settings.
#define TAO_HEADER <petsc/finclude/petsctao.h>
#include TAO_HEADER
module a2gd_method
  use a2gd_c
  implicit none
  private
  public :: TaoA2GDRegister, TaoA2GDSetVariant, TaoA2GDSetInitialLipschitz
  public :: TaoA2GDSetInitialConvexity, TaoA2GDSetConvexityBound, TaoA2GDSetRadius
  public :: TaoA2GDSetMaximumStep, TaoA2GDSetEpsilonSchedule, TaoA2GDSetWarmup, TaoA2GDSetReject
  public :: TaoA2GDSetRestart, TaoA2GDSetMemory, TaoA2GDSetMetricRefresh, TaoA2GDGetPC
  public :: TAO_A2GD_PAPER, TAO_A2GD_PLAIN, TAO_A2GD_TUNED, TAO_A2GD_WARMUP_ADPROXGD
  public :: TAO_A2GD_WARMUP_ADGD, TaoA2GDSetMetricSource, TAO_A2GD_METRIC_AUTO
  public :: TAO_A2GD_METRIC_HESSIAN, TAO_A2GD_METRIC_DIFFERENCES, TAO_A2GD_METRIC_NONE

  enum, bind(C)
    enumerator :: TAO_A2GD_PAPER, TAO_A2GD_PLAIN, TAO_A2GD_TUNED
  end enum

  enum, bind(C)
    enumerator :: TAO_A2GD_WARMUP_ADPROXGD, TAO_A2GD_WARMUP_ADGD
  end enum

  enum, bind(C)
    enumerator :: TAO_A2GD_METRIC_AUTO, TAO_A2GD_METRIC_HESSIAN, TAO_A2GD_METRIC_DIFFERENCES
    enumerator :: TAO_A2GD_METRIC_NONE
  end enum

contains

  subroutine TaoA2GDRegister(ierr)
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function register() bind(C, name='TaoA2GDRegister')
        import
      end function
    end interface
    ierr = register()
  end subroutine

  subroutine TaoA2GDSetVariant(tao, variant, ierr)
    Tao, intent(in) :: tao
    integer(c_int), intent(in) :: variant
    PetscErrorCode, intent(out) :: ierr
    procedure(set_enum), bind(C, name='TaoA2GDSetVariant') :: set
    ierr = set(handle(tao), variant)
  end subroutine

  subroutine TaoA2GDSetInitialLipschitz(tao, lipschitz, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: lipschitz
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real), bind(C, name='TaoA2GDSetInitialLipschitz') :: set
    ierr = set(handle(tao), lipschitz)
  end subroutine

  subroutine TaoA2GDSetInitialConvexity(tao, convexity, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: convexity
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real), bind(C, name='TaoA2GDSetInitialConvexity') :: set
    ierr = set(handle(tao), convexity)
  end subroutine

  subroutine TaoA2GDSetConvexityBound(tao, bound, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: bound
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real), bind(C, name='TaoA2GDSetConvexityBound') :: set
    ierr = set(handle(tao), bound)
  end subroutine

  subroutine TaoA2GDSetRadius(tao, radius, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: radius
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real), bind(C, name='TaoA2GDSetRadius') :: set
    ierr = set(handle(tao), radius)
  end subroutine

  subroutine TaoA2GDSetMaximumStep(tao, length, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: length
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real), bind(C, name='TaoA2GDSetMaximumStep') :: set
    ierr = set(handle(tao), length)
  end subroutine

  subroutine TaoA2GDSetEpsilonSchedule(tao, epsilon, length, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: epsilon
    PetscInt, intent(in) :: length
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_int), bind(C, name='TaoA2GDSetEpsilonSchedule') :: set
    ierr = set(handle(tao), epsilon, length)
  end subroutine

  subroutine TaoA2GDSetWarmup(tao, type, steps, ierr)
    Tao, intent(in) :: tao
    integer(c_int), intent(in) :: type
    PetscInt, intent(in) :: steps
    PetscErrorCode, intent(out) :: ierr
    procedure(set_enum_int), bind(C, name='TaoA2GDSetWarmup') :: set
    ierr = set(handle(tao), type, steps)
  end subroutine

  subroutine TaoA2GDSetReject(tao, reject, ierr)
    Tao, intent(in) :: tao
    PetscBool, intent(in) :: reject
    PetscErrorCode, intent(out) :: ierr
    procedure(set_bool), bind(C, name='TaoA2GDSetReject') :: set
    ierr = set(handle(tao), reject)
  end subroutine

  subroutine TaoA2GDSetRestart(tao, failures, ierr)
    Tao, intent(in) :: tao
    PetscInt, intent(in) :: failures
    PetscErrorCode, intent(out) :: ierr
    procedure(set_int), bind(C, name='TaoA2GDSetRestart') :: set
    ierr = set(handle(tao), failures)
  end subroutine

  subroutine TaoA2GDSetMemory(tao, pairs, ierr)
    Tao, intent(in) :: tao
    PetscInt, intent(in) :: pairs
    PetscErrorCode, intent(out) :: ierr
    procedure(set_int), bind(C, name='TaoA2GDSetMemory') :: set
    ierr = set(handle(tao), pairs)
  end subroutine

  subroutine TaoA2GDSetMetricRefresh(tao, refresh, interval, ierr)
    Tao, intent(in) :: tao
    PetscBool, intent(in) :: refresh
    PetscInt, intent(in) :: interval
    PetscErrorCode, intent(out) :: ierr
    procedure(set_bool_int), bind(C, name='TaoA2GDSetMetricRefresh') :: set
    ierr = set(handle(tao), refresh, interval)
  end subroutine

  subroutine TaoA2GDSetMetricSource(tao, source, ierr)
    Tao, intent(in) :: tao
    integer(c_int), intent(in) :: source
    PetscErrorCode, intent(out) :: ierr
    procedure(set_enum), bind(C, name='TaoA2GDSetMetricSource') :: set
    ierr = set(handle(tao), source)
  end subroutine

  subroutine TaoA2GDGetPC(tao, pc, ierr)
    Tao, intent(in) :: tao
    PC, intent(out) :: pc
    PetscErrorCode, intent(out) :: ierr
    procedure(get_pointer), bind(C, name='TaoA2GDGetPC') :: get
    type(c_ptr) :: found
    found = c_null_ptr
    ierr = get(handle(tao), found)
    pc = transfer(found, pc)
  end subroutine
end module a2gd_method
