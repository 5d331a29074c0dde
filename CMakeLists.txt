# The build inside ns-3, as contrib/manet-multipath. See docs/building.md.

if(NOT COMMAND build_lib)
  message(FATAL_ERROR "manet-multipath: put this folder in ns-3's contrib/ and configure ns-3, "
                      "or run make here for a stand-alone build.")
endif()
get_filename_component(folder_name ${CMAKE_CURRENT_SOURCE_DIR} NAME)
if(NOT folder_name STREQUAL "manet-multipath")
  message(FATAL_ERROR "manet-multipath: ns-3 needs this folder to be named manet-multipath, "
                      "not ${folder_name}.")
endif()

find_program(MANET_CARGO cargo HINTS ENV PATH PATHS "$ENV{HOME}/.cargo/bin"
             DOC "The cargo that builds manet-multipath's Rust core")
execute_process(
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts/check-prerequisites ${MANET_CARGO} ${NS3_VER}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  RESULT_VARIABLE refused
  OUTPUT_VARIABLE MULTIPATH_NS3_VERSION OUTPUT_STRIP_TRAILING_WHITESPACE
  ERROR_VARIABLE complaint
)
if(refused)
  message(FATAL_ERROR "${complaint}")
elseif(complaint)
  message(WARNING "${complaint}")
endif()

if(CMAKE_INTERPROCEDURAL_OPTIMIZATION AND GCC AND "${USING_FAST_LINKER}" STREQUAL "LLD")
  message(FATAL_ERROR "manet-multipath: ns-3 has chosen the linker lld, which cannot do g++'s "
                      "link-time optimisation. Add -DNS3_FAST_LINKERS=OFF.")
endif()

# ns-3 enables every module whose variable is spelt out in this file. netanim would bring in LTE,
# so it is named indirectly, and used only where it is enabled anyway.
set(MULTIPATH_HAVE_NETANIM 0)
set(program_libraries ${libaodv} ${libapplications} ${libdsdv} ${libdsr} ${libflow-monitor}
                      ${libolsr})
if("netanim" IN_LIST ns3-all-enabled-modules)
  set(MULTIPATH_HAVE_NETANIM 1)
  set(netanim_variable libnetanim)
  list(APPEND program_libraries ${${netanim_variable}})
