! A2GD for Fortran. Each function of a2gd.h is a subroutine of the same name, with ierr at the end.
! docs/api.md lists the differences.
module a2gd
  use a2gd_method
  use a2gd_problem
  use a2gd_results
  use a2gd_terms
  implicit none

  character(*), parameter :: TAOA2GD = 'a2gd'
  character(*), parameter :: TAOADGD = 'adgd'
  character(*), parameter :: TAOADPROXGD = 'adproxgd'
  character(*), parameter :: TAONAG = 'nag'
  character(*), parameter :: TAOFISTA = 'fista'
  character(*), parameter :: TAOAORHB = 'aorhb'
  character(*), parameter :: TAOTM = 'tm'
  character(*), parameter :: TAOACCELEGRAD = 'accelegrad'
  character(*), parameter :: TAONAGFREE = 'nagfree'
end module a2gd
