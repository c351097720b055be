#include <pimtree_kind.h>
