# The module's host code, unchanged, on a runtime that only keeps time; see docs/gpu.md.
file(GLOB stand_in CONFIGURE_DEPENDS *.cpp)
file(GLOB module CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cuda/*.cu)
list(FILTER module EXCLUDE REGEX "/(walks|descents|specialists)\\.cu$") # their replays include them
set_source_files_properties(${module} PROPERTIES LANGUAGE CXX)
add_library(motzkin-cuda-model MODULE ${module} ${stand_in} recorder.c)
target_include_directories(motzkin-cuda-model PRIVATE
  ${PROJECT_SOURCE_DIR}/cuda ${PROJECT_SOURCE_DIR}/tests/cuda/emulator/include)
target_include_directories(motzkin-cuda-model SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_compile_definitions(motzkin-cuda-model PRIVATE MZ_VERSION="${PROJECT_VERSION}")
target_compile_options(motzkin-cuda-model PRIVATE -fno-strict-aliasing)
target_link_libraries(motzkin-cuda-model PRIVATE motzkin_objects)
target_link_options(motzkin-cuda-model PRIVATE LINKER:-Bsymbolic LINKER:--no-undefined)
set_target_properties(motzkin-cuda-model PROPERTIES CXX_VISIBILITY_PRESET hidden)
