"""What `sync` must do on a real server. Each scenario gets an empty calendar; `scenarios_for` lists them."""

import email
import email.policy
from collections.abc import Callable
from pathlib import Path

import icalendar

from devices import Laptop, Phone, expect, expect_in
from servers import ADDRESS, PASSWORD, Server

Scenario = Callable[[Laptop, Phone], None]

POTTERY = 'event @pottery 2026-03-10 18:00 2h "Pottery" { location: "Studio" } ; bring an apron'
HAIRCUT = ["SUMMARY:Haircut", "DTSTART:20260312T090000Z", "DTEND:20260312T093000Z"]


def lessons(count: int) -> list[str]:
    return [f'event 2026-03-{n % 28 + 1:02} 10:00 1h "Lesson {n}"' for n in range(count)]


def both_directions(laptop: Laptop, phone: Phone) -> None:
    written = Path(__file__).with_name("calendar.cal").read_text("utf-8")
    laptop.file.write_text(written, "utf-8")
    laptop.sync_in_vain("--dry-run")
    laptop.settle(occurrences=19)
    expect("the files after an upload", laptop.text(), written)
    phone.create(HAIRCUT)
    laptop.settle(occurrences=20)


def unnamed_entry_stays_one_object(laptop: Laptop, phone: Phone) -> None:
    laptop.append('event 2026-03-10 12:00 1h "Lunch"')
    laptop.settle(occurrences=1)
    href = phone.href("Lunch")
    laptop.replace("2026-03-10", "2026-03-11")
    laptop.settle(occurrences=1)
    expect("the object", phone.href("Lunch"), href)


def merge(laptop: Laptop, phone: Phone) -> None:
    laptop.append(POTTERY)
    laptop.settle(occurrences=1)
    laptop.replace("18:00", "19:00")
    phone.replace("Pottery", "LOCATION:Studio", "LOCATION:Barn")
    laptop.settle(occurrences=1)
    expect_in(laptop.text(), POTTERY.replace("18:00", "19:00").replace("Studio", "Barn"))
    expect_in(phone.text("Pottery"), "LOCATION:Barn")


def conflict(laptop: Laptop, phone: Phone) -> None:
    laptop.append(POTTERY)
    laptop.settle(occurrences=1)
    for old, ours, theirs, side, winner in [
        ("Studio", "Attic", "Barn", "local", "Attic"),
        ("Attic", "Cellar", "Depot", "server", "Depot"),
    ]:
        laptop.replace(old, ours)
        phone.replace("Pottery", old, theirs)
        expect_in(laptop.sync_in_vain(status=1), ours, theirs, "--prefer")
        laptop.settle("--prefer", side, occurrences=1)
        expect_in(laptop.text(), POTTERY.replace("Studio", winner))
        expect_in(phone.text("Pottery"), f"LOCATION:{winner}")


def unknown_lines_survive(laptop: Laptop, phone: Phone) -> None:
    foreign = ["X-SALON-CHAIR;X-ROW=2:window", "LOCATION;LANGUAGE=de:Salon", "CLASS:PRIVATE"]
    alarm = ["BEGIN:VALARM", "ACTION:DISPLAY", "DESCRIPTION:Leave now", "TRIGGER:-PT20M", "X-TONE:harp", "END:VALARM"]
    phone.create(HAIRCUT + foreign + alarm)
    laptop.settle(occurrences=1)
    before = phone.text("Haircut")
    expect_in(before, *foreign, *alarm)
    laptop.replace('"Haircut"', '"Shave"')
    laptop.settle(occurrences=1)
    lost = set(before.splitlines()) - set(phone.text("Shave").splitlines())
    expect("the lines that changed", {line for line in lost if not line.startswith("DTSTAMP")}, {"SUMMARY:Haircut"})


