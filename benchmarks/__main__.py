"""`python -m benchmarks [NAME ...]` runs each benchmark in its own process, on a scratch database."""

import argparse
import ast
import os
import platform
import subprocess
import sys
from pathlib import Path

from benchmarks.harness.scratch import scratch_environment

HERE = Path(__file__).parent


def benchmarks() -> dict[str, str]:
    """The title of each module here that defines `run`. Importing them would need a database."""
    modules = {file.stem: ast.parse(file.read_text(encoding="utf-8")) for file in sorted(HERE.glob("*.py"))}
    return {
        name: (ast.get_docstring(module) or name).splitlines()[0]
        for name, module in modules.items()
        if any(isinstance(node, ast.FunctionDef) and node.name == "run" for node in module.body)
    }


def main() -> int:
    titles = benchmarks()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of: {', '.join(titles)} (default: all)")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the sizes: 0.1 gives a quick trial")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in titles]:
        parser.error(f"there is no benchmark called {', '.join(unknown)}")

    database = "PostgreSQL" if os.environ.get("DATABASE_URL") else "SQLite"
    broker = "Redis" if os.environ.get("REDIS_URL") else "the file queue"
    print(f"{os.cpu_count()} cores ({platform.machine()}), Python {platform.python_version()}, {database}, {broker}")
    failed = False
    for name in options.names or titles:
        print(f"\n{name}: {titles[name]}", flush=True)
        with scratch_environment() as environment:
            command = [sys.executable, "-m", "benchmarks.harness", name, str(options.scale)]
            failed |= subprocess.run(command, env=environment, cwd=HERE.parent, check=False).returncode != 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
