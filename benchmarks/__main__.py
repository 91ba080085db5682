"""python -m benchmarks NAME [ARGUMENT ...] runs a benchmark. NAME --help shows its arguments.

A benchmark is a module with a `main`, which returns False if a target was missed.
"""

import ast
import sys
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).parent
HELPERS = ("__main__", "contestants")  # programs, but not benchmarks


def benchmarks():
    """Each one's module and summary, by name. None is imported, since some load large libraries."""
    found = {}
    for path in sorted(HERE.rglob("*.py"), key=lambda path: (path.parent, path.name)):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        if path.stem not in HELPERS and any(getattr(n, "name", "") == "main" for n in tree.body):
            module = ".".join(path.relative_to(HERE.parent).with_suffix("").parts)
            found[path.stem] = module, ast.get_docstring(tree).splitlines()[0]
    return found


def main(name="--help", *arguments):
    found = benchmarks()
    if name in ("-h", "--help"):
        print(__doc__.splitlines()[0])
        group = None
        for each, (module, summary) in found.items():
            if group != (group := module.rpartition(".")[0]):
                print(f"\n{group.replace('.', '/')}/")
            print(f"  {each:<17}{summary}")
        return 0
    if name not in found:
        return f"there is no benchmark named {name}; python -m benchmarks lists them"
    sys.argv = [f"python -m benchmarks {name}", *arguments]
    held = import_module(found[name][0]).main()
    return 0 if held is None or held else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