def series_with_overrides(laptop: Laptop, phone: Phone) -> None:
    phone.create(
        ["SUMMARY:Swim", "DTSTART:20260303T060000Z", "DURATION:PT1H", "RRULE:FREQ=WEEKLY;COUNT=6"],
        ["SUMMARY:Gala", "RECURRENCE-ID:20260310T060000Z", "DTSTART:20260311T170000Z", "DURATION:PT3H"],
    )
    laptop.settle(occurrences=6)
    uid = laptop.listed("agenda", "--from", "2026-03-03", "--to", "2026-03-03")[0]["uid"]
    laptop.run("edit", uid, "--on", "2026-03-17", '{ title: "Sauna" }')
    laptop.run("remove", uid, "--on", "2026-03-24")
    phone.replace("Gala", "SUMMARY:Gala", "SUMMARY:Relay")
    laptop.settle(occurrences=5)
    expect("the titles", [row.split()[-1] for row in laptop.agenda()], ["Swim", "Relay", "Sauna", "Swim", "Swim"])
    expect("the objects", len(phone.etags()), 1)


def todos(laptop: Laptop, phone: Phone) -> None:
    def still_open() -> list[str]:
        return sorted(todo["title"] for todo in laptop.listed("todos"))

    laptop.append('todo @tyres 2026-03-20 "Change tyres"')
    phone.create(["SUMMARY:Buy stamps", "STATUS:NEEDS-ACTION"], kind="VTODO")
    laptop.settle(occurrences=0)
    expect("the todos", still_open(), ["Buy stamps", "Change tyres"])
    laptop.run("edit", "@tyres", "{ done: true }")
    phone.replace("Buy stamps", "NEEDS-ACTION", "COMPLETED")
    laptop.settle(occurrences=0)
    expect("the todos", still_open(), [])
    expect_in(phone.text("Change tyres"), "BEGIN:VTODO", "DUE;VALUE=DATE:20260320", "STATUS:COMPLETED")


def deletions(laptop: Laptop, phone: Phone) -> None:
    laptop.append(POTTERY, *lessons(3))
    laptop.settle(occurrences=4)
    laptop.run("remove", "@pottery")
    phone.delete(phone.href("Lesson 1"))
    laptop.settle(occurrences=2)
    expect("the titles", [row.split(maxsplit=2)[-1] for row in laptop.agenda()], ["Lesson 0", "Lesson 2"])


def mass_deletion_waits(laptop: Laptop, phone: Phone) -> None:
    laptop.append(*lessons(23))
    laptop.settle(occurrences=23)
    laptop.replace("\n".join(lessons(11)), "")
    expect_in(laptop.sync_in_vain(status=1), "--allow-deletions")
    laptop.settle("--allow-deletions", occurrences=12)
    for href in list(phone.etags())[:11]:
        phone.delete(href)
    expect_in(laptop.sync_in_vain(status=1), "--allow-deletions")
    laptop.settle("--allow-deletions", occurrences=1)


def second_machine(laptop: Laptop, phone: Phone) -> None:
    laptop.append(POTTERY, *lessons(2))
    phone.create(HAIRCUT)
    laptop.settle(occurrences=4)
    desktop = laptop.clone()
    desktop.sync_in_vain()
    desktop.replace("Studio", "Barn")
    phone.replace("Haircut", "Haircut", "Shave")
    desktop.settle(occurrences=4)
    laptop.settle(occurrences=4)
    expect_in(laptop.text(), "Barn", "Shave")
    expect("the two machines' files", laptop.text(), desktop.text())


def kill_during_upload(laptop: Laptop, phone: Phone) -> None:
    count = 60
    laptop.append(*lessons(count))
    written = laptop.text()
    with laptop.start("sync") as process:
        try:
            while process.poll() is None and not phone.etags():
                pass
        finally:
            process.kill()
    expect("the kill came in the middle", 0 < len(phone.etags()) < count, True)
    laptop.settle(occurrences=count)
    expect("the files", laptop.text(), written)


def wrong_password(laptop: Laptop, phone: Phone) -> None:
    laptop.append(POTTERY)
    laptop.configure(PASSWORD + "?", phone.server.ca_file)
    expect_in(laptop.sync_in_vain(status=1), "password")


def unknown_certificate(laptop: Laptop, phone: Phone) -> None:
    laptop.append(POTTERY)
    laptop.configure(PASSWORD, ca_file=None)
    expect_in(laptop.sync_in_vain(status=1), "certificate", "ca_file")
    laptop.configure(PASSWORD, phone.server.ca_file)
    laptop.settle(occurrences=1)


