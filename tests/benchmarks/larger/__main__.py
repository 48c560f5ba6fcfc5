"""Writes the larger models as OUT_DIR/<family>/<family>-<size>.xml."""

import argparse
import importlib
import multiprocessing
import random
import sys
from pathlib import Path

THEMES = ["machines", "projects", "timetabling", "routing", "packing", "assignment", "puzzles"]


def load_themes(themes):
    # On import, pycsp3 reads the command line as its own and arranges to compile at exit.
    sys.argv = ["", "-nocompile"]
    return [importlib.import_module(f"{__package__}.{theme}") for theme in themes]


def write_instance(name, size, path):
    themes = load_themes([*THEMES, "exhaustive"])
    model = next(getattr(theme, name) for theme in themes if hasattr(theme, name))
    import pycsp3
    from pycsp3.dashboard import options

    options.sober = True  # Or comments in the models would be copied into the files.
    options.dont_display_warnings = True
    model(*size, random.Random(path.stem))
    pycsp3.compile(str(path))


def write_family(name, sizes, out_dir):
    """Returns the names of those that could not be written."""
    (out_dir / name).mkdir(parents=True, exist_ok=True)
    failed = []
    for size in sizes:
        path = out_dir / name / f"{name}-{'-'.join(map(str, size))}.xml"
        # pycsp3 keeps the model in global state, so each instance needs its own process.
        child = multiprocessing.get_context("fork").Process(
            target=write_instance, args=(name, size, path)
        )
        child.start()
        child.join()
        if child.exitcode == 0:
            print(path, flush=True)
        else:
            failed.append(path.stem)
    return failed


def main():
    parser = argparse.ArgumentParser(prog=f"python -m {__package__}", description=__doc__)
    parser.add_argument("out_dir", type=Path, metavar="OUT_DIR")
    parser.add_argument("families", nargs="*", metavar="FAMILY", help="by default, all")
    arguments = parser.parse_args()
    families = {
        model.__name__: sizes
        for theme in load_themes(THEMES)
        for model, sizes in theme.SIZES.items()
    }
    if unknown := [name for name in arguments.families if name not in families]:
        parser.error(f"no family {', '.join(unknown)}; choose from {', '.join(families)}")
    failed = []
    for name in arguments.families or families:
        failed += write_family(name, families[name], arguments.out_dir)
    if failed:
        sys.exit(f"Could not write {', '.join(failed)}")


if __name__ == "__main__":
    main()
