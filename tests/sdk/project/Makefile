# A project as it would be written for UPMEM's SDK, which test_project.sh builds on ours.
all: sum host host++

sum: sum.pim.c
	dpu-upmem-dpurte-clang -O2 -DNR_TASKLETS=4 -o $@ $<

host: host.c sum
	$(CC) -std=c11 -Wall -Wextra -Werror $(FLAGS) -o $@ $< $(shell dpu-pkg-config --cflags --libs dpu)

host++: host.cpp
	$(CXX) -std=c++11 -Wall -Wextra -Werror $(FLAGS) -o $@ $< $(shell dpu-pkg-config --cflags --libs dpu)
