# The module's sources, unchanged, built by the host compiler against the emulator.
find_library(BOOST_CONTEXT_LIBRARY boost_context REQUIRED)
set(MOTZKIN_EMULATED_SOURCES ${PROJECT_SOURCE_DIR}/cuda CACHE PATH "The CUDA sources to emulate")
file(GLOB kernels CONFIGURE_DEPENDS ${MOTZKIN_EMULATED_SOURCES}/*.cu)
file(GLOB emulator CONFIGURE_DEPENDS emulator/*.cpp)
set_source_files_properties(${kernels} PROPERTIES LANGUAGE CXX)

add_library(motzkin-cuda-emulated MODULE ${kernels} ${emulator})
target_include_directories(motzkin-cuda-emulated PRIVATE
  emulator/include ${PROJECT_SOURCE_DIR}/host ${PROJECT_SOURCE_DIR}/include)
target_include_directories(motzkin-cuda-emulated SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_compile_definitions(motzkin-cuda-emulated PRIVATE MZ_VERSION="${PROJECT_VERSION}")
target_compile_options(motzkin-cuda-emulated PRIVATE -fno-strict-aliasing)
target_link_libraries(motzkin-cuda-emulated PRIVATE ${BOOST_CONTEXT_LIBRARY})
set_target_properties(motzkin-cuda-emulated PROPERTIES CXX_VISIBILITY_PRESET hidden)

find_package(Python3 REQUIRED)
if(TARGET motzkin-cuda)
  add_test(NAME cuda-registers COMMAND Python3::Interpreter
    ${PROJECT_SOURCE_DIR}/bench/gpu_model.py --check --nvcc ${CMAKE_CUDA_COMPILER})
  set_tests_properties(cuda-registers PROPERTIES LABELS cuda-compiled COST 100)
endif()

# Each test takes the module to load. The real one exits with 77 where there is no GPU.
file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS test_*.c)
foreach(source ${sources})
  string(REGEX REPLACE "test_(.*)\\.c" "\\1" topic ${source})
  add_executable(cuda-${topic} ${source} harness.c)
  target_link_libraries(cuda-${topic} PRIVATE motzkin_test_support)
  add_test(NAME cuda-emulated-${topic} COMMAND cuda-${topic} $<TARGET_FILE:motzkin-cuda-emulated>)
  set_tests_properties(cuda-emulated-${topic} PROPERTIES LABELS cuda-emulated TIMEOUT 400)
  if(TARGET motzkin-cuda AND NOT topic STREQUAL "faults")
    add_test(NAME cuda-gpu-${topic} COMMAND cuda-${topic} $<TARGET_FILE:motzkin-cuda>)
    set_tests_properties(cuda-gpu-${topic} PROPERTIES LABELS cuda-gpu SKIP_RETURN_CODE 77)
  endif()
endforeach()
