"""What a maintainer runs. Each has a short name too, as in `python -m bookbuild.preview`."""
