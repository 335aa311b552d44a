"""The qcst command, for those who installed the wheel."""

import os
import signal
import subprocess
import sys

from qcst._tool import executable


def main() -> None:
    command = [executable(), *sys.argv[1:]]
    if os.name == "posix":
        os.execv(command[0], command)
    # Windows cannot replace a process. Ctrl-C reaches the tool as well, which ends cleanly by itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
