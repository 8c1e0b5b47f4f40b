"""Runs the scenarios of `sundial-tui sync` against Radicale and Xandikos.

Usage: sync.py PROGRAM [SCENARIO...], with the Python of an environment that has requirements.txt.
"""

import sys
import tempfile
import traceback
from pathlib import Path

from devices import Laptop, Mismatch, Phone
from scenarios import Scenario, scenarios_for
from servers import Server, radicale, xandikos


def passes(scenario: Scenario, server: Server, program: Path) -> bool:
    with tempfile.TemporaryDirectory() as home:
        phone = Phone(server)
        try:
            scenario(Laptop(program, Path(home), phone), phone)
        except Mismatch:
            print(f"{server.name}: {scenario.__name__} FAILED\n{traceback.format_exc()}", flush=True)
            return False
    print(f"{server.name}: {scenario.__name__} passed", flush=True)
    return True


def main() -> None:
    program, names = Path(sys.argv[1]).resolve(), sys.argv[2:]
    results: list[bool] = []
    for start in [radicale, xandikos]:
        with tempfile.TemporaryDirectory() as folder, start(Path(folder, "server")) as server:
            chosen = [scenario for scenario in scenarios_for(server) if not names or scenario.__name__ in names]
            results += [passes(scenario, server, program) for scenario in chosen]
    if not results or not all(results):
        sys.exit(f"{sum(results)} of {len(results)} scenarios passed")


if __name__ == "__main__":
    main()
