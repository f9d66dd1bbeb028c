cmake_minimum_required(VERSION 3.20)
project(nx_mct LANGUAGES C)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)

option(NX_MCT_CHECKED "Bounds checks, assertions and sanitizers" OFF)
set(NX_MCT_SANITIZERS "address,undefined" CACHE STRING "The sanitizers of a checked build")

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8
   AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  set(instruction_sets avx512 avx2 portable)
else()
  set(instruction_sets portable)
endif()
set(NX_MCT_KERNELS "${instruction_sets}" CACHE STRING "The kernels to build")

# cpu.pyx tests for exactly these features before a kernel is imported.
if(MSVC)
  set(flags_avx2 /arch:AVX2)
  set(flags_avx512 /arch:AVX512)
else()
  set(flags_avx2 -mavx2 -mbmi -mbmi2 -mlzcnt -mpopcnt)
  set(flags_avx512 ${flags_avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl -mavx512vpopcntdq)
endif()

set(directives "language_level=3,cdivision=True,wraparound=False,initializedcheck=False")
if(NX_MCT_CHECKED)
  string(APPEND directives ",boundscheck=True")
  add_compile_definitions(NX_MCT_CHECKED)
  add_compile_options(-O1 -g -UNDEBUG -fno-omit-frame-pointer -fsanitize=${NX_MCT_SANITIZERS}
                      -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=${NX_MCT_SANITIZERS})
else()
  string(APPEND directives ",boundscheck=False")
  add_compile_definitions(CYTHON_WITHOUT_ASSERTIONS)
endif()

function(add_cython_module name source)
  set(generated "${CMAKE_CURRENT_BINARY_DIR}/${name}.c")
  add_custom_command(
    OUTPUT "${generated}"
    COMMAND Python::Interpreter -m cython -M -X "${directives}" -I "${CMAKE_CURRENT_SOURCE_DIR}"
            --module-name "nx_mct._native.${name}" "${source}" -o "${generated}"
    DEPENDS "${source}"
    DEPFILE "${generated}.dep"
    VERBATIM)
  python_add_library(${name} MODULE "${generated}" WITH_SOABI)
  target_include_directories(${name} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  target_compile_definitions(${name} PRIVATE NX_MCT_VERSION="${SKBUILD_PROJECT_VERSION}")
  install(TARGETS ${name} DESTINATION nx_mct/_native)
endfunction()

# Each .pyx here is built once, with baseline flags.
file(GLOB sources CONFIGURE_DEPENDS "*.pyx")
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  add_cython_module(${name} "${source}")
endforeach()

# Each .pyx in kernels/ is built once for each instruction set, as <name>_<set>.
file(GLOB sources CONFIGURE_DEPENDS "kernels/*.pyx")
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  foreach(set IN LISTS NX_MCT_KERNELS)
    add_cython_module(${name}_${set} "${source}")
    target_compile_options(${name}_${set} PRIVATE ${flags_${set}})
  endforeach()
endforeach()
