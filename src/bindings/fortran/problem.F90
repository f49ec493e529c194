! The parts of a problem that TAO has no setter for, the proximal term apart.
#define TAO_HEADER <petsc/finclude/petsctao.h>
#include TAO_HEADER
module a2gd_problem
  use a2gd_c
  implicit none
  private
  public :: TaoA2GDSetLocalObjectiveAndGradient, TaoA2GDSetStopFlag, TaoA2GDSetMetric
  public :: TaoA2GDSetCurvatureBounds, TaoA2GDSetCheckpoint, TaoA2GDSetResume, TaoA2GDGetCheckpoint
  public :: TaoA2GDSetChangeTolerances, TaoA2GDGetChangeTolerances, TaoA2GDSetHessianPattern

contains

  ! The callback is share(tao, x, f, gradient, ctx, ierr), where f is the share of this rank.
  subroutine TaoA2GDSetLocalObjectiveAndGradient(tao, gradient, share, ctx, ierr)
    Tao, intent(in) :: tao
    Vec, intent(in) :: gradient
    external :: share
    type(*), target :: ctx(..)
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function set(tao, gradient, share, ctx) bind(C, name='A2GDFortranSetShare')
        import
        type(c_ptr), value :: tao, gradient, ctx
        type(c_funptr), value :: share
      end function
    end interface
    ierr = set(handle(tao), handle(gradient), callback(share), c_loc(ctx))
  end subroutine

  ! The solver keeps the address of the flag. Leaving it out removes it.
  subroutine TaoA2GDSetStopFlag(tao, flag, ierr)
    Tao, intent(in) :: tao
    integer(c_int), target, volatile, optional :: flag
    PetscErrorCode, intent(out) :: ierr
    procedure(set_object), bind(C, name='TaoA2GDSetStopFlag') :: set
    type(c_ptr) :: address
    address = c_null_ptr
    if (present(flag)) address = c_loc(flag)
    ierr = set(handle(tao), address)
  end subroutine

  subroutine TaoA2GDSetMetric(tao, metric, ierr)
    Tao, intent(in) :: tao
    Mat, intent(in) :: metric
    PetscErrorCode, intent(out) :: ierr
    procedure(set_object), bind(C, name='TaoA2GDSetMetric') :: set
    ierr = set(handle(tao), handle(metric))
  end subroutine

  subroutine TaoA2GDSetHessianPattern(tao, pattern, ierr)
    Tao, intent(in) :: tao
    Mat, intent(in) :: pattern
    PetscErrorCode, intent(out) :: ierr
    procedure(set_object), bind(C, name='TaoA2GDSetHessianPattern') :: set
    ierr = set(handle(tao), handle(pattern))
  end subroutine

  subroutine TaoA2GDSetCurvatureBounds(tao, lipschitz, convexity, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: lipschitz, convexity
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_real), bind(C, name='TaoA2GDSetCurvatureBounds') :: set
    ierr = set(handle(tao), lipschitz, convexity)
  end subroutine

  subroutine TaoA2GDSetChangeTolerances(tao, frtol, xrtol, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(in) :: frtol, xrtol
    PetscErrorCode, intent(out) :: ierr
    procedure(set_real_real), bind(C, name='TaoA2GDSetChangeTolerances') :: set
    ierr = set(handle(tao), frtol, xrtol)
  end subroutine

  subroutine TaoA2GDGetChangeTolerances(tao, frtol, xrtol, ierr)
    Tao, intent(in) :: tao
    PetscReal, intent(out), optional :: frtol, xrtol
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function get(tao, frtol, xrtol) bind(C, name='TaoA2GDGetChangeTolerances')
        import
        type(c_ptr), value :: tao
        PetscReal, optional :: frtol, xrtol
      end function
    end interface
    ierr = get(handle(tao), frtol, xrtol)
  end subroutine

  subroutine TaoA2GDSetCheckpoint(tao, file, seconds, ierr)
    Tao, intent(in) :: tao
    character(*), intent(in) :: file
    PetscReal, intent(in) :: seconds
    PetscErrorCode, intent(out) :: ierr
    procedure(set_object_real), bind(C, name='TaoA2GDSetCheckpoint') :: set
    character(len(file) + 1, c_char), target :: buffer
    ierr = set(handle(tao), c_string(file, buffer), seconds)
  end subroutine

  subroutine TaoA2GDSetResume(tao, file, ierr)
    Tao, intent(in) :: tao
    character(*), intent(in) :: file
    PetscErrorCode, intent(out) :: ierr
    procedure(set_object), bind(C, name='TaoA2GDSetResume') :: set
    character(len(file) + 1, c_char), target :: buffer
    ierr = set(handle(tao), c_string(file, buffer))
  end subroutine

  subroutine TaoA2GDGetCheckpoint(tao, file, seconds, resumeFile, ierr)
    Tao, intent(in) :: tao
    character(*), intent(out), optional :: file, resumeFile
    PetscReal, intent(out), optional :: seconds
    PetscErrorCode, intent(out) :: ierr
    interface
      integer(c_int) function get(tao, file, seconds, resume) bind(C, name='TaoA2GDGetCheckpoint')
        import
        type(c_ptr), value :: tao
        type(c_ptr) :: file, resume
        PetscReal, optional :: seconds
      end function
    end interface
    type(c_ptr) :: written, resumed
    ierr = get(handle(tao), written, seconds, resumed)
    if (ierr /= 0) return
    if (present(file)) call copy_string(written, file)
    if (present(resumeFile)) call copy_string(resumed, resumeFile)
  end subroutine
end module a2gd_problem
