cmake_minimum_required(VERSION 3.21)
project(nx_mct LANGUAGES C)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)

option(NX_MCT_CHECKED "Bounds checks, assertions and sanitizers" OFF)
set(NX_MCT_SANITIZERS "address,undefined" CACHE STRING "The sanitizers of a checked build")
set(NX_MCT_TRANSLATED "" CACHE PATH "Another build of this source, whose generated C is to be used")

# On a Mac, CMAKE_SYSTEM_PROCESSOR names the host even when the build is for another processor.
if(APPLE AND CMAKE_OSX_ARCHITECTURES)
  set(processor "${CMAKE_OSX_ARCHITECTURES}")
else()
  set(processor "${CMAKE_SYSTEM_PROCESSOR}")
endif()
if(NOT processor MATCHES "^(x86_64|AMD64|amd64)$" OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  set(instruction_sets portable)
elseif(APPLE)  # which hides AVX-512's state until it is used, and in some releases corrupts it on a signal
  set(instruction_sets avx2 portable)
else()
  set(instruction_sets avx512 avx2 portable)
endif()
set(NX_MCT_KERNELS "${instruction_sets}" CACHE STRING "The kernels to build")

# cpu.pyx tests for exactly these features before a kernel is imported.
if(MSVC)
  set(avx2 /arch:AVX2)
  set(avx512 /arch:AVX512)
else()
  set(avx2 -mavx2 -mbmi -mbmi2 -mlzcnt -mpopcnt)
  set(avx512 ${avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl -mavx512vbmi -mavx512vbmi2
             -mavx512vpopcntdq)
endif()
set(NX_MCT_FLAGS_avx2 "${avx2}" CACHE STRING "The compiler's flags for the avx2 kernel")
set(NX_MCT_FLAGS_avx512 "${avx512}" CACHE STRING "The compiler's flags for the avx512 kernel")

set(directives "language_level=3,cdivision=True,wraparound=False,initializedcheck=False")
if(NX_MCT_CHECKED)
  string(APPEND directives ",boundscheck=True")
  add_compile_definitions(NX_MCT_CHECKED)
  add_compile_options(-Og -g1 -UNDEBUG -fno-omit-frame-pointer -fsanitize=${NX_MCT_SANITIZERS}
                      -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=${NX_MCT_SANITIZERS})
else()
  string(APPEND directives ",boundscheck=False")
  add_compile_definitions(CYTHON_WITHOUT_ASSERTIONS)
endif()

if(Python_SOABI MATCHES "3[0-9]+t")  # free-threaded: no module keeps state that needs the GIL
  add_compile_definitions(CYTHON_FREETHREADING_COMPATIBLE=1 $<$<BOOL:${WIN32}>:Py_GIL_DISABLED=1>)
endif()

file(GLOB shared_sources CONFIGURE_DEPENDS "*/*.pxd")

# The .pyx files of one subject are translated together.
function(translate subject sources)
  foreach(source IN LISTS sources)
    get_filename_component(name "${source}" NAME_WE)
    list(APPEND outputs "${CMAKE_CURRENT_BINARY_DIR}/${name}.c")
    if(NX_MCT_TRANSLATED)
      configure_file("${NX_MCT_TRANSLATED}/${name}.c" "${name}.c" COPYONLY)
    endif()
  endforeach()
  if(NOT NX_MCT_TRANSLATED)
    add_custom_command(
      OUTPUT ${outputs}
      COMMAND Python::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/translate.py" "${directives}"
              "${CMAKE_CURRENT_BINARY_DIR}" ${sources}
      DEPENDS ${sources} ${shared_sources} translate.py
      VERBATIM)
  endif()
  # Without one owner, Make and MSBuild would write a file once for each module that uses it, all at once.
  add_custom_target(translate_${subject} DEPENDS ${outputs})
endfunction()

function(add_module module name)
  python_add_library(${module} MODULE "${CMAKE_CURRENT_BINARY_DIR}/${name}.c" WITH_SOABI)
  target_include_directories(${module} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  install(TARGETS ${module} DESTINATION nx_mct/_native)
endfunction()

# Each .pyx becomes nx_mct._native.<its name>, with baseline flags. These are instead translated once, and
# compiled for each instruction set as <name>_<set>.
set(vectorised counting filtering heuristic kernel maximal node_numbers paper percolation)

foreach(subject clique backend base certificate graph independent inputs listing packing paper)
  file(GLOB sources CONFIGURE_DEPENDS "${subject}/*.pyx")
  translate(${subject} "${sources}")
  foreach(source IN LISTS sources)
    get_filename_component(name "${source}" NAME_WE)
    if(name IN_LIST vectorised)
      foreach(set IN LISTS NX_MCT_KERNELS)
        add_module(${name}_${set} ${name})
        target_compile_definitions(${name}_${set} PRIVATE PyInit_${name}=PyInit_${name}_${set})
        target_compile_options(${name}_${set} PRIVATE ${NX_MCT_FLAGS_${set}})
        add_dependencies(${name}_${set} translate_${subject})
      endforeach()
    else()
      add_module(${name} ${name})
      add_dependencies(${name} translate_${subject})
    endif()
  endforeach()
endforeach()
target_compile_definitions(cpu PRIVATE NX_MCT_VERSION="${SKBUILD_PROJECT_VERSION}")

# Cython's memoryview code, which would otherwise be most of each module.
if(NX_MCT_TRANSLATED)  # it must come from the same release of Cython
  configure_file("${NX_MCT_TRANSLATED}/_cython.c" _cython.c COPYONLY)
else()
  add_custom_command(
    OUTPUT "${CMAKE_CURRENT_BINARY_DIR}/_cython.c"
    COMMAND Python::Interpreter -m cython --generate-shared "${CMAKE_CURRENT_BINARY_DIR}/_cython.c"
    VERBATIM)
endif()
add_module(_cython _cython)
