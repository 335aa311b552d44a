// Written by qcst. `qcst verify` compares this file with the schedule, so add your own pulses to a copy.
// Every port must have dt = 1.0 ns.
OPENQASM 3.0;
defcalgrammar "openpulse";

cal {
    extern port storage;
    extern port xy;
    extern port feedline_in;
    extern port feedline_out;
    extern constant(complex[float[64]], duration) -> waveform;
    extern capture_v1(frame, waveform) -> complex[float[64]];
    frame line0_cavity_drive_frame = newframe(storage, 5260000000.0, 0.0);
    waveform line0_cavity_drive_wave0 = {0.00127557+0.0im, 0.01144114+0.0im, 0.03156535+0.0im, 0.06123852+0.0im, 0.09985659+0.0im, 0.14663341+0.0im, 0.20061674+0.0im, 0.26070763+0.0im, 0.32568281+0.0im, 0.39421957+0.0im, 0.46492269+0.0im, 0.53635287+0.0im, 0.607056+0.0im, 0.67559276+0.0im, 0.74056793+0.0im, 0.80065883+0.0im, 0.85464216+0.0im, 0.90141898+0.0im, 0.94003705+0.0im, 0.96971022+0.0im, 0.98983443+0.0im, 1.0+0.0im, 1.0+0.0im, 0.98983443+0.0im, 0.96971022+0.0im, 0.94003705+0.0im, 0.90141898+0.0im, 0.85464216+0.0im, 0.80065883+0.0im, 0.74056793+0.0im, 0.67559276+0.0im, 0.607056+0.0im, 0.53635287+0.0im, 0.46492269+0.0im, 0.39421957+0.0im, 0.32568281+0.0im, 0.26070763+0.0im, 0.20061674+0.0im, 0.14663341+0.0im, 0.09985659+0.0im, 0.06123852+0.0im, 0.03156535+0.0im, 0.01144114+0.0im, 0.00127557+0.0im};
    frame line1_q0_drive_frame = newframe(xy, 6650000000.0, 0.0);
    waveform line1_q0_drive_wave0 = {0.00842582-0.01374731im, 0.04851599-0.03439551im, 0.11764431-0.04667604im, 0.21170968-0.05185682im, 0.32483937-0.05145014im, 0.44977835-0.04703414im, 0.57838029-0.04009095im, 0.70216583-0.03187656im, 0.81290863-0.02333357im, 0.90320726-0.0150529im, 0.96700215-0.00728556im, 1.0+0.0im, 0.99997533+0.007024im, 0.96692712+0.01407761im, 0.90307925+0.02139666im, 0.81272468+0.02904287im, 0.70192461+0.03680779im, 0.57808442+0.04415251im, 0.44943688+0.05019223im, 0.32446997+0.05373054im, 0.21134021+0.05334259im, 0.11731355+0.04750123im, 0.0482732+0.03473543im, 0.00832905+0.01380615im};
    waveform line1_q0_drive_wave1 = {0.0084223-0.01381557im, 0.04851476-0.03462416im, 0.11765264-0.04707775im, 0.21172954-0.05242114im, 0.32486877-0.05214536im, 0.44981294-0.047811im, 0.57841488-0.04088793im, 0.70219579-0.03262627im, 0.8129308-0.02396955im, 0.90322055-0.01551629im, 0.96700749-0.00753096im, 1.0+0.0im, 0.99997353+0.00727602im, 0.9669271+0.01456673im, 0.90308374+0.02208773im, 0.81273488+0.02988382im, 0.70193981+0.0377346im, 0.57810207+0.04509541im, 0.44945316+0.05108258im, 0.32448076+0.05450773im, 0.21134252+0.0539603im, 0.11730699+0.04793254im, 0.04826155+0.03497624im, 0.00832156+0.01387649im};
    waveform line1_q0_drive_wave2 = {-0.00073892+0.00215245im, -0.00571945+0.00617538im, -0.01506753+0.00975643im, -0.02816346+0.01283112im, -0.04413348+0.01534883im, -0.0619088+0.01727003im, -0.080298+0.01856458im, -0.09806768+0.01921148im, -0.11402608+0.01920031im, -0.12710371+0.01853415im, -0.13642563+0.01723375im, -0.14137034+0.01534228im, -0.134776-0.00156109im, -0.09233924-0.02869365im, -0.01527323-0.04964301im, 0.09143495-0.06427195im, 0.22077818-0.07270851im, 0.36419902-0.07528797im, 0.51216639-0.07249521im, 0.65481992-0.06491372im, 0.78263791-0.05318596im, 0.88708317-0.03798791im, 0.96118252-0.02001816im, 1.0+0.0im, 0.9997801+0.02097046im, 0.96055136+0.0401702im, 0.88609147+0.0565821im, 0.78135047+0.06958654im, 0.65331465+0.07863132im, 0.51053351+0.08321964im, 0.36254011+0.08290884im, 0.2192049+0.07732234im, 0.09006703+0.06617525im, -0.01631091+0.04931181im, -0.09292066+0.02675094im, -0.1347791-0.00126557im, -0.14101752-0.0183035im, -0.13603423-0.02009087im, -0.12668709-0.0211955im, -0.11359836-0.02158727im, -0.09764324-0.02126378im, -0.07989103-0.02024438im, -0.06153303-0.01856449im, -0.0438019-0.01627096im, -0.02788819-0.0134189im, -0.01485962-0.01007026im, -0.00558869-0.00629396im, -0.00069361-0.00216747im};
    frame readout0_q0_frame = newframe(feedline_in, 8225400000.0, 0.0);
    frame readout0_q0_capture = newframe(feedline_out, 8225400000.0, 0.0);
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
defcal pulse_2(float gain) $1 { play(line1_q0_drive_frame, scale(line1_q0_drive_wave2, gain)); }

// $2 stands for readouts.q0.
defcal restart $2 { set_phase(readout0_q0_frame, 0.0); set_phase(readout0_q0_capture, 0.0); }
defcal idle(duration length) $2 { delay[length] readout0_q0_frame, readout0_q0_capture; }
defcal measure $2 -> bit {
    play(readout0_q0_frame, constant(0.12, 480dt));
    delay[196dt] readout0_q0_frame;
    delay[196dt] readout0_q0_capture;
    return real(capture_v1(readout0_q0_capture, constant(0.79335334+0.60876143im, 480dt))) > 0.31;
}

output bit[2000] x_0;
output bit[2000] x_1;
output bit[2000] x_2;

for int shot in [0:1999] {
    idle(2500000dt) $0; restart $0;
    idle(2500000dt) $1; restart $1;
    idle(2500000dt) $2; restart $2;
    // On $0, the input state is to be prepared in the next 2000 ns.
    idle(2000dt) $0;
    // On $1, the input state is to be prepared in the next 2000 ns.
    idle(2000dt) $1;
    turn(-0.003512030863) $1;
    pulse_0(0.153243966261) $1;
    idle(24dt) $0;
    turn(-2.275546999785) $0;
    pulse_0(0.484339150188) $0;
    idle(168dt) $0;
    turn(3.116981341192) $0;
    pulse_0(0.484165262232) $0;
    idle(256dt) $1;
    turn(-0.000126012952) $1;
    pulse_1(0.307296964807) $1;
    idle(24dt) $0;
    turn(-0.004241074533) $0;
    pulse_0(0.484339150188) $0;
    idle(168dt) $0;
    turn(3.116982334757) $0;
    pulse_0(0.483812623383) $0;
    idle(256dt) $1;
    turn(0.089589534005) $1;
    pulse_0(0.153243966261) $1;
    idle(2584dt) $2;
    x_0[shot] = measure $2;
    idle(1124dt) $1;
    turn(-0.000126012952) $1;
    if (x_0[shot] == 1) { pulse_1(0.307296964807) $1; } else { idle(24dt) $1; }
    turn(0.000126012952) $1;
    pulse_0(0.153243966261) $1;
    idle(1196dt) $0;
    if (x_0[shot] == 1) { turn(-0.237063661682) $0; }
    turn(-0.008746010485) $0;
    pulse_0(0.478245320249) $0;
    idle(64dt) $0;
    turn(3.129177652915) $0;
    pulse_0(0.478191406974) $0;
    idle(152dt) $1;
    turn(-0.000126012952) $1;
    pulse_1(0.307296964807) $1;
    idle(24dt) $0;
    turn(-0.005726204015) $0;
    pulse_0(0.478245320249) $0;
    idle(64dt) $0;
    turn(3.129177858567) $0;
    pulse_0(0.478081128895) $0;
    idle(152dt) $1;
    if (x_0[shot] == 1) { turn(1.570796326795) $1; }
    turn(0.013885849156) $1;
    pulse_0(0.153243966261) $1;
    idle(848dt) $2;
    x_1[shot] = measure $2;
    idle(1124dt) $1;
    turn(-0.006973969045) $1;
    if (x_1[shot] == 1) { pulse_2(0.432314930207) $1; } else { idle(48dt) $1; }
    turn(0.006973969045) $1;
    pulse_0(0.153243966261) $1;
    idle(1220dt) $0;
    if (x_1[shot] == 1) { turn(-0.239547900191) $0; }
    turn(-0.007616176837) $0;
    pulse_0(0.437723227205) $0;
    idle(16dt) $0;
    turn(3.134879635701) $0;
    pulse_0(0.437700442434) $0;
    idle(104dt) $1;
    turn(-0.006973969045) $1;
    pulse_2(0.432314930207) $1;
    idle(48dt) $0;
    turn(-0.00895555609) $0;
    pulse_0(0.437723227206) $0;
    idle(16dt) $0;
    turn(3.134879692752) $0;
    pulse_0(0.437660684413) $0;
    idle(104dt) $1;
    if (x_0[shot] == 1) { turn(0.785398163397) $1; }
    if (x_1[shot] == 1) { turn(1.570796326795) $1; }
    turn(0.009541670626) $1;
    pulse_0(0.153243966261) $1;
    idle(800dt) $2;
    x_2[shot] = measure $2;
    idle(740dt) $0;
    idle(716dt) $1;
    idle(40dt) $2;
}
