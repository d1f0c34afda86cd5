! The functions of the Fortran module that take or give strings.
program strings
  use orthobar
  implicit none

  character(40), parameter :: padded_path = "water.json"
  character(:), allocatable :: name
  type(c_ptr) :: model

  if (len(orthobar_message()) /= 0) error stop "a message before any failure"
  print "(a)", orthobar_version()

  if (orthobar_load(padded_path, model) /= ORTHOBAR_OK) error stop "not loaded"
  if (orthobar_component_name(model, 0_c_size_t, name) /= ORTHOBAR_OK) error stop "no name"
  print "(a)", name
  call orthobar_model_free(model)

  if (orthobar_from_json("{}", model) /= ORTHOBAR_BAD_INPUT) error stop "not refused"
  print "(a)", orthobar_message()
end program
