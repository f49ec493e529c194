! What a solve has found and spent, after it or from a monitor.
#define TAO_HEADER <petsc/finclude/petsctao.h>
#include TAO_HEADER
module a2gd_results
  use a2gd_c
  implicit none
  private
  public :: TaoA2GDComputeResidual, TaoA2GDIsLibraryType, TaoA2GDGetStatistics
  public :: TaoA2GDGetStepCounts, TaoA2GDGetMomentumPoint, TaoA2GDGetDiagnosis, TaoA2GDStatistics
  public :: TaoA2GDGetFoundMetric, TAO_A2GD_ORIGIN_NONE, TAO_A2GD_ORIGIN_GIVEN
  public :: TAO_A2GD_ORIGIN_HESSIAN, TAO_A2GD_ORIGIN_PATTERN, TAO_A2GD_ORIGIN_DM
  public :: TAO_A2GD_ORIGIN_PROBES, TAO_A2GD_ORIGIN_DIAGONAL

  enum, bind(C)
    enumerator :: TAO_A2GD_ORIGIN_NONE, TAO_A2GD_ORIGIN_GIVEN, TAO_A2GD_ORIGIN_HESSIAN
    enumerator :: TAO_A2GD_ORIGIN_PATTERN, TAO_A2GD_ORIGIN_DM, TAO_A2GD_ORIGIN_PROBES
    enumerator :: TAO_A2GD_ORIGIN_DIAGONAL
  end enum

  type, bind(C) :: TaoA2GDStatistics
    PetscInt :: evaluations, line_searches, rejections, restarts, unguarded_steps
    PetscInt :: memory_steps, memory_failures, memory
    PetscBool :: warming_up
    PetscReal :: lipschitz, convexity, perturbation, radius, initial_residual
  end type

contains

  subroutine TaoA2GDComputeResidual(tao, x, gradient, value, residual, ierr)
    Tao, intent(in) :: tao
    Vec, intent(in) :: x, gradient
    PetscReal, intent(out) :: value, residual
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function get(tao, x, gradient, g, norm) bind(C, name='TaoA2GDComputeResidual')
        import
        type(c_ptr), value :: tao, x, gradient
        PetscReal :: g, norm
      end function
    end interface
    ierr = get(handle(tao), handle(x), handle(gradient), value, residual)
  end subroutine

  subroutine TaoA2GDIsLibraryType(tao, flag, ierr)
    Tao, intent(in) :: tao
    PetscBool, intent(out) :: flag
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function get(tao, flag) bind(C, name='TaoA2GDIsLibraryType')
        import
        type(c_ptr), value :: tao
        PetscBool :: flag
      end function
    end interface
    ierr = get(handle(tao), flag)
  end subroutine

  subroutine TaoA2GDGetStatistics(tao, statistics, ierr)
    Tao, intent(in) :: tao
    type(TaoA2GDStatistics), intent(out) :: statistics
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function get(tao, statistics) bind(C, name='TaoA2GDGetStatistics')
        import
        type(c_ptr), value :: tao
        type(TaoA2GDStatistics) :: statistics
      end function
    end interface
    ierr = get(handle(tao), statistics)
  end subroutine

  subroutine TaoA2GDGetStepCounts(tao, gradient, accelerated, memory, ierr)
    Tao, intent(in) :: tao
    PetscInt, intent(out), optional :: gradient, accelerated, memory
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function get(tao, first, second, third) bind(C, name='TaoA2GDGetStepCounts')
        import
        type(c_ptr), value :: tao
        PetscInt, optional :: first, second, third
      end function
    end interface
    ierr = get(handle(tao), gradient, accelerated, memory)
  end subroutine

  subroutine TaoA2GDGetFoundMetric(tao, origin, found, dropped, probes, ierr)
    Tao, intent(in) :: tao
    integer(c_int), intent(out), optional :: origin
    PetscInt, intent(out), optional :: found, dropped, probes
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function get(tao, origin, a, b, c) bind(C, name='TaoA2GDGetFoundMetric')
        import
        type(c_ptr), value :: tao
        integer(c_int), optional :: origin
        PetscInt, optional :: a, b, c
      end function
    end interface
    ierr = get(handle(tao), origin, found, dropped, probes)
  end subroutine

  subroutine TaoA2GDGetMomentumPoint(tao, y, ierr)
    Tao, intent(in) :: tao
    Vec, intent(out) :: y
    PetscErrorCode, intent(out) :: ierr
    procedure(get_pointer), bind(C, name='TaoA2GDGetMomentumPoint') :: get
    type(c_ptr) :: found
    found = c_null_ptr
    ierr = get(handle(tao), found)
    y = transfer(found, y)
  end subroutine

  subroutine TaoA2GDGetDiagnosis(tao, text, ierr)
    Tao, intent(in) :: tao
    character(*), intent(out) :: text
    PetscErrorCode, intent(out) :: ierr
    procedure(get_pointer), bind(C, name='TaoA2GDGetDiagnosis') :: get
    type(c_ptr) :: found
    found = c_null_ptr
    ierr = get(handle(tao), found)
    call copy_string(found, text)
  end subroutine
end module a2gd_results
