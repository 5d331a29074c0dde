file(GLOB examples RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cc)
foreach(source ${examples})
  get_filename_component(example ${source} NAME_WE)
  build_lib_example(
    NAME ${example}
    SOURCE_FILES ${source}
    LIBRARIES_TO_LINK ${libmanet-multipath} ${libaodv} ${libapplications}
  )
endforeach()
