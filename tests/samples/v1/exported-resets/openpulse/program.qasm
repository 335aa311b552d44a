// Written by qcst. `qcst verify` compares this file with the schedule, so add your own pulses to a copy.
// PLACEHOLDERS: wiring and readout are made up. Fill in the target's lab section.
// Every port must have dt = 1.0 ns.
OPENQASM 3.0;
defcalgrammar "openpulse";

cal {
    extern port placeholder_line0_cavity_drive;
    extern port placeholder_line1_q0_drive;
    extern port placeholder_readout0_q0;
    extern constant(complex[float[64]], duration) -> waveform;
    extern capture_v1(frame, waveform) -> complex[float[64]];
    frame line0_cavity_drive_frame = newframe(placeholder_line0_cavity_drive, 5260000000.0, 0.0);
    waveform line0_cavity_drive_wave0 = {0.00127557+0.0im, 0.01144114+0.0im, 0.03156535+0.0im, 0.06123852+0.0im, 0.09985659+0.0im, 0.14663341+0.0im, 0.20061674+0.0im, 0.26070763+0.0im, 0.32568281+0.0im, 0.39421957+0.0im, 0.46492269+0.0im, 0.53635287+0.0im, 0.607056+0.0im, 0.67559276+0.0im, 0.74056793+0.0im, 0.80065883+0.0im, 0.85464216+0.0im, 0.90141898+0.0im, 0.94003705+0.0im, 0.96971022+0.0im, 0.98983443+0.0im, 1.0+0.0im, 1.0+0.0im, 0.98983443+0.0im, 0.96971022+0.0im, 0.94003705+0.0im, 0.90141898+0.0im, 0.85464216+0.0im, 0.80065883+0.0im, 0.74056793+0.0im, 0.67559276+0.0im, 0.607056+0.0im, 0.53635287+0.0im, 0.46492269+0.0im, 0.39421957+0.0im, 0.32568281+0.0im, 0.26070763+0.0im, 0.20061674+0.0im, 0.14663341+0.0im, 0.09985659+0.0im, 0.06123852+0.0im, 0.03156535+0.0im, 0.01144114+0.0im, 0.00127557+0.0im};
    frame line1_q0_drive_frame = newframe(placeholder_line1_q0_drive, 6660000000.0, 0.0);
    waveform line1_q0_drive_wave0 = {0.00842582-0.01374731im, 0.04851599-0.03439551im, 0.11764431-0.04667604im, 0.21170968-0.05185682im, 0.32483937-0.05145014im, 0.44977835-0.04703414im, 0.57838029-0.04009095im, 0.70216583-0.03187656im, 0.81290863-0.02333357im, 0.90320726-0.0150529im, 0.96700215-0.00728556im, 1.0+0.0im, 0.99997533+0.007024im, 0.96692712+0.01407761im, 0.90307925+0.02139666im, 0.81272468+0.02904287im, 0.70192461+0.03680779im, 0.57808442+0.04415251im, 0.44943688+0.05019223im, 0.32446997+0.05373054im, 0.21134021+0.05334259im, 0.11731355+0.04750123im, 0.0482732+0.03473543im, 0.00832905+0.01380615im};
    waveform line1_q0_drive_wave1 = {0.0084223-0.01381557im, 0.04851476-0.03462416im, 0.11765264-0.04707775im, 0.21172954-0.05242114im, 0.32486877-0.05214536im, 0.44981294-0.047811im, 0.57841488-0.04088793im, 0.70219579-0.03262627im, 0.8129308-0.02396955im, 0.90322055-0.01551629im, 0.96700749-0.00753096im, 1.0+0.0im, 0.99997353+0.00727602im, 0.9669271+0.01456673im, 0.90308374+0.02208773im, 0.81273488+0.02988382im, 0.70193981+0.0377346im, 0.57810207+0.04509541im, 0.44945316+0.05108258im, 0.32448076+0.05450773im, 0.21134252+0.0539603im, 0.11730699+0.04793254im, 0.04826155+0.03497624im, 0.00832156+0.01387649im};
    frame readout0_q0_frame = newframe(placeholder_readout0_q0, 7000000000.0, 0.0);
    frame readout0_q0_capture = newframe(placeholder_readout0_q0, 7000000000.0, 0.0);
}

