"""Find a pandoc and run it. Only rendering needs one."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from npi_core.errors import BuildError
from npi_tools.publish import quarto

OLDEST = (2, 19)  # the oldest that the filters have been tried with


@cache
def find() -> tuple[list[str], str]:
    """The command and version of the first pandoc that runs and is recent enough."""
    for command in _candidates():
        try:
            said = subprocess.run([*command, "--version"], capture_output=True, check=False).stdout
        except OSError:  # built for another processor, say
            continue
        version = re.search(r"(\d+)\.(\d+)[\d.]*", said.decode(errors="replace"))
        if version and (int(version[1]), int(version[2])) >= OLDEST:
            return command, version[0]
    raise BuildError(
        f"A page needs pandoc {OLDEST[0]}.{OLDEST[1]} or later, and none was found. Install pandoc "
        "or Quarto, and put it on the PATH. A notebook (.ipynb) can be written without either."
    )


def run(text: str, *options: str, name: str = "the text") -> bytes:
    """What pandoc makes of ``text``, given its command-line ``options``."""
    command = [*find()[0], *options]
    done = subprocess.run(command, input=text.encode(), capture_output=True, check=False)
    if done.returncode:
        raise BuildError(f"Cannot render {name}: {done.stderr.decode(errors='replace')}")
    return done.stdout


def _candidates() -> Iterator[list[str]]:
    """The pandoc in the pypandoc-binary wheel, then the PATH's, then Quarto's own."""
    wheel = find_spec("pypandoc")
    if wheel and wheel.origin:
        folder = Path(wheel.origin).with_name("files")
        if program := shutil.which("pandoc", path=folder):
            yield [program]
    if program := shutil.which("pandoc"):
        yield [program]
    if installed := quarto.find():
        yield [installed.program, "pandoc"]
