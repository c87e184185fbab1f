"""apsis-plot: draw the file that an `apsis` command wrote."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from apsis._core import InputError, default_table_path
from apsis._files import kind_of, load, refuse_existing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# For each kind of file, its pictures; the first is the default.
BY_MODE = ["field", "sources", "second-order-field"]
PICTURES = {
    "force": ["force", "convergence"],
    "flux": ["convergence"],
    "field": ["field"],
    "sources": ["sources"],
    "second-order": ["convergence", "amplitudes"],
    "second-order-field": ["second-order-field"],
    "table": ["table", "orbits", "second-order"],
    "inspiral": ["inspiral", "dephasing"],
    "waveform": ["waveform", "spectrum"],
    "csv": ["inspiral", "dephasing"],
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("apsis-plot", description="Draw a result of apsis.")
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="a result, a table, or one or more inspirals (default: the shipped table)",
    )
    parser.add_argument(
        "--kind",
        choices=list(dict.fromkeys(kind for kinds in PICTURES.values() for kind in kinds)),
        help="the picture, if not the file's usual one; a dephasing is from the first file",
    )
    parser.add_argument("--mode", type=int, help="which mode of a field file (default: 0)")
    parser.add_argument(
        "-o", "--output", type=Path, help="a .png, .pdf or .svg (default: FILE's name, as .png)"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace an existing picture")
    return parser


def _draw(files: list[Path], wanted: str | None, mode: int | None) -> "Figure":
    from apsis import plot  # slow to import, so --help and refusals come first

    for file in files:
        if kind_of(file) not in PICTURES:
            raise InputError(f"{file} has no picture; `apsis field --l` writes modes that have")
    kind = wanted or PICTURES[kind_of(files[0])][0]
    for file in files:
        if kind not in (allowed := PICTURES[kind_of(file)]):
            raise InputError(f"{file} can be drawn as {' or '.join(allowed)}, not as {kind}")
    if mode is not None and kind not in BY_MODE:
        raise InputError("--mode is for field files alone")
    if kind in ["inspiral", "dephasing"]:
        return (plot.inspiral if kind == "inspiral" else plot.dephasing)(*map(load, files))
    if len(files) > 1:
        raise InputError("only inspirals can share a picture; give one file")
    if kind == "orbits":
        return plot.stored_orbits(files[0])
    try:
        result: Any = load(files[0])
    except InputError:
        if wanted or kind != "table":
            raise
        return plot.stored_orbits(files[0])  # a list of orbits, which cannot be interpolated
    if kind in BY_MODE:
        modes = result if kind == "field" else result.modes
        if not 0 <= (index := mode or 0) < len(modes):
            raise InputError(f"--mode is {mode}, but {files[0]} has modes 0 to {len(modes) - 1}")
        if kind == "second-order-field":
            return plot.second_order_field(result, modes[index])
        return plot.field(modes[index]) if kind == "field" else plot.sources(result, modes[index])
    if kind == "second-order":
        return plot.second_order_table(result)
    if kind in PICTURES["waveform"] and result.domain != "time":
        if result.domain != "frequency" or wanted == "waveform":
            raise InputError(f"{files[0]} has the domain {result.domain}, and no {kind} to draw")
        kind = "spectrum"
    figure: Figure = getattr(plot, kind)(result)
    return figure


def main() -> int:
    options = _parser().parse_args()
    try:
        files = options.files or [default_table_path()]
        output = options.output or Path(f"{files[0].resolve().stem}.png")
        if output.suffix.lower() not in [".png", ".pdf", ".svg"]:
            raise InputError(f"the name {output} must end in .png, .pdf or .svg")
        if not output.parent.is_dir():
            raise InputError(f"the folder {output.parent} does not exist")
        if not options.overwrite:
            refuse_existing(output, "give --overwrite")
        _draw(files, options.kind, options.mode).savefig(output, dpi=120)
    except (InputError, OSError) as error:
        print(f"apsis-plot: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    print(output)
    return 0


if __name__ == "__main__":
    sys.exit(main())
