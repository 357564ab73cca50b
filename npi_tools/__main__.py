"""The entry point of the ``npi`` command."""

import io
import sys


def main() -> None:
    try:
        from npi_tools.cli import npi  # slow enough to be interrupted
    except KeyboardInterrupt:
        sys.exit(130)
    sys.set_int_max_str_digits(0)  # counts are written in full, however long
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    npi(prog_name="npi", windows_expand_args=False)


if __name__ == "__main__":
    main()
