! Gives the solver a proximal term from Fortran. It minimises |x - c|^2 / 2 + lambda |x|_2, whose
! minimiser is c, shortened by lambda.
!
!   mpif90 -ffree-line-length-none custom_prox.F90 $(pkg-config --cflags --libs a2gd-fortran)
!   mpiexec -n 2 ./a.out -tao_monitor
! Through a macro, since CMake's scanner for Makefiles gets lost in the header of PETSc 3.25.
#define TAO_HEADER <petsc/finclude/petsctao.h>
#include TAO_HEADER
module shortening
  use petsctao
  implicit none

  type Problem
    Vec :: centre
    PetscReal :: lambda
  end type

contains

  subroutine evaluate(tao, x, h, gradient, data, ierr)
    Tao :: tao
    Vec :: x, gradient
    PetscReal :: h
    type(Problem) :: data
    PetscErrorCode :: ierr
    PetscCall(VecWAXPY(gradient, -1d0, data%centre, x, ierr))
    PetscCall(VecNorm(gradient, NORM_2, h, ierr))
    h = h**2/2
  end subroutine

  ! Sets x to the minimiser of step * g(x) + |x - w|^2 / 2.
  subroutine prox(tao, w, step, x, data, ierr)
    Tao :: tao
    Vec :: w, x
    PetscReal :: step, length
    type(Problem) :: data
    PetscErrorCode :: ierr
    PetscCall(VecNorm(w, NORM_2, length, ierr))
    PetscCall(VecCopy(w, x, ierr))
    PetscCall(VecScale(x, 1 - step*data%lambda/max(length, step*data%lambda), ierr))
  end subroutine

  subroutine penalty(tao, x, g, data, ierr)
    Tao :: tao
    Vec :: x
    PetscReal :: g
    type(Problem) :: data
    PetscErrorCode :: ierr
    PetscCall(VecNorm(x, NORM_2, g, ierr))
    g = data%lambda*g
  end subroutine
end module

program custom_prox
  use a2gd
  use shortening
  implicit none
  PetscInt, parameter :: n = 100
  type(Problem), target :: data
  type(TaoA2GDStatistics) :: statistics
  PetscErrorCode :: ierr
  PetscReal :: error
  character(len=60) :: line
  Tao :: tao
  Vec :: x

  PetscCallA(PetscInitialize(ierr))
  PetscCallA(TaoA2GDRegister(ierr))
  PetscCallA(VecCreateMPI(PETSC_COMM_WORLD, PETSC_DECIDE, n, x, ierr))
  PetscCallA(VecDuplicate(x, data%centre, ierr))
  PetscCallA(VecSet(data%centre, 3d0, ierr))
  data%lambda = 10  ! a third of the length of c

  PetscCallA(TaoCreate(PETSC_COMM_WORLD, tao, ierr))
  PetscCallA(TaoSetType(tao, TAOA2GD, ierr))
  PetscCallA(TaoSetSolution(tao, x, ierr))
  PetscCallA(TaoSetObjectiveAndGradient(tao, PETSC_NULL_VEC, evaluate, data, ierr))
  PetscCallA(TaoA2GDSetProx(tao, prox, penalty, data, ierr))
  PetscCallA(TaoSetTolerances(tao, 1d-8, 0d0, 0d0, ierr))
  PetscCallA(TaoSetFromOptions(tao, ierr))
  PetscCallA(TaoSolve(tao, ierr))

  PetscCallA(TaoA2GDGetStatistics(tao, statistics, ierr))
  PetscCallA(VecShift(x, -2d0, ierr))
  PetscCallA(VecNorm(x, NORM_INFINITY, error, ierr))
  write (line, '(i0, a, es9.2, a)') statistics%evaluations, ' evaluations, error:', error, char(10)
  PetscCallA(PetscPrintf(PETSC_COMM_WORLD, line, ierr))

  PetscCallA(TaoDestroy(tao, ierr))
  PetscCallA(VecDestroy(x, ierr))
  PetscCallA(VecDestroy(data%centre, ierr))
  PetscCallA(PetscFinalize(ierr))
end program
