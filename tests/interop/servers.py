"""Starts real CalDAV servers, each on a free port of 127.0.0.1 and with all its files in one folder.

Enter at `radicale` or `xandikos`. Leaving the `with` block ends the server.
"""

import base64
import hashlib
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import requests
import trustme

TOOLS = Path(sys.executable).parent
USER, PASSWORD, ADDRESS = "ada", "tulip-47-ladder", "ada@example.test"
PATIENCE = 120  # Seconds. Only something that hangs should ever meet it.

OWN_ADDRESS = f"""<d:propertyupdate xmlns:d="DAV:" xmlns:cal="urn:ietf:params:xml:ns:caldav"><d:set><d:prop>
<cal:calendar-user-address-set><d:href>mailto:{ADDRESS}</d:href></cal:calendar-user-address-set>
</d:prop></d:set></d:propertyupdate>"""


@dataclass(frozen=True)
class Server:
    name: str
    origin: str
    calendar_home: str
    ca_file: Path | None = None
    outbox: Path | None = None

    def request(self, method: str, path: str, body: str = "", headers: dict[str, str] | None = None) -> str:
        with requests.Session() as session:
            session.trust_env = False
            response = session.request(
                method,
                self.origin + path,
                data=body.encode(),
                headers=({"Content-Type": "application/xml"} if body else {}) | (headers or {}),
                auth=(USER, PASSWORD),
                verify=str(self.ca_file) if self.ca_file else True,
                timeout=PATIENCE,
            )
        response.raise_for_status()
        return response.content.decode()

    def mails(self) -> set[str]:
        """Every message that the server has handed to its sendmail."""
        return {path.read_text("utf-8") for path in self.outbox.iterdir()} if self.outbox else set()


def bare_environment(home: Path) -> dict[str, str]:
    """Keeps the machine's proxies, certificates, folders and XANDIKOS_* listeners from a child."""
    return {"PATH": os.environ["PATH"], "HOME": str(home), "PYTHONUTF8": "1"}


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def listening(program: str, arguments: list[str], port: int, folder: Path) -> Iterator[None]:
    log = folder / "log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [str(TOOLS / program), *arguments], cwd=folder, env=bare_environment(folder), stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while not is_listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"{program} did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield
    finally:
        process.kill()
        process.wait()


@contextmanager
def radicale(folder: Path) -> Iterator[Server]:
    """Plain HTTP, and no scheduling."""
    folder.mkdir()
    (folder / "logins").write_text(f"{USER}:{PASSWORD}\n")
    port = free_port()
    arguments = [
        "--config=",  # Otherwise it reads /etc/radicale.
        f"--server-hosts=127.0.0.1:{port}",
        "--storage-filesystem-folder=collections",
        "--auth-type=htpasswd",
        "--auth-htpasswd-filename=logins",
        "--auth-htpasswd-encryption=plain",
        "--auth-delay=0",
    ]
    with listening("radicale", arguments, port, folder):
        yield Server("Radicale", f"http://127.0.0.1:{port}", f"/{USER}/")


def issue_certificate(folder: Path) -> Path:
    """Puts a certificate where --autocert looks for one, and returns that of its authority."""
    authority, certs = trustme.CA(), folder / "state/certs"
    issued = authority.issue_cert("127.0.0.1")
    certs.mkdir(parents=True)
    (certs / "selfsigned.crt").write_bytes(issued.cert_chain_pems[0].bytes())
    (certs / "selfsigned.key").write_bytes(issued.private_key_pem.bytes())
    (folder / "ca.pem").write_bytes(authority.cert_pem.bytes())
    return folder / "ca.pem"


@contextmanager
def xandikos(folder: Path) -> Iterator[Server]:
    """HTTPS and scheduling (RFC 6638). Its sendmail only fills a folder. Avahi and metrics are off by default."""
    for name in ["collections", "outbox"]:
        (folder / name).mkdir(parents=True)
    ca_file, sendmail = issue_certificate(folder), folder / "sendmail"
    sendmail.write_text('#!/bin/sh\ncat >"$(mktemp "$HOME/outbox/XXXXXXXX")"\n')
    sendmail.chmod(0o700)
    digest = base64.b64encode(hashlib.sha1(PASSWORD.encode()).digest()).decode()
    (folder / "logins").write_text(f"{USER}:{{SHA}}{digest}\n")
    port = free_port()
    arguments = [
        "multi-user",
        "--listen-address=127.0.0.1",
        f"--port={port}",
        "--no-detect-systemd",
        "--directory=collections",
        "--state-dir=state",
        "--defaults",
        "--autocert",
        "--htpasswd=logins",
        "--imip-send=sendmail",
        f"--sendmail-binary={sendmail}",
        "--smtp-from=calendar@example.test",
    ]
    with listening("xandikos", arguments, port, folder):
        server = Server("Xandikos", f"https://127.0.0.1:{port}", f"/{USER}/calendars/", ca_file, folder / "outbox")
        # It schedules only for an organiser whom it knows to be the user.
        server.request("PROPPATCH", f"/{USER}/", OWN_ADDRESS)
        yield server
