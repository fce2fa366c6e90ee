#include "methods/method.h"

void osc_judge(const osc_stepper *stepper, const osc_complex *error, osc_attempt *attempt) {
    const size_t size = stepper->field.problem->size;
    double squares = 0, errors = 0, values = 0;
    for (size_t i = 0; i < size; i++) {
        const double value = osc_abs(attempt->y[i]), miss = osc_abs(error[i]);
        const double share = miss / osc_tolerance(&stepper->settings, value);
        squares += share * share + 0 * value;
        errors += miss * miss;
        values += value * value;
    }
    attempt->ratio = sqrt(squares * (1 / (double)size));
    if (values > 1e-250 && values < 1e250) {
        attempt->estimate = sqrt(errors / values);
    } else {
        attempt->estimate = osc_largest(size, error) / osc_largest(size, attempt->y);
    }
}

osc_status osc_no_result(const osc_stepper *stepper, osc_complex *y) {
    for (size_t i = 0; i < stepper->n; i++) {
        y[i] = NAN;
    }
    return OSC_OK;
}
