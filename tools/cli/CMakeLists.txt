# The parts of the report's page become C arrays.
function(embed name file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes ${bytes})
  file(CONFIGURE OUTPUT ${name}.c CONTENT "const char ${name}[] = \"${bytes}\";\n")
endfunction()
embed(PAGE_HEAD report/head.html)
embed(PAGE_SCRIPT report/page.js)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(motzkin_program ${sources} PAGE_HEAD.c PAGE_SCRIPT.c)
target_link_libraries(motzkin_program PRIVATE
  motzkin PkgConfig::JANSSON Threads::Threads ${CMAKE_DL_LIBS} m)
set_target_properties(motzkin_program PROPERTIES
  OUTPUT_NAME motzkin RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(motzkin_program PROPERTIES INSTALL_RPATH $ORIGIN/${to_library})
install(TARGETS motzkin_program)

# The manual page comes from the program's own help, so the two cannot differ. Without /proc, the
# loader must be told where the program lies.
if(NOT CMAKE_CROSSCOMPILING AND NOT MOTZKIN_SANITIZE)
  add_custom_command(TARGET motzkin_program POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E env LD_ORIGIN_PATH=${PROJECT_BINARY_DIR}
            $<TARGET_FILE:motzkin_program> help man > ${PROJECT_BINARY_DIR}/motzkin.1)
  install(FILES ${PROJECT_BINARY_DIR}/motzkin.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
install(FILES completion.bash RENAME motzkin
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
