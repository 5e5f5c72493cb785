"""`python -m penrose_lang` is the command, for when pip's folder of scripts is not on the PATH."""

import os
import subprocess
import sys

from ._command import executable

if __name__ == "__main__":
    command = [executable(), *sys.argv[1:]]
    # On Windows, `execv` would return to the shell before the command has ended.
    if sys.platform == "win32":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