// $0 stands for channels.cavity.drive.
defcal restart $0 { set_phase(line0_cavity_drive_frame, 0.0); }
defcal idle(duration length) $0 { delay[length] line0_cavity_drive_frame; }
defcal turn(angle phase) $0 { shift_phase(line0_cavity_drive_frame, phase); }
defcal pulse_0(float gain) $0 { play(line0_cavity_drive_frame, scale(line0_cavity_drive_wave0, gain)); }

// $1 stands for channels.q0.drive.
defcal restart $1 { set_phase(line1_q0_drive_frame, 0.0); }
defcal idle(duration length) $1 { delay[length] line1_q0_drive_frame; }
defcal turn(angle phase) $1 { shift_phase(line1_q0_drive_frame, phase); }
defcal pulse_0(float gain) $1 { play(line1_q0_drive_frame, scale(line1_q0_drive_wave0, gain)); }
defcal pulse_1(float gain) $1 { play(line1_q0_drive_frame, scale(line1_q0_drive_wave1, gain)); }

// $2 stands for readouts.q0.
defcal restart $2 { set_phase(readout0_q0_frame, 0.0); set_phase(readout0_q0_capture, 0.0); }
defcal idle(duration length) $2 { delay[length] readout0_q0_frame, readout0_q0_capture; }
defcal measure $2 -> bit {
    play(readout0_q0_frame, constant(0.1, 700dt));
    delay[0dt] readout0_q0_frame;
    delay[0dt] readout0_q0_capture;
    return real(capture_v1(readout0_q0_capture, constant(1.0+0.0im, 700dt))) > 0.0;
}

output bit[1000] reset0;
output bit[1000] b;
extern placeholder_figures_must_be_replaced();
placeholder_figures_must_be_replaced();

for int shot in [0:999] {
    idle(2180000dt) $0; restart $0;
    idle(2180000dt) $1; restart $1;
    idle(2180000dt) $2; restart $2;
    // On $0, the input state is to be prepared in the next 1000 ns.
    idle(1000dt) $0;
    // On $1, the input state is to be prepared in the next 1000 ns.
    idle(1000dt) $1;
    turn(-0.003512030863) $1;
    pulse_0(0.255406610435) $1;
    idle(24dt) $0;
    turn(2.549484853925) $0;
    pulse_0(0.498878898569) $0;
    idle(16dt) $0;
    turn(3.134854152939) $0;
    pulse_0(0.498856864815) $0;
    idle(104dt) $1;
    turn(-0.000126012952) $1;
    pulse_1(0.512161608012) $1;
    idle(24dt) $0;
    turn(-0.006451708207) $0;
    pulse_0(0.498878898563) $0;
    idle(16dt) $0;
    turn(3.134854198473) $0;
    pulse_0(0.498811395141) $0;
    idle(104dt) $1;
    turn(0.00268316961) $1;
    pulse_0(0.255406610435) $1;
    idle(1280dt) $2;
    reset0[shot] = measure $2;
    idle(1124dt) $1;
    turn(-0.000126012952) $1;
    if (reset0[shot] == 1) { pulse_1(0.512161608012) $1; } else { idle(24dt) $1; }
    turn(0.000126012952) $1;
    pulse_0(0.255406610435) $1;
    idle(1196dt) $0;
    if (reset0[shot] == 1) { turn(-0.237029879394) $0; }
    turn(-0.992819285492) $0;
    pulse_0(0.540330765971) $0;
    idle(32dt) $0;
    turn(3.132884154745) $0;
    pulse_0(0.540295986432) $0;
    idle(120dt) $1;
    turn(-0.000126012952) $1;
    pulse_1(0.512161608012) $1;
    idle(24dt) $0;
    turn(-0.006130780173) $0;
    pulse_0(0.540330765971) $0;
    idle(32dt) $0;
    turn(3.132884249812) $0;
    pulse_0(0.540224480238) $0;
    idle(120dt) $1;
    turn(0.005782742833) $1;
    pulse_0(0.255406610435) $1;
    idle(760dt) $2;
    b[shot] = measure $2;
    idle(1124dt) $1;
    turn(-0.000126012952) $1;
    if (b[shot] == 1) { pulse_1(0.512161608012) $1; } else { idle(24dt) $1; }
    idle(1172dt) $0;
    if (b[shot] == 1) { turn(-0.237033347996) $0; }
    turn(2.67413377198) $0;
    if (b[shot] == 1) { pulse_0(0.004038952994) $0; } else { idle(44dt) $0; }
    idle(16dt) $0;
    idle(60dt) $1;
    idle(508dt) $2;
}
