# Flags for all host code.
set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF) # so that the standard is spelled out for clang-tidy
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)

# Without contraction, every instruction set rounds alike.
set(host_flags -Wall -Wextra -Wshadow -Wvla -Wno-missing-field-initializers -ffp-contract=off
               -fno-math-errno -fno-trapping-math -fopenmp-simd -fno-semantic-interposition -fno-plt)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(MOTZKIN_X86 ON)
  list(APPEND host_flags -mpopcnt)
  # GCC clears a structure with "rep stos", which takes longer to start than memset does to end.
  add_compile_options($<$<COMPILE_LANG_AND_ID:C,GNU>:-mstringop-strategy=libcall>)
endif()
if(MOTZKIN_WERROR)
  list(APPEND host_flags -Werror)
endif()
if(MOTZKIN_SANITIZE)
  list(APPEND host_flags -fsanitize=${MOTZKIN_SANITIZE} -fno-sanitize-recover=all
       -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${MOTZKIN_SANITIZE})
  add_compile_definitions(MZ_SANITIZED)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:${host_flags}>"
                    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>")
add_compile_definitions($<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>)
if(MOTZKIN_TESTS OR MOTZKIN_FUZZ)
  add_compile_definitions(MZ_CHECK_INVARIANTS)
endif()
