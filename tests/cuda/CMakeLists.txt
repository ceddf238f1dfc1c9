find_library(BOOST_CONTEXT_LIBRARY boost_context REQUIRED)
find_package(Python3 REQUIRED)

# The stand-ins for the runtime and cuBLAS. Two modules use them, and differ in what runs a kernel.
file(GLOB machine CONFIGURE_DEPENDS emulator/*.cpp)
list(FILTER machine EXCLUDE REGEX "/fibers\\.cpp$")
add_library(emulated_machine OBJECT ${machine})
target_include_directories(emulated_machine PUBLIC emulator emulator/include)
target_include_directories(emulated_machine SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
target_link_options(emulated_machine INTERFACE LINKER:-Bsymbolic)

# The module's sources, unchanged, built by the host compiler.
set(MOTZKIN_EMULATED_SOURCES ${PROJECT_SOURCE_DIR}/cuda CACHE PATH "The CUDA sources to emulate")
file(GLOB kernels CONFIGURE_DEPENDS ${MOTZKIN_EMULATED_SOURCES}/*.cu)
set_source_files_properties(${kernels} PROPERTIES LANGUAGE CXX)
add_library(motzkin-cuda-emulated MODULE ${kernels} emulator/fibers.cpp)
target_include_directories(motzkin-cuda-emulated PRIVATE
  ${PROJECT_SOURCE_DIR}/host ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(motzkin-cuda-emulated PRIVATE MZ_VERSION="${PROJECT_VERSION}")
target_compile_options(motzkin-cuda-emulated PRIVATE -fno-strict-aliasing)
target_link_libraries(motzkin-cuda-emulated PRIVATE emulated_machine ${BOOST_CONTEXT_LIBRARY})
set_target_properties(emulated_machine motzkin-cuda-emulated PROPERTIES CXX_VISIBILITY_PRESET hidden)

# The objects that nvcc compiled, with their PTX executed.
if(TARGET motzkin-cuda)
  file(GLOB executor CONFIGURE_DEPENDS ptx/*.cpp)
  add_library(motzkin-cuda-ptx MODULE ${executor} $<TARGET_OBJECTS:motzkin_cuda_objects>)
  target_link_libraries(motzkin-cuda-ptx PRIVATE emulated_machine)
  target_link_options(motzkin-cuda-ptx PRIVATE LINKER:--no-undefined)
  set_target_properties(motzkin-cuda-ptx PROPERTIES
    CXX_VISIBILITY_PRESET hidden CUDA_RUNTIME_LIBRARY None)
  add_test(NAME cuda-registers COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/bench/gpu_registers.py
    --check --module $<TARGET_FILE:motzkin-cuda-ptx> --ptxas ${CUDAToolkit_BIN_DIR}/ptxas)
  set_tests_properties(cuda-registers PROPERTIES LABELS cuda-compiled COST 100)
endif()

# Each test takes the module to load. The real one exits with 77 where there is no GPU.
function(add_cuda_test label topic module)
  add_test(NAME ${label}-${topic} COMMAND cuda-${topic} $<TARGET_FILE:${module}>)
  set_tests_properties(${label}-${topic} PROPERTIES LABELS ${label} TIMEOUT 400 SKIP_RETURN_CODE 77)
endfunction()

file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS test_*.c)
foreach(source ${sources})
  string(REGEX REPLACE "test_(.*)\\.c" "\\1" topic ${source})
  add_executable(cuda-${topic} ${source} harness.c)
  target_link_libraries(cuda-${topic} PRIVATE motzkin_test_support)
  add_cuda_test(cuda-emulated ${topic} motzkin-cuda-emulated)
  if(TARGET motzkin-cuda AND NOT topic STREQUAL "faults")
    add_cuda_test(cuda-gpu ${topic} motzkin-cuda)
  endif()
  if(TARGET motzkin-cuda AND topic MATCHES "walks|descents|factor")
    add_cuda_test(cuda-ptx ${topic} motzkin-cuda-ptx)
  endif()
endforeach()
