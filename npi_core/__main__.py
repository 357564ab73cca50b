"""``python -m npi_core`` runs the ``npi`` command."""

from npi_core.bridge import run_command as main

if __name__ == "__main__":
    main()
