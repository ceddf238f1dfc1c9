cmake_minimum_required(VERSION 3.22)
project(motzkin VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Maximum cliques and standard quadratic programs, on GPUs and CPUs")

set(MOTZKIN_CUDA AUTO CACHE STRING "Build the CUDA back end: AUTO, ON or OFF")
option(MOTZKIN_GLPK "Link GLPK, which is under the GPL, version 3" ON)
option(MOTZKIN_TESTS "Build the tests" OFF)
option(MOTZKIN_WERROR "Treat warnings as errors" OFF)
set(MOTZKIN_SANITIZE "" CACHE STRING "Sanitizers for host code, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/cuda.cmake)
include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)

add_subdirectory(host)
add_subdirectory(tools/cli)
# The sanitizers reach the CUDA code through its emulation in the tests.
if(MOTZKIN_WITH_CUDA AND NOT MOTZKIN_SANITIZE)
  add_subdirectory(cuda)
endif()
if(MOTZKIN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
