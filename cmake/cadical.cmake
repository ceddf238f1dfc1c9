# Links CaDiCaL, if it is found. host/relax/cadical.cpp is the library's only C++.
find_path(CADICAL_INCLUDE_DIR cadical.hpp)
find_library(CADICAL_ARCHIVE libcadical.a)
if(NOT CADICAL_INCLUDE_DIR OR NOT CADICAL_ARCHIVE)
  message(NOTICE "CaDiCaL (libcadical-dev) was not found, so there is no core-guided search")
  return()
endif()
set(MOTZKIN_WITH_CADICAL ON)
enable_language(CXX)

# The little that it needs of the C++ library is linked in, which keeps start-up short.
target_include_directories(motzkin_dependencies SYSTEM INTERFACE ${CADICAL_INCLUDE_DIR})
target_link_libraries(motzkin_dependencies INTERFACE ${CADICAL_ARCHIVE})
target_link_options(motzkin_dependencies INTERFACE
  $<$<LINK_LANGUAGE:CXX>:-static-libstdc++> LINKER:--exclude-libs,libcadical.a:libstdc++.a)
