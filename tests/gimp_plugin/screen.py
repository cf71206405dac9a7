"""An X server of the tests' own, with a keyboard. It has no window manager."""
import os
import subprocess
import time

from session import PATIENCE_SECONDS


def wait_for(condition, what, nudge=None):
    """Returns the first true result. `nudge` acts first, and again if GIMP did not notice."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    next_nudge = 0
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain for {what}")
        if nudge and time.monotonic() > next_nudge:
            nudge()
            next_nudge = time.monotonic() + 15
        time.sleep(0.1)
    return result


class Screen:
    def __init__(self):
        self.server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp",
             "-noreset"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        with self.server.stdout as announcement:
            self.display = f":{int(announcement.readline())}"
        self.xdotool("mousemove", "1279", "1023")  # Away from anything with a tooltip.

    def close(self):
        self.server.terminate()
        self.server.wait()

    def xdotool(self, *arguments):
        return subprocess.run(["xdotool", *arguments], env=os.environ | {"DISPLAY": self.display},
                              capture_output=True, text=True, timeout=PATIENCE_SECONDS).stdout

    def windows(self, title):
        return self.xdotool("search", "--onlyvisible", "--maxdepth", "1", "--name", title).split()

    def window(self, title, nudge=None):
        return wait_for(lambda: self.windows(title), f"a window named {title}", nudge)[0]

    def press(self, window, *keys):
        self.xdotool("windowfocus", "--sync", window, "key", *keys)
