# What a host program needs to build on the simulated SDK.
get_filename_component(DPU_HOST_PACKAGE_DIR "${CMAKE_CURRENT_LIST_DIR}/../../../../.." ABSOLUTE)
set(DPU_HOST_INCLUDE_DIRECTORIES "${DPU_HOST_PACKAGE_DIR}/include/dpu")
set(DPU_HOST_LINK_DIRECTORIES "${DPU_HOST_PACKAGE_DIR}/lib")
set(DPU_HOST_LIBRARIES dpu)
