file(GLOB sources CONFIGURE_DEPENDS *.cu)
add_library(motzkin-cuda MODULE ${sources})
target_include_directories(motzkin-cuda PRIVATE ../host ../include)
target_compile_definitions(motzkin-cuda PRIVATE MZ_VERSION="${PROJECT_VERSION}")
target_compile_options(motzkin-cuda PRIVATE --threads=0 -Xcompiler=-Wall,-Wextra
  $<$<BOOL:${MOTZKIN_WERROR}>:--Werror=all-warnings>)
target_link_libraries(motzkin-cuda PRIVATE CUDA::cublas)
target_link_options(motzkin-cuda PRIVATE LINKER:--no-undefined LINKER:--exclude-libs,ALL)
set_target_properties(motzkin-cuda PROPERTIES
  CUDA_STANDARD 17 CUDA_VISIBILITY_PRESET hidden INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS motzkin-cuda LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
