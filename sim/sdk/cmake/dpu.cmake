# The toolchain for DPU programs: cmake -DCMAKE_TOOLCHAIN_FILE=$UPMEM_HOME/share/upmem/cmake/dpu.cmake
get_filename_component(UPMEM_HOME "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR dpu)
set(CMAKE_SYSROOT "${UPMEM_HOME}/share/upmem/include")
set(CMAKE_AR "${UPMEM_HOME}/bin/llvm-ar" CACHE FILEPATH "")
set(CMAKE_RANLIB "${UPMEM_HOME}/bin/llvm-ranlib" CACHE FILEPATH "")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)

# A project that names no language enables C++ too, so its compiler is taken on trust.
foreach(language C CXX ASM)
    set(CMAKE_${language}_COMPILER "${UPMEM_HOME}/bin/clang")
    set(CMAKE_${language}_COMPILER_TARGET dpu-upmem-dpurte)
    set(CMAKE_${language}_COMPILER_FORCED TRUE)
    set(CMAKE_${language}_COMPILER_ID_RUN TRUE)
    set(CMAKE_${language}_COMPILER_ID Clang)
    set(CMAKE_${language}_COMPILER_VERSION 12.0.0)
    set(CMAKE_${language}_STANDARD_COMPUTED_DEFAULT 17)
    set(CMAKE_${language}_EXTENSIONS_COMPUTED_DEFAULT ON)
endforeach()

# Programs come from the host; all else from the SDK.
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind LIBRARY INCLUDE PACKAGE)
    set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()

if(NOT DEFINED CHIP_VERSION)
    set(CHIP_VERSION v1A)
endif()
set(CMAKE_C_FLAGS_INIT "-mcpu=${CHIP_VERSION}")
