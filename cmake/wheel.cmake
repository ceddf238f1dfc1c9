# Puts into the wheel every library that Motzkin links or loads, but for the C and C++ runtimes. CUDA
# and MPI stay with the machine, like the drivers that they belong to.
find_program(PATCHELF patchelf REQUIRED)
find_library(OPENBLAS_FILE ${MOTZKIN_OPENBLAS_LIBRARY} HINTS ${OPENBLAS_LIBRARY_DIRS} REQUIRED)
find_library(ARCHIVE_FILE ${MOTZKIN_ARCHIVE_LIBRARY} REQUIRED)
set_target_properties(motzkin PROPERTIES INSTALL_RPATH $ORIGIN)
install(CODE "set(loaded \"${OPENBLAS_FILE};${ARCHIVE_FILE}\")\nset(patchelf \"${PATCHELF}\")")
install(CODE [[
  file(GET_RUNTIME_DEPENDENCIES LIBRARIES $<TARGET_FILE:motzkin> ${loaded}
       PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+)\\.so"
       RESOLVED_DEPENDENCIES_VAR linked)
  foreach(library ${loaded} ${linked})
    cmake_path(GET library FILENAME name)
    file(REAL_PATH ${library} source)
    file(COPY_FILE ${source} ${CMAKE_INSTALL_PREFIX}/lib/${name})
    execute_process(COMMAND ${patchelf} --set-rpath $ORIGIN ${CMAKE_INSTALL_PREFIX}/lib/${name}
                    COMMAND_ERROR_IS_FATAL ANY)

    # On Debian and Ubuntu, its licence comes along.
    string(REGEX REPLACE "^/usr" "*" pattern ${source})
    execute_process(COMMAND dpkg-query --search ${pattern} OUTPUT_VARIABLE owner ERROR_QUIET)
    string(REGEX MATCH "^[^:]+" package "${owner}")
    if(package AND EXISTS /usr/share/doc/${package}/copyright)
      file(MAKE_DIRECTORY ${CMAKE_INSTALL_PREFIX}/licences)
      file(COPY_FILE /usr/share/doc/${package}/copyright ${CMAKE_INSTALL_PREFIX}/licences/${package})
    endif()
  endforeach()
]])
