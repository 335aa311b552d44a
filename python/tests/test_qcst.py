"""Run against an installed wheel, or with QCST_TOOL naming a built tool."""

import contextlib
import gc
import io
import os
import signal
import tempfile
import threading
import time
import unittest
from pathlib import Path

import numpy as np

import qcst

try:
    import qutip
except ImportError:
    qutip = None

SKEW = np.array([0.6, 0.48, 0.64j])
MEAN = 0.6 * 0.48 + np.sqrt(2) * 0.48 * 0.64j
DEVICE = "longitudinal-12"


def husimi(state, **keys):
    return {"protocol": "husimi", "input": state, "bits": 4, "spacing": 0.38, **keys}


def mean_of(outcomes):
    return outcomes.probabilities @ outcomes.values.alpha


class Journey(unittest.TestCase):
    def test_an_array_comes_back_as_the_same_state(self):
        compiled = qcst.compile(husimi(SKEW), DEVICE)
        self.assertTrue(compiled.verified)
        self.assertEqual(compiled.summary["error"], qcst.verify(compiled, no_sensitivity=True).summary["error"])
        shots = qcst.run(compiled, 5000, seed=2, level="gate")
        self.assertAlmostEqual(MEAN, shots.alpha.mean(), delta=0.06)
        for data in (shots, shots.alpha):
            fit = qcst.estimate("state", data, pure=True, levels=3, input=SKEW)
            self.assertGreater((SKEW.conj() @ fit.density_matrix @ SKEW).real, 0.99)
        self.assertIn("<svg", fit._repr_svg_())
        self.assertIn("VERIFIED", compiled._repr_html_())

    def test_every_form_of_a_state_gives_its_mean(self):
        forms = [SKEW, list(SKEW), np.outer(SKEW, SKEW.conj()), {"fock": SKEW}, {"coherent": MEAN}]
        forms += [qutip.Qobj(SKEW), qutip.ket2dm(qutip.Qobj(SKEW))] if qutip else []
        for form in forms:
            self.assertAlmostEqual(MEAN, mean_of(qcst.run(husimi(form), exact=True)), delta=0.005)

    @unittest.skipUnless(qutip, "QuTiP is not installed")
    def test_two_modes_keep_qutips_order(self):
        state = qutip.tensor(qutip.coherent(6, 0.3j), qutip.coherent(8, -0.6))
        shots = qcst.run({"protocol": "husimi", "input": state}, 2000, level="ideal")
        self.assertAlmostEqual(0.3, shots["im_1"].mean(), delta=0.06)
        self.assertAlmostEqual(-0.6, shots["re_2"].mean(), delta=0.06)
        fit = qcst.estimate("state", shots, levels=3, pure=True).to_qutip()
        self.assertAlmostEqual(-0.6, qutip.expect(qutip.destroy(3), fit.ptrace(1)).real, delta=0.1)

    def test_a_sweep_gives_columns(self):
        table = qcst.sweep({"protocol": "transfer", "input": SKEW}, DEVICE, {"bits": range(2, 4), "spacing": [0.55]})
        self.assertEqual(["failed", "verified"], list(table["status"]))
        self.assertGreater(table["error_total"][0], table["error_total"][1])

    def test_a_failed_verdict_is_a_result(self):
        compiled = qcst.compile(husimi(SKEW, bits=2), DEVICE)
        self.assertFalse(compiled.verified)
        self.assertIn("NOT VERIFIED at stage 'registers'", repr(compiled))

    def test_a_temporary_folder_goes_with_its_result(self):
        compiled = qcst.compile(husimi(SKEW, bits=2), DEVICE)
        folder = compiled.folder
        self.assertTrue(folder.exists())
        del compiled
        gc.collect()
        self.assertFalse(folder.exists())

    def test_a_verified_plan_keeps_its_temporary_folder(self):
        verified = qcst.verify(qcst.characterise_plan("eickbusch-2022", shots=30000))
        gc.collect()
        self.assertTrue(verified.folder.exists())


class Refusals(unittest.TestCase):
    def test_the_tools_message_is_the_exceptions(self):
        with self.assertRaises(qcst.QcstError) as caught:
            qcst.compile(husimi(SKEW, spaceing=1), DEVICE)
        self.assertIn("'spacing'", caught.exception.remedy)
        with self.assertRaisesRegex(qcst.QcstError, "--emit"):
            qcst.compile(husimi(SKEW), DEVICE, emitt="qua")
        with self.assertRaisesRegex(qcst.QcstError, "shape"):
            qcst.compile(husimi(np.ones((2, 3))), DEVICE)

    def test_a_name_stays_text(self):
        device = qcst.target(DEVICE) | {"name": "<b>$(µ)"}
        self.assertIn("&lt;b&gt;$(µ)", qcst.compile(husimi(SKEW, bits=2), device)._repr_html_())

    @unittest.skipUnless(os.name == "posix", "it sends a signal")
    def test_long_work_shows_progress_and_can_be_interrupted(self):
        printed = io.StringIO()

        def interrupt():
            deadline = time.monotonic() + 60
            while not printed.getvalue() and time.monotonic() < deadline:
                time.sleep(0.1)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(printed):
            threading.Thread(target=interrupt).start()
            with self.assertRaises(KeyboardInterrupt):
                qcst.run(husimi(SKEW), 10**11, out=Path(folder, "shots.csv"))
            self.assertEqual([], os.listdir(folder))
        self.assertIn("shots", printed.getvalue())


if __name__ == "__main__":
    unittest.main()
