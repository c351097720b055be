#include <pim_random.h>
