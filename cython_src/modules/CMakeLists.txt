# Each .pyx becomes nx_mct._native.<its name>, with baseline flags. Those listed here are instead translated
# once, and compiled as <name>_<set> for each instruction set that makes them faster.
set(vectorised kernel maximal heuristic)
set(vectorised_up_to_avx2 counting filtering node_numbers percolation)  # as in nx_mct/search/kernels.py

function(add_module module name)
  python_add_library(${module} MODULE "${CMAKE_CURRENT_BINARY_DIR}/${name}.c" WITH_SOABI)
  target_include_directories(${module} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_compile_options(${module} PRIVATE ${options_of_${name}})
  add_dependencies(${module} translate)
  install(TARGETS ${module} DESTINATION nx_mct/_native)
endfunction()

function(add_module_for_each name sets)
  list(REMOVE_DUPLICATES sets)
  foreach(set IN LISTS sets)
    add_module(${name}_${set} ${name})
    target_compile_definitions(${name}_${set} PRIVATE PyInit_${name}=PyInit_${name}_${set})
    target_compile_options(${name}_${set} PRIVATE ${NX_MCT_FLAGS_${set}})
  endforeach()
endfunction()

file(GLOB names CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/*/*.pyx")
list(TRANSFORM names REPLACE "^.*/(.*)[.]pyx$" "\\1")
list(APPEND names _cython)

# It runs in every build, and itself finds what is out of date.
list(TRANSFORM names APPEND .c OUTPUT_VARIABLE c_files)
list(JOIN directives "," directives)
add_custom_target(
  translate
  COMMAND Python::Interpreter "${PROJECT_SOURCE_DIR}/translate.py" "${directives}" "${CMAKE_CURRENT_BINARY_DIR}"
  BYPRODUCTS ${c_files}
  VERBATIM)

foreach(name IN LISTS vectorised)  # first, since they take longest
  add_module_for_each(${name} "${NX_MCT_KERNELS}")
endforeach()
string(REPLACE avx512 avx2 sets_up_to_avx2 "${NX_MCT_KERNELS}")
foreach(name IN LISTS vectorised_up_to_avx2)
  add_module_for_each(${name} "${sets_up_to_avx2}")
endforeach()
list(REMOVE_ITEM names ${vectorised} ${vectorised_up_to_avx2})
foreach(name IN LISTS names)
  add_module(${name} ${name})
endforeach()
target_compile_definitions(cpu PRIVATE NX_MCT_VERSION="${SKBUILD_PROJECT_VERSION}")
