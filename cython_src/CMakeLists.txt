cmake_minimum_required(VERSION 3.21)
project(nx_mct LANGUAGES C)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)

option(NX_MCT_CHECKED "Bounds checks, assertions and sanitizers" OFF)
set(NX_MCT_SANITIZERS "address,undefined" CACHE STRING "The sanitizers of a checked build")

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

set(directives language_level=3 cdivision=True wraparound=False initializedcheck=False)
# Nothing inspects a compiled function or pickles a compiled object, and the code for either is slow to build.
list(APPEND directives binding=False auto_pickle=False autotestdict=False optimize.unpack_method_calls=False)
add_compile_definitions(CYTHON_COMPRESS_STRINGS=0)
if(NX_MCT_CHECKED)
  list(APPEND directives boundscheck=True)
  add_compile_definitions(NX_MCT_CHECKED)
  add_compile_options(-Og -g1 -UNDEBUG -fno-omit-frame-pointer -fsanitize=${NX_MCT_SANITIZERS}
                      -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=${NX_MCT_SANITIZERS})
else()
  list(APPEND directives boundscheck=False emit_code_comments=False)
  add_compile_definitions(CYTHON_WITHOUT_ASSERTIONS)
endif()

# On x86-64, GCC spends its time only where that was measured to make something faster.
# Before version 12, its -O2 does not vectorise.
if(CMAKE_C_COMPILER_ID STREQUAL "GNU" AND CMAKE_C_COMPILER_VERSION VERSION_GREATER_EQUAL 12
   AND "avx2" IN_LIST instruction_sets AND NOT NX_MCT_CHECKED
   AND CMAKE_BUILD_TYPE STREQUAL "Release" AND CMAKE_C_FLAGS_RELEASE MATCHES "-O3")
  # Loops are vectorised as under -O3, which halves the time of listing. The processor reorders instructions itself.
  add_compile_options(-O2 -fvect-cost-model=dynamic -fno-schedule-insns2)
  add_compile_definitions(NX_MCT_GRADED_OPTIMISATION)  # see base/optimisation.h
  foreach(name correspondences counting edges node_numbers parse)
    set(options_of_${name} -O3)
  endforeach()
  # The kernel, by far the largest module, skips the passes of -O3 that gain it nothing.
  set(options_of_kernel -O3 -fno-gcse-after-reload -fno-predictive-commoning -fno-split-loops -fno-split-paths
                        -fno-tree-loop-distribution -fno-tree-partial-pre)
endif()

if(Python_SOABI MATCHES "3[0-9]+t")  # free-threaded: no module keeps state that needs the GIL
  add_compile_definitions(CYTHON_FREETHREADING_COMPATIBLE=1 $<$<BOOL:${WIN32}>:Py_GIL_DISABLED=1>)
endif()

# scikit-build-core empties the top folder's CMakeFiles before each build. Objects in another folder survive.
add_subdirectory(modules)
