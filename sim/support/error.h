#include <pim_fail.h>
