"""The two ends of a sync: a `Laptop` runs sundial-tui, and a `Phone` speaks CalDAV by itself.

`settle` syncs, and has an independent iCalendar library judge that both ends hold the same.
"""

import json
import shutil
import subprocess
import uuid
from datetime import date, datetime
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import icalendar
import recurring_ical_events

from servers import ADDRESS, PASSWORD, PATIENCE, USER, Server, bare_environment

ZONE, FIRST, LAST = "Europe/Zurich", "2026-03-01", "2026-04-30"
ETAGS = '<d:propfind xmlns:d="DAV:"><d:prop><d:getetag/></d:prop></d:propfind>'


class Mismatch(Exception):
    """The program did not do what a scenario expects."""


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        raise Mismatch(f"{what}:\n  found  {found!r}\n  wanted {wanted!r}")


def expect_in(text: str, *parts: str) -> None:
    expect(f"missing from\n{text}", [part for part in parts if part not in text], [])


def on_the_clock(time: date) -> str:
    if not isinstance(time, datetime):
        return str(time)
    return f"{time.astimezone(ZoneInfo(ZONE)) if time.tzinfo else time:%Y-%m-%dT%H:%M}"


class Phone:
    """Makes an empty calendar on the server, and works in it."""

    def __init__(self, server: Server) -> None:
        self.server = server
        self.path = f"{server.calendar_home}{uuid.uuid4()}/"
        server.request("MKCALENDAR", self.path)

    def etags(self) -> dict[str, str]:
        listing = ElementTree.fromstring(self.server.request("PROPFIND", self.path, ETAGS, {"Depth": "1"}))
        pairs = [(row.findtext("{DAV:}href", ""), row.findtext(".//{DAV:}getetag", "")) for row in listing]
        return {href: etag for href, etag in pairs if not href.endswith("/")}

    def read(self, href: str) -> str:
        return self.server.request("GET", href).replace("\r\n ", "").replace("\r\n", "\n")

    def write(self, href: str, text: str) -> None:
        self.server.request("PUT", href, text.replace("\n", "\r\n"), {"Content-Type": "text/calendar; charset=utf-8"})

    def href(self, title: str) -> str:
        hrefs = [href for href in self.etags() if f"\nSUMMARY:{title}\n" in self.read(href)]
        expect(f"objects called {title}", len(hrefs), 1)
        return hrefs[0]

    def text(self, title: str) -> str:
        return self.read(self.href(title))

    def create(self, *components: list[str], kind: str = "VEVENT") -> None:
        """Stores one object, given the lines of each of its components."""
        uid = uuid.uuid4()
        lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Interop//Phone//EN"]
        for component in components:
            lines += [f"BEGIN:{kind}", f"UID:{uid}@phone", "DTSTAMP:20260201T120000Z", *component, f"END:{kind}"]
        self.write(f"{self.path}{uid}.ics", "\n".join([*lines, "END:VCALENDAR", ""]))

    def replace(self, title: str, old: str, new: str) -> None:
        href = self.href(title)
        text = self.read(href)
        expect_in(text, old)
        self.write(href, text.replace(old, new))

    def delete(self, href: str) -> None:
        self.server.request("DELETE", href)

    def agenda(self) -> list[str]:
        rows = []
        for href in self.etags():
            calendar = icalendar.Calendar.from_ical(self.read(href))
            for event in recurring_ical_events.of(calendar).between(date.fromisoformat(FIRST), date(2026, 5, 1)):
                if event.get("STATUS") != "CANCELLED":
                    rows.append(f"{on_the_clock(event.start)} {on_the_clock(event.end)} {event['SUMMARY']}")
        return sorted(rows)


class Laptop:
    """A home folder with one calendar, which is connected to the phone's."""

    def __init__(self, program: Path, home: Path, phone: Phone) -> None:
        self.program, self.home, self.phone = program, home, phone
        self.folder = home / "cal"
        self.folder.mkdir(parents=True)
        self.file = self.folder / "calendar.cal"
        self.append(f'calendar "Home" {{ id: {uuid.uuid4()}, tz: {ZONE}, email: "{ADDRESS}" }}')
        self.configure(PASSWORD, phone.server.ca_file)

    def configure(self, password: str, ca_file: Path | None) -> None:
        (self.home / "password").touch(0o600)
        (self.home / "password").write_text(password)
        lines = [f'tz = "{ZONE}"', "[[calendars]]", 'path = "cal"', "[calendars.sync]", f'user = "{USER}"']
        lines += [f'url = "{self.phone.server.origin}{self.phone.path}"', 'password_file = "password"']
        lines += [f'ca_file = "{ca_file}"'] if ca_file else []
        (self.home / "sundial.toml").write_text("\n".join(lines))

    def clone(self) -> "Laptop":
        """Another machine that has the same files, as from git, and no state."""
        other = Laptop(self.program, self.home / "clone", self.phone)
        for path in self.folder.glob("*.cal"):
            shutil.copy(path, other.folder)
        return other

    def start(self, *words: str) -> "subprocess.Popen[str]":
        return subprocess.Popen(
            [str(self.program), "--config", "sundial.toml", "--now", "2026-03-01T08:00", *words],
            cwd=self.home,
            env=bare_environment(self.home),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )

    def run(self, *words: str, status: int = 0) -> str:
        with self.start(*words) as process:
            try:
                output, _ = process.communicate(timeout=PATIENCE)
            finally:
                process.kill()
        expect(f"the status of {words}, which said\n{output}", process.returncode, status)
        expect(f"{words} shows the password", PASSWORD in output, False)
        return output

    def text(self) -> str:
        return "".join(path.read_text("utf-8") for path in sorted(self.folder.glob("*.cal")))

    def append(self, *lines: str) -> None:
        with self.file.open("a", encoding="utf-8") as file:
            print(*lines, sep="\n", file=file)

    def replace(self, old: str, new: str) -> None:
        expect_in(self.text(), old)
        for path in self.folder.glob("*.cal"):
            path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")

    def listed(self, *words: str) -> list[dict[str, Any]]:
        return list(json.loads(self.run(*words, "--json")))

    def agenda(self) -> list[str]:
        rows = self.listed("agenda", "--from", FIRST, "--to", LAST)
        return sorted(f"{row['start'][:16]} {row['end'][:16]} {row['title']}" for row in rows if row["kind"] == "event")

    def sync_in_vain(self, *options: str, status: int = 0) -> str:
        """Runs a sync that must change neither end."""
        text, etags = self.text(), self.phone.etags()
        output = self.run("sync", *options, status=status)
        expect("the files", self.text(), text)
        expect("the ETags", self.phone.etags(), etags)
        return output

    def settle(self, *options: str, occurrences: int) -> None:
        """Syncs, after which both ends agree and nothing is left to do."""
        self.run("sync", *options)
        agenda = self.agenda()
        expect("the server's occurrences", self.phone.agenda(), agenda)
        expect(f"the number of {agenda}", len(agenda), occurrences)
        self.sync_in_vain()
