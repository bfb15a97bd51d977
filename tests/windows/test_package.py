"""The Windows package under Wine. scripts/test-windows prepares the folder WORK for it."""

import contextlib
import json
import os
import shutil
import subprocess
import tempfile
import time
import unittest
import urllib.request
import zipfile
from pathlib import Path

WORK = Path(os.environ["WORK"])
TESTDATA = Path("testdata").resolve()
WINDOWS = ["wine", WORK / "ismn-windows/ismn.exe"]
A, B = "979-0-2600-0043-8", "979-0-3452-4680-5"


class Package(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(dir=WORK))
        shutil.copytree(TESTDATA / "covers", self.folder / "my scans")

    def call(self, *command, **env):
        # Through files, since Wine's own processes would hold a pipe open.
        with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
            streams = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": err}
            options = {"cwd": self.folder, "env": os.environ | env, "timeout": 300}
            status = subprocess.run(command, **streams, **options, check=False).returncode
            out.seek(0)
            err.seek(0)
            return status, out.read(), err.read()

    def ismn(self, *arguments):
        return self.call(*WINDOWS, *arguments)

    def batch(self, line):
        (self.folder / "run.bat").write_text("@" + line.replace("ismn", f"Z:{WINDOWS[1]}") + "\r\n")
        return self.call("wine", "cmd", "/c", "run.bat")

    def camera(self, fault, *arguments):
        shutil.copy(TESTDATA / "covers/back.jpg", self.folder / "frame.jpg")
        mocks = os.environ["WINEDLLOVERRIDES"] + ";mf,mfplat,mfreadwrite=n"
        command = ["wine", WORK / "camera/ismn.exe", "camera", *arguments]
        return self.call(*command, FAKE_FAULT=fault, WINEDLLOVERRIDES=mocks)

    def test_the_samples_give_what_they_give_on_linux(self):
        shutil.copytree(TESTDATA, self.folder / "all")
        folders = ["all/covers", "all/formats", "all/printed", "all/refused"]
        arguments = ["scan", "--printed", "--format=jsonl", *folders]
        status, pages, _ = self.ismn(*arguments)
        expected = self.call(WORK / "ismn-linux/ismn", *arguments)
        self.assertGreater(pages.count(A), 50)
        self.assertEqual((status, pages.replace("\\\\", "/")), expected[:2])

    def test_a_wildcard_is_expanded(self):
        lines = self.ismn("scan", "my scans\\BA*.JPG", "my scans\\bl?rred.*")[1].splitlines()
        self.assertEqual(lines, [f"my scans\\back.jpg: {A}", f"my scans\\blurred.jpg: {B}"])

    def test_a_backslash_before_a_quote_is_explained(self):
        status, _, message = self.batch('ismn scan "my scans\\" --output x.csv')
        self.assertEqual(status, 2)
        self.assertIn('write "my scans" without it', message)

    def test_a_list_from_dir_is_taken(self):
        shutil.copy(TESTDATA / "covers/back.jpg", self.folder / "Flöte.jpg")
        self.batch("dir /b *.jpg > list.txt")
        self.assertEqual(self.ismn("scan", "--files-from", "list.txt")[1], f"Flöte.jpg: {A}\n")

    def test_a_run_is_resumed(self):
        arguments, output = ["scan", "my scans", "--output", "out.csv"], self.folder / "out.csv"
        self.ismn(*arguments)
        whole = output.read_bytes()
        output.write_bytes(whole[: len(whole) // 2])
        self.assertEqual(self.ismn(*arguments, "--resume")[0], 0)
        self.assertEqual(output.read_bytes(), whole)

    def test_a_copy_is_filed_past_260_characters(self):
        # Wine cannot name a longer folder, so only the copy's own name takes it past the limit.
        deep = ["d" * 100, "d" * (250 - len(f"Z:{self.folder}") - 102)]
        status, _, message = self.ismn("scan", "my scans\\back.jpg", "--copy-to", "\\".join(deep))
        self.assertEqual(status, 0, message)
        self.assertEqual(os.listdir(self.folder.joinpath(*deep)), [f"{A} back.jpg"])

    def dropped(self, below="my scans"):
        """The command for a drop, and an environment without a browser."""
        # One folder alone would open its review.
        (self.folder / "empty").mkdir(exist_ok=True)
        paths = [f"Z:{self.folder}\\{name}".replace("/", "\\") for name in [below, "empty"]]
        command = [*WINDOWS, *paths]
        return command, {"WINEDLLOVERRIDES": os.environ["WINEDLLOVERRIDES"] + ";winebrowser.exe="}

    def drop(self, below="my scans"):
        command, env = self.dropped(below)
        return self.call(*command, **env)[2]

    @contextlib.contextmanager
    def long_drop(self):
        """A drop of many files that has made its first saving."""
        for number in range(100 * os.cpu_count()):
            os.link(self.folder / "my scans/torn.jpg", self.folder / f"my scans/z{number}.jpg")
        command, env = self.dropped()
        with (self.folder / "said.txt").open("w") as said:
            streams = {"stdin": subprocess.DEVNULL, "stdout": said, "stderr": said}
            with subprocess.Popen(command, env=os.environ | env, **streams) as run:
                page = self.folder / "ISMNs.html"
                while run.poll() is None and not (page.exists() and page.stat().st_size):
                    time.sleep(0.05)
                yield run

    def assert_whole(self, path):
        with zipfile.ZipFile(path) as workbook:
            self.assertIn(A, workbook.read("xl/sharedStrings.xml").decode())
            self.assertNotIn("Unfinished", workbook.read("xl/workbook.xml").decode())

    def test_one_dropped_folder_opens_its_review_whose_answers_reach_the_list(self):
        command, env = self.dropped()
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
        with subprocess.Popen(command[:-1], env=os.environ | env, **streams) as review:
            try:
                address = review.stdout.readline().decode().strip()
                opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

                def ask(route, body=None):
                    data, headers = body and json.dumps(body).encode(), {"Content-Type": "application/json"}
                    with opener.open(urllib.request.Request(address + route, data, headers)) as reply:
                        return json.loads(reply.read() or "null")

                while ask("api/summary")["is_reading"]:
                    time.sleep(0.2)
                ask("api/score", ask("api/score?name=torn.jpg") | {"ismns": [B]})
            finally:
                review.kill()
        [local] = WORK.glob("wine/drive_c/users/*/AppData/Local")
        self.assertEqual([path.parent.name for path in local.glob("*/readings-*.db")], ["ismn-cache"])
        status, _, _ = self.ismn("review", "my scans", "--output", "list.csv")
        rows = (self.folder / "list.csv").read_text().splitlines()
        self.assertEqual(status, 1)
        self.assertIn(f"back.jpg,{A},barcode,,1,,,,back.jpg,", rows)
        self.assertIn(f"torn.jpg,{B},confirmed,,1,,,,torn.jpg,", rows)

    def test_what_is_dropped_gets_a_new_workbook_and_page_beside_it(self):
        for name in ["ISMNs", "ISMNs 2"]:
            self.assertIn(f"{name}.xlsx", self.drop())
            self.assert_whole(self.folder / f"{name}.xlsx")
            self.assertIn('href="my%20scans/torn.jpg"', (self.folder / f"{name}.html").read_text())

    def test_a_workbook_that_is_held_open_is_saved_under_another_name(self):
        with self.long_drop() as run:
            command = ["wine", WORK / "hold.exe", "ISMNs.xlsx"]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            with subprocess.Popen(command, cwd=self.folder, **pipes) as holder:
                self.assertEqual(holder.stdout.readline().strip(), b"held")
                run.wait()
        self.assertIn("ISMNs 2.xlsx instead", (self.folder / "said.txt").read_text())
        self.assert_whole(self.folder / "ISMNs 2.xlsx")

    def test_two_drops_do_not_share_a_workbook_and_a_killed_one_is_marked(self):
        with self.long_drop() as run:
            shutil.copy(TESTDATA / "covers/back.jpg", self.folder)
            self.assertIn("ISMNs 2.xlsx", self.drop("back.jpg"))
            run.kill()
        self.assert_whole(self.folder / "ISMNs 2.xlsx")
        with zipfile.ZipFile(self.folder / "ISMNs.xlsx") as workbook:
            self.assertIn("Unfinished", workbook.read("xl/workbook.xml").decode())
        self.assertIn("Unfinished", (self.folder / "ISMNs.html").read_text())

    def test_a_drop_from_a_read_only_folder_is_saved_among_the_documents(self):
        # Root may write anywhere, unless it gives that right up.
        humble = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
        command, env = self.dropped()
        self.call("wineserver", "-k")
        self.call("wineserver", "-w")
        self.folder.chmod(0o555)
        try:
            said = self.call(*humble, *command, **env)[2]
        finally:
            self.folder.chmod(0o755)
        self.assertRegex(said, r"The results are in C:.*Documents.ISMNs.xlsx")
        self.assert_whole(next(WORK.glob("wine/drive_c/users/*/Documents/ISMNs.xlsx")))

    def test_a_start_in_a_window_of_its_own_opens_the_desk(self):
        def logs():
            return list(WORK.glob("wine/drive_c/users/*/AppData/Local/ismn/intake.db"))

        self.assertEqual((self.batch("ismn")[0], logs()), (2, []))
        no_browser = os.environ["WINEDLLOVERRIDES"] + ";winebrowser.exe="
        self.call("wine", "start", "/unix", WINDOWS[1], WINEDLLOVERRIDES=no_browser)
        deadline = time.monotonic() + 60
        while not logs() and time.monotonic() < deadline:
            time.sleep(0.2)
        self.call("wine", "taskkill", "/f", "/im", "ismn.exe")
        self.assertEqual(len(logs()), 1)

    def test_the_desk_takes_an_entry_and_it_is_exported(self):
        command = [*WINDOWS, "desk", "--no-open", "--port=0", "--db=log.db"]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
        with subprocess.Popen(command, cwd=self.folder, **options) as desk:
            try:
                address = desk.stdout.readline().strip() + "api/entries"
                body, headers = json.dumps({"number": A}), {"Content-Type": "application/json"}
                direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
                with direct.open(urllib.request.Request(address, body.encode(), headers)) as reply:
                    self.assertEqual(json.load(reply)["outcome"], "new")
            finally:
                desk.kill()
        self.assertIn(A, self.ismn("export", "--db=log.db", "--format=csv")[1])
        self.ismn("export", "--db=log.db", "--output=out.mrc")
        self.assertIn(b"9790260000438", (self.folder / "out.mrc").read_bytes())

    def test_a_camera_is_read_at_720p(self):
        self.assertEqual(self.camera("", "--list")[1], "0  Mock Webcam  1280x720 MJPEG\n")
        self.assertEqual(self.camera("", "--once", "--timeout=60")[:2], (0, f"{A}\n"))

    def test_each_fault_of_a_camera_gets_its_own_advice(self):
        advice = {
            "busy": "the camera is busy",
            "unplugged": "was unplugged",
            "denied": "let desktop apps use it",
            "absent": "no camera found",
        }
        for fault, words in advice.items():
            status, _, message = self.camera(fault, "--timeout=60")
            self.assertEqual(status, 2, fault)
            self.assertIn(words, message)
        self.assertIn("no camera matches", self.camera("", "--device=3")[2])
