/* pim_baselines.h: PIM-tree and the baselines that its paper compares it to, by name.
 *
 *     pimtree_open(machine, &(pimtree_options){.kind = baseline_find("range")}, &index, &why);
 *
 * An index whose kind has no program runs on the host. Its machine only supplies the profile and
 * the meters.
 */
#ifndef PIM_BASELINES_H
#define PIM_BASELINES_H

#include <pimtree_kind.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The index at `position` in the table, or NULL past the last. PIM-tree is the first. */
PIM_API const pimtree_kind *baseline_at(size_t position);

/* The index called `name`, or NULL. Check for that: as a kind, NULL would open a PIM-tree. */
PIM_API const pimtree_kind *baseline_find(const char *name);

#ifdef __cplusplus
}
#endif

#endif
