"""`python -m bookbuild.mutate`, which `commands/mutate.py` carries out."""

from bookbuild.commands.mutate import main

if __name__ == "__main__":
    raise SystemExit(main())
