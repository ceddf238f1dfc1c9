file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
if(MOTZKIN_GLPK)
  list(FILTER sources EXCLUDE REGEX "/lp_absent\\.c$")
else()
  list(FILTER sources EXCLUDE REGEX "/lp\\.c$")
endif()
if(MOTZKIN_WITH_CADICAL)
  list(FILTER sources EXCLUDE REGEX "/sat_absent\\.c$")
  list(APPEND sources relax/cadical.cpp)
else()
  list(FILTER sources EXCLUDE REGEX "/sat\\.c$")
endif()
if(MOTZKIN_X86)
  set(avx2 -mavx2 -mfma -mbmi -mbmi2)
  set_source_files_properties(cpu/avx2.c PROPERTIES COMPILE_OPTIONS "${avx2}")
  set_source_files_properties(cpu/avx512.c PROPERTIES COMPILE_OPTIONS
    "${avx2};-mavx512f;-mavx512bw;-mavx512dq;-mavx512vl;-mprefer-vector-width=512")
else()
  list(FILTER sources EXCLUDE REGEX "/avx[0-9]+\\.c$")
endif()

if(NOT MOTZKIN_AVX512)
  list(FILTER sources EXCLUDE REGEX "/avx512\\.c$")
  set_source_files_properties(cpu/kernels.c PROPERTIES COMPILE_DEFINITIONS MZ_WITHOUT_AVX512)
endif()
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  list(FILTER sources EXCLUDE REGEX "/neon\\.c$")
endif()

# These parts have no loops that -O3 would speed up, and build sooner without it.
if(CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT MOTZKIN_SANITIZE)
  set(plain ${sources})
  list(FILTER plain INCLUDE REGEX "/host/(api|bulk|io|measure|verify)/")
  set_source_files_properties(${plain} PROPERTIES COMPILE_OPTIONS -O2)
endif()

# The fuzzer hardly runs the kernels, and optimising them under its instrumentation takes minutes.
if(MOTZKIN_FUZZ)
  set_property(SOURCE cpu/portable.c cpu/avx2.c cpu/avx512.c cpu/neon.c APPEND PROPERTY COMPILE_OPTIONS -O0)
endif()

# The tests link these objects directly, to reach what the library does not export.
add_library(motzkin_objects OBJECT ${sources})
target_include_directories(motzkin_objects PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(motzkin_objects PUBLIC motzkin_dependencies)
set_source_files_properties(base/version.c base/blas.c io/text/archive.c PROPERTIES COMPILE_DEFINITIONS
  "MZ_VERSION=\"${PROJECT_VERSION}\";MZ_OPENBLAS_LIBRARY=\"${MOTZKIN_OPENBLAS_LIBRARY}\";MZ_ARCHIVE_LIBRARY=\"${MOTZKIN_ARCHIVE_LIBRARY}\"")

add_library(motzkin SHARED)
target_link_libraries(motzkin PRIVATE motzkin_objects)
target_link_options(motzkin PRIVATE LINKER:-z,nodelete) # a GPU's start-up may outlast its caller
target_include_directories(motzkin PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
if(NOT SKBUILD) # a wheel holds no symbolic links
  set_target_properties(motzkin PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
endif()
install(TARGETS motzkin EXPORT motzkin LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(FILES ${PROJECT_SOURCE_DIR}/include/motzkin.h TYPE INCLUDE)
