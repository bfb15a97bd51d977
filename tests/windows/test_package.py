"""The Windows package under Wine. scripts/test-windows prepares the folder WORK for it."""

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

    def test_what_is_dropped_is_scanned_into_a_new_workbook_beside_it(self):
        for name in ["ISMNs.xlsx", "ISMNs 2.xlsx"]:
            self.assertIn(name, self.ismn(f"Z:{self.folder}\\my scans".replace("/", "\\"))[2])
            with zipfile.ZipFile(self.folder / name) as workbook:
                self.assertIn(A, workbook.read("xl/sharedStrings.xml").decode())

    def test_a_start_in_a_window_of_its_own_opens_the_desk(self):
        def logs():
            return list(WORK.glob("wine/drive_c/users/*/AppData/*/ismn/intake.db"))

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