def mail_waits_for_send(laptop: Laptop, phone: Phone) -> None:
    guest = "bo@example.test"

    def held_then_sent(method: str) -> None:
        earlier = phone.server.mails()
        expect_in(laptop.sync_in_vain(status=1), guest, "--send")
        expect("mail before --send", phone.server.mails() - earlier, set())
        laptop.settle("--send", occurrences=0)
        sent = phone.server.mails() - earlier
        expect("the number of mails", len(sent), 1)
        expect_in(sent.pop(), f"To: {guest}", method)

    # Far ahead, because a server may tell nobody of what is past.
    times = ["DTSTART:20900310T090000Z", "DTEND:20900310T100000Z"]
    phone.create(["SUMMARY:Review", *times, f"ORGANIZER:mailto:{ADDRESS}", f"ATTENDEE;RSVP=TRUE:mailto:{guest}"])
    laptop.settle(occurrences=0)
    laptop.replace("2090-03-10", "2090-03-11")
    held_then_sent("REQUEST")
    laptop.run("remove", laptop.listed("agenda", "--from", "2090-03-11", "--to", "2090-03-11")[0]["uid"])
    held_then_sent("CANCEL")


def answer_reaches_the_organiser_once(laptop: Laptop, phone: Phone) -> None:
    """By the server if it schedules, and otherwise by the laptop's mail program."""
    host, sink = "host@example.test", laptop.home / "mail"
    configuration = laptop.home / "sundial.toml"
    configuration.write_text(f'sendmail_command = ["tee", "-a", "mail"]\n{configuration.read_text()}')
    times = ["DTSTART;TZID=Europe/Zurich:20900306T090000", "DURATION:PT1H", "RRULE:FREQ=WEEKLY;COUNT=3", "SEQUENCE:2"]
    people = [f"ORGANIZER;CN=Zoë:mailto:{host}", f"ATTENDEE;RSVP=TRUE:mailto:{ADDRESS}", "ATTENDEE:mailto:bo@example.test"]
    phone.create(["SUMMARY:Review", *times, *people])
    laptop.settle(occurrences=0)
    earlier = phone.server.mails()
    # Xandikos lets no guest add a component, so it takes an answer only for the whole series.
    day = [] if phone.server.outbox else ["--on", "2090-03-13"]
    laptop.run("reply", "@review", "no", *day)
    laptop.settle(occurrences=0)
    expect_in(phone.text("Review"), "PARTSTAT=DECLINED")

    mails = [*(phone.server.mails() - earlier), *([sink.read_text()] if sink.exists() else [])]
    expect("the number of mails, and whether ours is one", (len(mails), sink.exists()), (1, not phone.server.outbox))
    mail = email.message_from_string(mails[0], policy=email.policy.default)
    expect_in(mail["To"], host)
    part = next(part for part in mail.walk() if part.get_content_type() == "text/calendar")
    reply = icalendar.Calendar.from_ical(part.get_content())
    expect("the method", (part.get_param("method"), reply["METHOD"], mail.defects), ("REPLY", "REPLY", []))
    event = reply.walk("VEVENT")[-1]
    expect_in(phone.text("Review"), f"UID:{event['UID']}")
    expect("the answer", (event.errors, event["SEQUENCE"], event["ATTENDEE"].params["PARTSTAT"]), ([], 2, "DECLINED"))
    if day:
        expect("the occurrence", f"{event['RECURRENCE-ID'].dt:%F %R%z}", "2090-03-13 09:00+0100")


def scenarios_for(server: Server) -> list[Scenario]:
    scenarios: list[Scenario] = [
        both_directions,
        unnamed_entry_stays_one_object,
        merge,
        conflict,
        unknown_lines_survive,
        series_with_overrides,
        todos,
        deletions,
        mass_deletion_waits,
        second_machine,
        kill_during_upload,
        wrong_password,
        answer_reaches_the_organiser_once,
    ]
    if server.ca_file:
        scenarios.append(unknown_certificate)
    if server.outbox:
        scenarios.append(mail_waits_for_send)
    return scenarios
