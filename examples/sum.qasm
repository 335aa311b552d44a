// Copies half of the first mode's position onto the second, and reads the second.
// On a target with one cavity, the second mode becomes a register.
OPENQASM 3.0;
include "stdgates.inc";
include "cvstdgates.inc";
qumode[2] m;
def state_prep() {
    reset m;
    cv_d(0.9, 0.6) m[0];
    cv_sum(0.5) m[0], m[1];
}
state_prep();
float c0 = measure_x m[1];
