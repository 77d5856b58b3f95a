"""Uses the installed wheel, in the same folder as client.mjs."""

import os
import select
import signal
import subprocess
import sys
import unittest

import resolvent


class Client(unittest.TestCase):
    def test_answers_and_refusals(self) -> None:
        with resolvent.open("car.bundle") as car:
            implied = car.ask("implied", assume=["towbar"])["implied"]
            self.assertEqual(implied, {"electric": False, "towbar": True, "heavy_springs": True})
            self.assertRaisesRegex(resolvent.Refusal, "towbar", car.ask, "implied", assume=["towbr"])
            self.assertEqual(car.ask("consistent", assume=["towbar", "electric"])["answer"], "no")
        self.assertRaisesRegex(resolvent.Error, "closed", car.ask, "count")

    def test_a_missing_file_is_named(self) -> None:
        self.assertRaisesRegex(resolvent.Error, "van.bundle", resolvent.open, "van.bundle")

    def test_an_interrupt_stops_only_its_question(self) -> None:
        with resolvent.open("pigeons.bundle") as pigeons:
            self.assertEqual(pigeons.ask("consistent", assume=["1"], timeout="100ms")["answer"], "unknown")
            signal.signal(signal.SIGALRM, signal.default_int_handler)
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            self.assertRaises(KeyboardInterrupt, pigeons.ask, "consistent", assume=["1"])
            self.assertEqual(pigeons.ask("consistent", assume=["-1"])["answer"], "yes")

    @unittest.skipUnless(hasattr(os, "pidfd_open"), "only Linux can wait for a process that is no child")
    def test_the_engine_ends_with_a_killed_python(self) -> None:
        script = (
            "import os, resolvent; car = resolvent.open('car.bundle');"
            "print(car._server.process.pid, flush=True); input(); os.kill(os.getpid(), 9)"
        )
        with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as python:
            assert python.stdout is not None
            engine = os.pidfd_open(int(python.stdout.readline()))
            python.communicate(b"\n")
        ended, _, _ = select.select([engine], [], [], 60)
        self.assertEqual(ended, [engine])


unittest.main()
