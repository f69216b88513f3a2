"""`python -m bookbuild.handout`, which `commands/handout.py` carries out."""

from bookbuild.commands.handout import main

if __name__ == "__main__":
    raise SystemExit(main())
