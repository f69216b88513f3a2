"""`python -m bookbuild.preview`, which `commands/preview.py` carries out."""

from bookbuild.commands.preview import main

if __name__ == "__main__":
    raise SystemExit(main())