endif()
set(config_header ${CMAKE_HEADER_OUTPUT_DIRECTORY}/multipath-config.h)
configure_file(cpp/compat/multipath-config.h.in ${config_header} @ONLY)
install(FILES ${config_header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)

set(MANET_PROTOCOLS "" CACHE STRING "A folder of protocols to compile in as well")
if(NOT "$ENV{MANET_PROTOCOLS}" STREQUAL "")
  set_property(CACHE MANET_PROTOCOLS PROPERTY VALUE "$ENV{MANET_PROTOCOLS}")
endif()
set(own_protocols "")
if(MANET_PROTOCOLS)
  get_filename_component(own_protocols "${MANET_PROTOCOLS}" ABSOLUTE BASE_DIR ${PROJECT_SOURCE_DIR})
endif()

# cargo runs in every build, and decides for itself what is out of date.
set(bridge ${CMAKE_CURRENT_BINARY_DIR}/bridge)
add_custom_target(
  manet-multipath-bridge
  COMMAND ${CMAKE_COMMAND} -E env "MANET_PROTOCOLS=${own_protocols}"
          ${CMAKE_CURRENT_SOURCE_DIR}/scripts/build-bridge ${MANET_CARGO}
          ${CMAKE_CURRENT_BINARY_DIR}/cargo ${bridge}
  BYPRODUCTS ${bridge}/libmanet_bridge.a ${bridge}/include/manet-bridge/src/lib.rs.h
             ${bridge}/include/manet-bridge/src/scenario.rs.h ${bridge}/include/rust/cxx.h
  COMMENT "Building manet-multipath's Rust core"
  VERBATIM
)
# A static build refuses a missing library whose path has the letters "so" in it.
if(NOT EXISTS ${bridge}/libmanet_bridge.a)
  file(WRITE ${bridge}/libmanet_bridge.a "")
endif()
set(bridge_libraries ${bridge}/libmanet_bridge.a ${CMAKE_DL_LIBS} pthread)

set(glob RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS)
file(GLOB_RECURSE sources ${glob} cpp/compat/*.cc cpp/energy/*.cc cpp/radio/*.cc cpp/routing/*.cc)
file(GLOB_RECURSE headers ${glob} cpp/compat/*.h cpp/energy/*.h cpp/radio/*.h cpp/routing/*.h)
list(FILTER headers EXCLUDE REGEX "-private\\.h$")
file(GLOB test_sources ${glob} cpp/test/*.cc)
file(GLOB_RECURSE scenario_sources ${glob} cpp/scenario/*.cc)

build_lib(
  LIBNAME manet-multipath
  SOURCE_FILES ${sources}
  HEADER_FILES ${headers}
  LIBRARIES_TO_LINK ${libenergy} ${libinternet} ${libmobility} ${libpropagation}
                    ${libtraffic-control} ${libwifi}
  TEST_SOURCES ${test_sources}
)

# Without contraction, processors with and without fused multiply-add give the same results.
function(manet_multipath_prepare target bridge_folder)
  if(TARGET ${target})
    add_dependencies(${target} manet-multipath-bridge)
    target_include_directories(${target} PRIVATE ${bridge_folder}/include)
    target_compile_options(${target} PRIVATE -ffp-contract=off)
  endif()
endfunction()
if(NS3_NATIVE_OPTIMIZATIONS)
  message(WARNING "manet-multipath: with -march=native, which the profile 'optimized' turns on, "
                  "ns-3 rounds differently, so results differ from those of other builds. "
                  "The profile 'release' gives the same results on every build.")
endif()

# Older releases compile every module in an object library of its own. Newer ones make such a
# library for a static or monolithic build only, and after they have read this file.
manet_multipath_prepare(${libmanet-multipath} ${bridge})
if(TARGET ${libmanet-multipath}-obj)
  manet_multipath_prepare(${libmanet-multipath}-obj ${bridge})
elseif(NS3_STATIC OR NS3_MONOLIB)
  if(CMAKE_VERSION VERSION_LESS 3.19)
    message(FATAL_ERROR "manet-multipath: a static or monolithic build needs CMake 3.19 or later.")
  endif()
  cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [[${PROJECT_SOURCE_DIR}]]
    CALL manet_multipath_prepare [[${libmanet-multipath}-obj]] [[${bridge}]])")
endif()
target_link_libraries(${libmanet-multipath} PRIVATE ${bridge_libraries})
# A static build takes every member of these archives, and Rust's would clash with libgcc's.
set(needed_members -Wl,--push-state,--no-whole-archive ${bridge_libraries} -Wl,--pop-state)
set(ns3-external-libs "${needed_members};${ns3-external-libs}"
    CACHE INTERNAL "What ns-3's static and monolithic libraries link")

if(TARGET "${testmanet-multipath}")
  target_link_libraries(${testmanet-multipath} ${program_libraries})
endif()

set(program_folder ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/contrib/manet-multipath)
if(COMMAND build_exec)
  build_exec(
    EXECNAME manet-scenario
    SOURCE_FILES ${scenario_sources}
    LIBRARIES_TO_LINK ${libmanet-multipath} ${program_libraries}
    EXECUTABLE_DIRECTORY_PATH ${program_folder}
  )
else() # ns-3.36
  add_executable(manet-scenario ${scenario_sources})
  target_link_libraries(manet-scenario ${libmanet-multipath} ${program_libraries})
  set_runtime_outputdirectory(manet-scenario ${program_folder}/ "")
endif()
manet_multipath_prepare(manet-scenario ${bridge})
# The program has a Rust side of its own, which a shared library leaves out.
if(NOT NS3_STATIC)
  set_property(TARGET manet-scenario APPEND PROPERTY LINK_LIBRARIES ${bridge_libraries})
endif()
