"""`python -m bookbuild.hub`, which `commands/hub.py` carries out."""

from bookbuild.commands.hub import main

if __name__ == "__main__":
    raise SystemExit(main())
