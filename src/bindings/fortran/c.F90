! What the other modules need to call C: the shapes of its functions, and conversions.
#define TAO_HEADER <petsc/finclude/petsctao.h>
#include TAO_HEADER
module a2gd_c
  use, intrinsic :: iso_c_binding
  use petsctao
  implicit none

  ! The C pointer in a PETSc object, which is an integer or a type, depending on the release.
  interface handle
    module procedure tao_handle, vec_handle, mat_handle, is_handle
  end interface

  ! Call a procedure that is declared with one of these in one place only: in a second call,
  ! GNU Fortran 12 passes the values by address.
  abstract interface
    integer(c_int) function set_bool(tao, a) bind(C)
      import
      type(c_ptr), value :: tao
      PetscBool, value :: a
    end function
    integer(c_int) function set_bool_int(tao, a, b) bind(C)
      import
      type(c_ptr), value :: tao
      PetscBool, value :: a
      PetscInt, value :: b
    end function
    integer(c_int) function set_enum(tao, a) bind(C)
      import
      type(c_ptr), value :: tao
      integer(c_int), value :: a
    end function
    integer(c_int) function set_enum_int(tao, a, b) bind(C)
      import
      type(c_ptr), value :: tao
      integer(c_int), value :: a
      PetscInt, value :: b
    end function
    integer(c_int) function set_int(tao, a) bind(C)
      import
      type(c_ptr), value :: tao
      PetscInt, value :: a
    end function
    integer(c_int) function set_object(tao, a) bind(C)
      import
      type(c_ptr), value :: tao, a
    end function
    integer(c_int) function set_object_real(tao, a, b) bind(C)
      import
      type(c_ptr), value :: tao, a
      PetscReal, value :: b
    end function
    integer(c_int) function set_real(tao, a) bind(C)
      import
      type(c_ptr), value :: tao
      PetscReal, value :: a
    end function
    integer(c_int) function set_real_bool_object(tao, a, b, c) bind(C)
      import
      type(c_ptr), value :: tao, c
      PetscReal, value :: a
      PetscBool, value :: b
    end function
    integer(c_int) function set_real_int(tao, a, b) bind(C)
      import
      type(c_ptr), value :: tao
      PetscReal, value :: a
      PetscInt, value :: b
    end function
    integer(c_int) function set_real_int_object(tao, a, b, c) bind(C)
      import
      type(c_ptr), value :: tao, c
      PetscReal, value :: a
      PetscInt, value :: b
    end function
    integer(c_int) function set_real_object(tao, a, b) bind(C)
      import
      type(c_ptr), value :: tao, b
      PetscReal, value :: a
    end function
    integer(c_int) function set_real_object_int_object(tao, a, b, c, d) bind(C)
      import
      type(c_ptr), value :: tao, b, d
      PetscReal, value :: a
      PetscInt, value :: c
    end function
    integer(c_int) function set_real_object_object(tao, a, b, c) bind(C)
      import
      type(c_ptr), value :: tao, b, c
      PetscReal, value :: a
    end function
    integer(c_int) function set_real_object_object_object(tao, a, b, c, d) bind(C)
      import
      type(c_ptr), value :: tao, b, c, d
      PetscReal, value :: a
    end function
    integer(c_int) function set_real_real(tao, a, b) bind(C)
      import
      type(c_ptr), value :: tao
      PetscReal, value :: a, b
    end function
    integer(c_int) function set_real_real_object(tao, a, b, c) bind(C)
      import
      type(c_ptr), value :: tao, c
      PetscReal, value :: a, b
    end function
    integer(c_int) function get_pointer(tao, found) bind(C)
      import
      type(c_ptr), value :: tao
      type(c_ptr) :: found
    end function
  end interface

contains

  type(c_ptr) function tao_handle(object)
    Tao, intent(in) :: object
    tao_handle = transfer(object, c_null_ptr)
  end function

  type(c_ptr) function vec_handle(object)
    Vec, intent(in) :: object
    vec_handle = transfer(object, c_null_ptr)
  end function

  type(c_ptr) function mat_handle(object)
    Mat, intent(in) :: object
    mat_handle = transfer(object, c_null_ptr)
  end function

  type(c_ptr) function is_handle(object)
    IS, intent(in) :: object
    is_handle = transfer(object, c_null_ptr)
  end function

  type(c_funptr) function callback(routine)
    external :: routine
    callback = c_funloc(routine)
    if (c_associated(callback, c_funloc(PETSC_NULL_FUNCTION))) callback = c_null_funptr
  end function

  logical function same_variable(a, b)
    Vec, intent(in), target :: a, b
    same_variable = c_associated(c_loc(a), c_loc(b))
  end function

  ! A blank text, such as PETSC_NULL_CHARACTER, is NULL. The buffer is one character longer.
  type(c_ptr) function c_string(text, buffer)
    character(*), intent(in) :: text
    character(*, c_char), intent(out), target :: buffer
    buffer = trim(text)//c_null_char
    c_string = c_null_ptr
    if (len_trim(text) > 0) c_string = c_loc(buffer)
  end function

  ! Cuts the string, or pads it with blanks.
  subroutine copy_string(string, text)
    type(c_ptr), intent(in) :: string
    character(*), intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    text = ''
    if (.not. c_associated(string)) return
    call c_f_pointer(string, letters, [len(text)])
    do i = 1, len(text)
      if (letters(i) == c_null_char) exit
      text(i:i) = letters(i)
    end do
  end subroutine
end module a2gd_c
