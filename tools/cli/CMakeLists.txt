file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(motzkin_program ${sources})
target_link_libraries(motzkin_program PRIVATE motzkin m)
set_target_properties(motzkin_program PROPERTIES
  OUTPUT_NAME motzkin RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
