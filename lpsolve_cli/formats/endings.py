"""What a file's name says of its format."""

import os
from typing import Literal

COMPRESSIONS = {".gz": "gzip", ".bz2": "bzip2", ".xz": "xz"}
FORMATS: dict[str, Literal["mps", "lp"]] = {".mps": "mps", ".lp": "lp"}
CORE_ENDINGS, STOCHASTIC_ENDINGS = (".cor", ".core", ".mps"), (".sto", ".stoch")  # of SMPS
# An ending that is not listed, such as .txt, .cor or .v2, promises no format.
OTHER_FORMATS = {
    "a table": "csv tsv xls xlsx xlsm xlsb ods numbers parquet feather arrow",
    "structured data": "json jsonl xml yaml yml toml mat npy npz h5 hdf5 nc pkl pickle db sqlite",
    "a model in another format": "nl gms gdx mod ampl gmpl zpl lng lg4 ltx mos osil sbml sav cbf "
    "opb cnf wcnf fzn mzn cip pip opf ptf task jtask glp sif pb",
    "a solution or a basis": "sol mst bas miplib",
    "a document": "pdf doc docx odt rtf ppt pptx htm html md tex ipynb",
    "a program": "py jl m r",
    "a picture": "png svg jpg jpeg gif",
    "an archive that is not gzip, bzip2 or xz": "zip zst zstd lz4 lz lzma br z 7z rar tar tgz",
}


def split_compression(path: object) -> tuple[str, str]:
    """The name without its compression's ending, and that compression, if there is one."""
    name = os.fsdecode(path) if isinstance(path, str | os.PathLike) else ""
    compression = COMPRESSIONS.get(_ending(name), "")
    return name.rpartition(".")[0] if compression else name, compression


def format_ending(path: object) -> str:
    """In lower case: ".mps" for plan.MPS.gz."""
    return _ending(split_compression(path)[0])


def format_named_by(path: object) -> Literal["mps", "lp"] | None:
    return FORMATS.get(format_ending(path))


def misleading_name(path: object) -> str:
    """Why `path` is no name for an MPS or LP file. Empty if it may be one."""
    ending = format_ending(path)
    for kind, endings in OTHER_FORMATS.items():
        if ending[1:] in endings.split():
            return f"the ending {ending} stands for {kind}, but a model is written as MPS or LP"
    return ""


def stochastic_file_beside(path: str) -> str:
    """The name of the file with the scenarios, if `path` is the core of a stochastic program."""
    if format_ending(path) not in CORE_ENDINGS:
        return ""
    stem, _, own = split_compression(path)[0].rpartition(".")
    for ending in STOCHASTIC_ENDINGS:
        for compression in ("", *COMPRESSIONS):
            name = stem + (ending.upper() if own.isupper() else ending) + compression
            if os.path.exists(name):  # noqa: PTH110
                return os.path.basename(name)  # noqa: PTH119
    return ""


def _ending(name: str) -> str:
    return os.path.splitext(name)[1].lower()  # noqa: PTH122
