"""Has real git merge the work of two clones with the merge driver.

Usage: git.py PROGRAM. Git reads neither the user's configuration nor the system's.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = Path(sys.argv.pop(1)).resolve()
FOLDER = "my calendars/home"
MONTH = "2026-03.cal"
DENTIST = 'event 2026-03-10 15:00 45m "Dentist"\n'
PARTY = 'event 2026-03-28 "Party"\n'


class Clone:
    """A working tree with a calendar in a subfolder."""

    def __init__(self, home, name):
        self.home, self.root = home, home / name
        self.calendar = self.root / FOLDER

    def run(self, *command, status=0):
        environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(self.home),
            "TZ": "Europe/Zurich",
            "GIT_CONFIG_NOSYSTEM": "1",
            "GIT_CEILING_DIRECTORIES": str(self.home),
        }
        done = subprocess.run(command, cwd=self.root, env=environment, capture_output=True, text=True, timeout=60)
        assert done.returncode == status, f"{command} gave {done.returncode}\n{done.stdout}{done.stderr}"
        return done.stdout + done.stderr

    def git(self, *words, status=0):
        settings = ["user.name=Test", "user.email=test@example.org", "init.defaultBranch=main", "core.editor=true"]
        return self.run("git", *(word for setting in settings for word in ("-c", setting)), *words, status=status)

    def sundial(self, *words, status=0):
        return self.run(PROGRAM, "--now", "2026-03-01T10:00", "-c", FOLDER, *words, status=status)

    def read(self, name=MONTH):
        return (self.calendar / name).read_bytes().decode()

    def write(self, text, name=MONTH):
        (self.calendar / name).write_bytes(text.encode())

    def commit(self, text=None):
        if text is not None:
            self.write(text)
        self.git("add", "--all")
        self.git("commit", "--message", f"Work in {self.root.name}")


class TwoClones(unittest.TestCase):
    def setUp(self):
        self.home = Path(tempfile.mkdtemp(prefix="sundial git ")).resolve()
        self.addCleanup(shutil.rmtree, self.home)
        self.ours, self.theirs = Clone(self.home, "ours"), Clone(self.home, "theirs")
        self.ours.root.mkdir()
        self.ours.git("init")
        self.ours.sundial("init", FOLDER)
        self.ours.sundial("setup-git", FOLDER)
        self.ours.commit(DENTIST + PARTY)
        self.ours.git("clone", ".", self.theirs.root)
        self.ours.git("remote", "add", "theirs", self.theirs.root)

    def diverge(self, ours, theirs):
        self.ours.commit(ours)
        self.theirs.commit(theirs)
        self.ours.git("fetch", "theirs")

    def diverge_by_field(self):
        """Returns the merged month."""
        moved, located = DENTIST.replace("15:00", "16:00"), ' { location: "High Street" }\n'
        self.diverge(moved + PARTY, DENTIST.replace("\n", located) + PARTY)
        return moved.replace("\n", located) + PARTY

    def test_the_work_of_two_clones_merges_without_a_conflict(self):
        for clone, phrases in [
            (self.ours, ["Lunch mar 20 12:00 1h", "Fair apr 9", "todo Oil the chain", "Standup every monday 9am"]),
            (self.theirs, ["Choir mar 15 19:00 1h", "Trip apr 2", "todo Buy stamps", "Standup every tuesday 10am"]),
        ]:
            for phrase in phrases:
                clone.sundial("add", phrase)
        self.ours.write(self.ours.read().replace("45m", "1h"))
        self.theirs.write(self.theirs.read().replace('"Dentist"', '"Dentist" !1d ; bring the card'))
        self.theirs.sundial("edit", "@standup", "--on", "2026-03-17", "{ start: 11:00 }")
        self.diverge(None, None)
        self.ours.git("merge", "theirs/main")

        self.assertIn('15:00 1h "Dentist" !1d ; bring the card\n', self.ours.read())
        self.assertEqual(self.ours.read("2026-04.cal"), 'event 2026-04-02 "Trip"\nevent 2026-04-09 "Fair"\n')
        self.assertEqual(len(self.ours.sundial("check", "--fix").splitlines()), 1)
        self.assertEqual(len(self.ours.sundial("todos").splitlines()), 2)
        agenda = self.ours.sundial("agenda", "--from", "2026-03-15", "--to", "2026-03-20", "--format", "${time} ${title}")
        self.assertEqual(agenda.splitlines(), ["19:00 Choir", "09:00 Standup", "11:00 Standup", "12:00 Lunch"])

    def test_a_true_conflict_has_markers_around_one_entry(self):
        early, late = DENTIST.replace("15:00", "09:00"), DENTIST.replace("15:00", "17:00")
        before, after = 'event 2026-03-02 "Bins"\n', 'event 2026-03-12 "Market"\n'
        self.ours.write("*.cal merge=sundial conflict-marker-size=9\n", ".gitattributes")
        self.diverge(before + early + PARTY, late + after + PARTY)
        self.assertIn("CONFLICT", self.ours.git( "merge", "theirs/main", status=1))
        lines = [line if line.startswith("event") else line.split()[0] for line in self.ours.read().splitlines(True)]
        self.assertEqual(lines, [before, "<" * 9, early, "|" * 9, DENTIST, "=" * 9, late, ">" * 9, after, PARTY])

    def test_no_fix_takes_two_edits_of_one_entry_for_additions(self):
        self.diverge('event 2026-03-10 15:00 2h "Dr Meier"\n' + PARTY, DENTIST.replace("03-10 15:00 45m", "03-12 15:00 30m") + PARTY)
        self.ours.git("merge", "theirs/main", status=1)
        marked = self.ours.read()
        self.ours.sundial("check", "--fix", status=1)
        self.assertEqual(self.ours.read(), marked)

    def test_a_series_that_both_clones_split_is_split_once(self):
        self.ours.commit('event @c every Tuesday 18:00 2h "Climb" { recurs.from: 2026-03-03 }\n')
        self.theirs.git("pull")
        for clone, patch in [(self.ours, "{ start: 19:00 }"), (self.theirs, '{ location: "Crag" }')]:
            clone.sundial("edit", "@c", "--on", "2026-03-17", "--following", patch)
        self.diverge(None, None)
        self.ours.git("merge", "theirs/main")
        agenda = self.ours.sundial("agenda", "--from", "2026-03-10", "--to", "2026-03-17", "--format", "${time}${location}")
        self.assertEqual(agenda.splitlines(), ["18:00", "19:00Crag"])

    def test_rebase(self):
        merged = self.diverge_by_field()
        self.ours.git("rebase", "theirs/main")
        self.assertEqual(self.ours.read(), merged)

    def test_cherry_pick(self):
        merged = self.diverge_by_field()
        self.ours.git("cherry-pick", "theirs/main")
        self.assertEqual(self.ours.read(), merged)

    def test_stash_pop(self):
        merged = self.diverge_by_field()
        self.ours.git("reset", "HEAD~")
        self.ours.git("stash")
        self.ours.git("merge", "theirs/main")
        self.ours.git("stash", "pop")
        self.assertEqual(self.ours.read(), merged)

    def test_a_worktree_shares_the_setup(self):
        merged = self.diverge_by_field()
        tree = Clone(self.home, "second tree")
        self.ours.git("worktree", "add", "-b", "second", tree.root)
        self.assertIn("already set up", tree.sundial("setup-git"))
        tree.git("merge", "theirs/main")
        self.assertEqual(tree.read(), merged)

    def criss_cross(self, ours, theirs):
        """Each clone merges the other's conflicting edit, and settles it with its text."""
        self.theirs.sundial("setup-git")
        self.diverge(DENTIST.replace("15:00", "09:00") + PARTY, DENTIST.replace("15:00", "17:00") + PARTY)
        self.theirs.git("fetch")
        self.ours.git("merge", "theirs/main", status=1)
        self.theirs.git("merge", "origin/main", status=1)
        self.diverge(ours, theirs)

    def test_criss_cross_merges_that_agree(self):
        settled, first, last = DENTIST.replace("15:00", "17:00"), 'event 2026-03-11 "A"\n', 'event 2026-03-12 "B"\n'
        self.criss_cross(settled + last + PARTY, settled + first + PARTY)
        self.ours.git("merge", "theirs/main")
        self.assertEqual(self.ours.read(), settled + first + last + PARTY)

    def test_criss_cross_merges_that_disagree(self):
        self.criss_cross(DENTIST.replace("15:00", "09:00") + PARTY, DENTIST.replace("15:00", "17:00") + PARTY)
        self.ours.git("merge", "theirs/main", status=1)
        self.assertRegex(self.ours.read(), r"^<{7} .*\n.*09:00.*\n\|{7} (.*\n)+={7}\n.*17:00.*\n>{7} .*\n.*Party.*\n$")
        self.assertIn("1 error", self.ours.sundial("check", status=1))

    def test_a_clone_without_the_driver_merges_by_lines(self):
        self.ours.commit('event 2026-03-02 "Bins"\n' + DENTIST + PARTY)
        self.theirs.commit(DENTIST + PARTY + 'event 2026-03-30 "Market"\n')
        self.theirs.git("pull", "--no-rebase")
        self.assertEqual(len(self.theirs.read().splitlines()), 4)

    def test_git_merges_by_lines_if_the_program_is_gone(self):
        copy = self.home / "100%A old" / "sundial-tui"
        copy.parent.mkdir()
        shutil.copy(PROGRAM, copy)
        self.ours.run(copy, "setup-git", FOLDER)
        merged = self.diverge_by_field()
        self.ours.git("merge", "theirs/main")
        self.assertEqual(self.ours.read(), merged)
        self.ours.git("reset", "--hard", "HEAD~")
        copy.unlink()
        self.ours.git("merge", "theirs/main", status=1)
        self.assertRegex(self.ours.read(), r"^<{7} .*\n.*16:00.*\n={7}\n.*High Street.*\n>{7} ")

    def test_the_setup_adds_only_what_is_missing(self):
        self.theirs.write("*.png binary", ".gitattributes")
        self.assertIn("each other clone", self.theirs.sundial("setup-git"))
        configuration = (self.theirs.root / ".git/config").read_text()
        self.assertIn("already set up", self.theirs.sundial("setup-git"))
        self.assertEqual(self.theirs.read(".gitattributes"), "*.png binary\n*.cal merge=sundial\n")
        self.assertEqual((self.theirs.root / ".git/config").read_text(), configuration)
        self.assertFalse((self.home / ".gitconfig").exists())
        self.theirs.write("*.cal merge=sundial\n* merge=union\n", ".gitattributes")
        self.assertIn("another rule", self.theirs.sundial("setup-git", status=1))

    def test_the_setup_creates_no_calendar(self):
        self.assertIn("`sundial-tui setup-git DIR`", self.theirs.run(PROGRAM, "setup-git", status=1))
        self.theirs.run(PROGRAM, "init", "cal")
        self.assertIn("`sundial-tui setup-git cal`", self.theirs.run(PROGRAM, "setup-git", status=1))
        self.assertEqual(list(self.home.glob(".*/**/*.cal")), [])

    def test_the_setup_needs_a_repository(self):
        shutil.rmtree(self.theirs.root / ".git")
        (self.theirs.calendar / ".gitattributes").unlink()
        self.assertIn(f"`git init '{FOLDER}'`", self.theirs.sundial("setup-git", FOLDER, status=1))
        self.assertFalse((self.theirs.calendar / ".gitattributes").exists())


unittest.main()
