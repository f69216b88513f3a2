"""`python -m bookbuild.serve`, which `commands/serve.py` carries out."""

from bookbuild.commands.serve import main

if __name__ == "__main__":
    raise SystemExit(main())
