"""Sends a published calendar through a CalDAV server and has another program read it.

    sundial-tui -> vdir -> vdirsyncer -> Radicale -> vdirsyncer -> vdir -> khal

khal must list what sundial-tui lists: at first, after edits, and after removals.
Usage: publish.py PROGRAM, with the Python of an environment that has requirements.txt.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

from servers import PASSWORD, TOOLS, USER, radicale

PROGRAM = Path(sys.argv[1]).resolve()
ZONE, FIRST, LAST = "Europe/Zurich", "2026-03-01", "2026-04-30"

SUNDIAL = f"""
tz = "{ZONE}"

[[calendars]]
path = "cal"
publish = "published/personal"
"""

VDIRSYNCER = """
[general]
status_path = "{home}/status"

[pair phone]
a = "sundial"
b = "server"
collections = ["personal"]
conflict_resolution = "a wins"
partial_sync = "revert"

[pair download]
a = "khal"
b = "server"
collections = ["personal"]

[storage sundial]
type = "filesystem"
path = "{home}/published"
fileext = ".ics"
read_only = true

[storage khal]
type = "filesystem"
path = "{home}/downloaded"
fileext = ".ics"

[storage server]
type = "caldav"
url = "{origin}/"
username = "{user}"
password = "{password}"
"""

KHAL = """
[calendars]
[[personal]]
path = {home}/downloaded/personal
[sqlite]
path = {home}/khal.db
[locale]
local_timezone = {zone}
default_timezone = {zone}
timeformat = %H:%M
dateformat = %Y-%m-%d
longdateformat = %Y-%m-%d
datetimeformat = %Y-%m-%dT%H:%M
longdatetimeformat = %Y-%m-%dT%H:%M
"""


def run(*words, answers=""):
    done = subprocess.run(words, input=answers, capture_output=True, encoding="utf-8")
    if done.returncode:
        sys.exit(f"{words} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def sundial(*words):
    return run(PROGRAM, "--config", "sundial.toml", *words)


def ours():
    def end(entry):
        # khal names an all-day event's last day; the JSON has the day after it.
        return str(date.fromisoformat(entry["end"]) - timedelta(1)) if entry["all_day"] else entry["end"][:16]

    listed = json.loads(sundial("agenda", "--from", FIRST, "--to", LAST, "--json"))
    return sorted(f"{entry['start'][:16]} {end(entry)} {entry['title']}" for entry in listed if entry["kind"] == "event")


def theirs():
    shape = ["--day-format", "", "--format", "{start-long} {end-long} {title}"]
    # khal repeats the line of a long event for each of its days.
    return sorted(set(run(TOOLS / "khal", "-c", "khal.conf", "list", *shape, FIRST, LAST).splitlines()))


def compare(stage, occurrences):
    for pair in ["phone", "download"]:
        run(TOOLS / "vdirsyncer", "-c", "vdirsyncer.conf", "sync", pair)
    published, downloaded = (len(list(Path(top, "personal").glob("*.ics"))) for top in ["published", "downloaded"])
    if published != downloaded:
        sys.exit(f"{stage}: {published} files were published, and the server has {downloaded}")
    own, other = ours(), theirs()
    if own != other or len(own) != occurrences:
        sys.exit("\n".join([f"{stage}: expected {occurrences}", "sundial-tui:", *own, "khal:", *other]))
    print(f"{stage}: khal lists the same {len(own)} occurrences from {downloaded} files")


def journey():
    sundial("export", "--format", "vdir", "-o", "published/personal")
    for pair in ["phone", "download"]:
        run(TOOLS / "vdirsyncer", "-c", "vdirsyncer.conf", "discover", pair, answers="y\n")
    compare("exported", 19)

    sundial("edit", "@standup", "--on", "2026-03-30", "{ date: 2026-03-31, start: 14:00 }")
    sundial("edit", "@remote", "--on", "2026-03-26", "--following", "{ start: 12:00 }")
    sundial("add", "Dentist 2026-04-02 3pm 45m")
    compare("edited", 20)

    sundial("remove", "@fair")
    sundial("remove", "@standup", "--on", "2026-04-13")
    compare("removed", 18)


def main():
    fixture = Path(__file__).resolve().with_name("calendar.cal")
    with tempfile.TemporaryDirectory() as home, radicale(Path(home, "server")) as server:
        os.chdir(home)
        for name in [name for name in os.environ if name.startswith(("XDG_", "SUNDIAL_")) or name.lower().endswith("_proxy")]:
            del os.environ[name]
        os.environ.update(HOME=home, PYTHONUTF8="1")
        for folder in ["cal", "downloaded/personal"]:
            os.makedirs(folder)
        shutil.copy(fixture, "cal")
        for name, text in [("sundial.toml", SUNDIAL), ("vdirsyncer.conf", VDIRSYNCER), ("khal.conf", KHAL)]:
            Path(name).write_text(text.format(home=home, origin=server.origin, user=USER, password=PASSWORD, zone=ZONE))
        journey()


if __name__ == "__main__":
    main()
