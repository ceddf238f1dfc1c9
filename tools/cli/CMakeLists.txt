file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(motzkin_program ${sources})
target_link_libraries(motzkin_program PRIVATE motzkin m)
set_target_properties(motzkin_program PROPERTIES
  OUTPUT_NAME motzkin RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(motzkin_program PROPERTIES INSTALL_RPATH $ORIGIN/${to_library})
install(TARGETS motzkin_program)
