import Std.Math.PI, Qcst.*;

/// The gate under test 'under_test'. The lab supplies it; the arguments are the indices of its modes.
@Config(not Unrestricted)
operation qcst_slot_under_test(a : Int) : Unit { body intrinsic; }

@Config(not Unrestricted)
operation Slot_under_test(a : Mode) : Unit {
    qcst_slot_under_test(a.Index);
}

/// What the simulator puts in its place.
@Config(Unrestricted)
operation Slot_under_test(a : Mode) : Unit {
    Displace(Complex(0.2, 0.4), a);
}
