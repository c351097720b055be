# The same project for CMake. With the SDK's toolchain file it builds the DPU's side, by way of a
# static library. Otherwise it builds the host, in both of the usual ways.
cmake_minimum_required(VERSION 3.13)
project(sum C)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL dpu)
    set(CMAKE_C_STANDARD 11)
    add_library(kernel STATIC sum.pim.c)
    target_compile_definitions(kernel PRIVATE NR_TASKLETS=4)
    file(WRITE ${CMAKE_BINARY_DIR}/nothing.c "")
    add_executable(sum ${CMAKE_BINARY_DIR}/nothing.c)
    target_link_libraries(sum kernel -DNR_TASKLETS=4)
    return()
endif()

include($ENV{UPMEM_HOME}/share/upmem/cmake/include/host/DpuHost.cmake)
add_executable(host host.c)
target_include_directories(host PRIVATE ${DPU_HOST_INCLUDE_DIRECTORIES})
target_link_directories(host PRIVATE ${DPU_HOST_LINK_DIRECTORIES})
target_link_libraries(host ${DPU_HOST_LIBRARIES})

set(PKG_CONFIG_EXECUTABLE dpu-pkg-config)
find_package(PkgConfig REQUIRED)
pkg_check_modules(SDK REQUIRED IMPORTED_TARGET dpu>=2023.1)
add_executable(other_host host.c)
target_link_libraries(other_host PkgConfig::SDK)
