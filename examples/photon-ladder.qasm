// Moves five excitations from the qubit into the cavity, one at a time, and reads the position of Fock state 5.
// A swap from level k - 1 to k is faster by the root of k.
OPENQASM 3.0;
include "stdgates.inc";
include "cvstdgates.inc";
qubit[1] q;
qumode[1] m;
for int k in [1:5] {
    x q[0];
    cv_jc(pi / (2 * sqrt(k)), 0) q[0], m[0];
}
float x = measure_x m[0];
