/* The closed forms of jm_spectral for one real second-order equation that oscillates throughout a
 * step. Its two clusters are conjugate, and decoupling them is solving a Riccati equation. */
#ifndef METHODS_JORDAN_RICCATI_H
#define METHODS_JORDAN_RICCATI_H

#include "methods/jordan/waves.h"

/* Fills the waves and returns true, if `a` has that form, its two eigenvalues are always at least
 * `touch` apart, and they are somewhere more than `width` apart. */
bool osc_riccati_waves(osc_waves *waves, const osc_complex *start, double touch, double width,
                       double target);

#endif
