/* Applying a built-in function. */
#ifndef FORMULA_CALL_H
#define FORMULA_CALL_H

#include "formula/builtin.h"
#include "formula/form.h"

/* The arguments hold no unknowns. An error has a message and a hint, but no place. */
osc_status osc_builtin_call(osc_graph *graph, const osc_builtin *builtin, const osc_form *arguments,
                            size_t count, osc_pair *result, osc_error *error);

#endif
