! Saturated water, and the steam that it gives when throttled to 1 bar.
!
!   orthobar export water -o water.json
!   gfortran $(orthobar config --fortran-source) steam.f90 $(orthobar config --libs) -o steam
program steam
  use, intrinsic :: iso_fortran_env, only: error_unit
  use orthobar
  implicit none

  integer(c_size_t), parameter :: n = 4
  real(c_double), parameter :: T(n) = [400d0, 450d0, 500d0, 550d0]
  real(c_double) :: p(n), dp_dT(n), h(n), quality(n)
  type(c_ptr) :: water, saturation, flash
  integer :: k

  call check(orthobar_load("water.json", water))
  call check(orthobar_result_new(saturation))
  call check(orthobar_result_new(flash))

  call check(orthobar_saturation_array(water, ORTHOBAR_GIVEN_T, n, T, 1, saturation))
  call check(orthobar_get(saturation, ORTHOBAR_P, p, n))
  call check(orthobar_sensitivity(saturation, ORTHOBAR_P, ORTHOBAR_T, dp_dT, n))
  call check(orthobar_get_phase(saturation, ORTHOBAR_LIQUID, ORTHOBAR_H, h, n))

  call check(orthobar_flash_array(water, ORTHOBAR_GIVEN_P_H, n, spread(1d5, 1, n), h, &
                                  z_length=0_c_size_t, start=c_null_ptr, threads=1, result=flash))
  call check(orthobar_get(flash, ORTHOBAR_VAPOR_FRACTION, quality, n))

  print "(a)", "T p dp_dT h quality"
  do k = 1, size(T)
    print "(f5.1, 4es25.16)", T(k), p(k), dp_dT(k), h(k), quality(k)
  end do

  call orthobar_result_free(flash)
  call orthobar_result_free(saturation)
  call orthobar_model_free(water)

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status
    if (status /= ORTHOBAR_OK) write (error_unit, "(a)") orthobar_message()
    if (status > 0) stop 1, quiet=.true.
  end subroutine

end program
