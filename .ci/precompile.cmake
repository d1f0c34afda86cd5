# For the unoptimised builds of .ci/sanitize, whose time goes into reading the standard headers.
function(precompile_standard_headers)
  foreach(target orthobar_core orthobar)
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <cmath> <complex> <functional>
                              <memory> <optional> <span> <stdexcept> <string> <vector>)
  endforeach()
endfunction()
cmake_language(DEFER CALL precompile_standard_headers)
