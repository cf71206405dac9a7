"""A real GIMP with private settings, which evaluates Script-Fu as the tests send it."""
import os
import re
import select
import signal
import subprocess
import time
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["BELLEVUE_BUILD_DIR"])
RELEASE = os.environ["GIMP_RELEASE"]
SYSTEM_FOLDER = Path(os.environ["GIMP_SYSTEM_FOLDER"])
GIMP3 = RELEASE.startswith("3")
EXPORT = "file-bellevue-export" if GIMP3 else "file-bellevue-save"
INTERACTIVE, NONINTERACTIVE, WITH_LAST_VALS = range(3)

# Reached only when something is wrong: nothing waits for a fixed time.
PATIENCE_SECONDS = 240

SERVE = """
(let ((requests (open-input-file "requests")))
  (let serve ()
    (let* ((request (read requests))
           (reply (call/cc (lambda (return)
                             (set! *error-hook* (lambda words (return (cons "error" words))))
                             (list "value" (eval request)))))
           (replies (open-output-file "replies")))
      (write reply replies)
      (display " END\\n" replies)
      (close-output-port replies)
      (serve))))
"""


class GimpError(Exception):
    pass


class Code(str):
    """Script-Fu to pass as it is."""


def literal(value):
    if isinstance(value, Code):
        return value
    if isinstance(value, (str, Path)):
        return '"' + str(value).replace("\\", "\\\\").replace('"', '\\"') + '"'
    return str(int(value) if isinstance(value, bool) else value)


def parse(text):
    """Lists and vectors become lists."""
    stack = [[]]
    for token in re.findall(r'"(?:\\.|[^"\\])*"|#?\(|\)|[^\s()]+', text, re.DOTALL):
        if token in ("(", "#("):
            stack.append([])
        elif token == ")":
            stack[-2].append(stack.pop())
        elif token.startswith('"'):
            stack[-1].append(re.sub(r"\\(.)", lambda m: m[1].replace("n", "\n"), token[1:-1]))
        elif re.fullmatch(r"-?[\d.]+", token):
            stack[-1].append(float(token) if "." in token else int(token))
        else:
            stack[-1].append(token)
    return stack[0][0]


def user_environment(home):
    # Of GIMP's own plug-ins only these, since it starts each one to ask what it does.
    stock = home / "stock/plug-ins"
    if not stock.exists():
        stock.mkdir(parents=True)
        for name in ("script-fu", "file-jpeg", "file-png", "file-tga"):
            (stock / name).symlink_to(SYSTEM_FOLDER / "plug-ins" / name)
    return {"HOME": str(home), "PATH": os.environ["PATH"], "LANG": "C.UTF-8", "NO_AT_BRIDGE": "1",
            "GSETTINGS_BACKEND": "memory", "GIO_USE_VFS": "local",
            "DBUS_SESSION_BUS_ADDRESS": "disabled:", f"GIMP{RELEASE[0]}_PLUGINDIR": stock.parent}


def install_for_user(home, *arguments):
    return subprocess.run([SOURCE / "gimp_plugin/install-for-user", *arguments], check=True,
                          env=user_environment(home), text=True, stdout=subprocess.PIPE).stdout


def settings_folder(home):
    return home / ".config/GIMP" / RELEASE


def write_settings(home, plug_in_folder, more):
    settings = settings_folder(home)
    settings.mkdir(parents=True, exist_ok=True)
    lines = [f'(plug-in-path "{plug_in_folder}:${{gimp_plug_in_dir}}/plug-ins")',
             "(check-updates no)", more]
    if GIMP3:
        lines += ['(config-version "99.0.0")', "(show-welcome-dialog no)"]
        (settings / "shortcutsrc").write_text(
            '(file-version 1) (action "file-overwrite" "<Primary><Alt>y")')
    else:
        lines += ['(theme "System")']  # The default one needs an engine that may be missing.
        (settings / "menurc").write_text(
            '(gtk_accel_path "<Actions>/file/file-overwrite" "<Primary><Alt>y")')
    (settings / "gimprc").write_text("\n".join(lines))


class Gimp:
    """Works in `home`. Its methods hide what differs between GIMP 2.10 and 3."""

    def __init__(self, home, display=None, windows=False, plug_in_folder="${gimp_dir}/plug-ins",
                 gimprc="", files=()):
        write_settings(home, plug_in_folder, gimprc)
        self.pipes = []
        for name in ("requests", "replies"):
            (home / name).unlink(missing_ok=True)
            os.mkfifo(home / name)
            self.pipes.append(os.open(home / name, os.O_RDWR))
        self.log = home / "gimp.log"
        environment = user_environment(home) | ({"DISPLAY": display} if display else {})
        program = [f"gimp-{RELEASE}", "--new-instance", "--no-splash"] if windows else [
            f"gimp-console-{RELEASE}"]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*program, "--no-data", "--no-fonts", "--console-messages",
                 "--batch-interpreter=plug-in-script-fu-eval", "--batch", SERVE, *files],
                cwd=home, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                start_new_session=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def kill(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        while self.pipes:
            os.close(self.pipes.pop())

    def quit(self):
        """Lets GIMP save what it keeps between sessions."""
        self.send("gimp-quit", 1)
        self.process.wait(PATIENCE_SECONDS)
        self.kill()

    def send(self, procedure, *arguments):
        request = " ".join([procedure, *map(literal, arguments)])
        os.write(self.pipes[0], f"({request})\n".encode())

    def receive(self):
        reply = b""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not reply.endswith(b" END\n"):
            if select.select([self.pipes[1]], [], [], 0.2)[0]:
                reply += os.read(self.pipes[1], 1 << 16)
            elif self.process.poll() is not None or time.monotonic() > deadline:
                raise AssertionError("GIMP does not answer:\n" + self.log.read_text())
        kind, *values = parse(reply.decode())
        if kind == "error":
            raise GimpError(" ".join(map(str, values)))
        return values[0]

    def call(self, procedure, *arguments):
        self.send(procedure, *arguments)
        return self.receive()

    def get(self, procedure, *arguments):
        return self.call(procedure, *arguments)[0]

    def knows(self, procedure):
        return self.call("defined?", Code(f"'{procedure}")) == "#t"

    def load(self, path, procedure="gimp-file-load"):
        return self.get(procedure, NONINTERACTIVE, *([path] if GIMP3 else [path, path]))

    def images(self):
        return self.call("gimp-get-images" if GIMP3 else "gimp-image-list")[-1]

    def layers(self, image):
        return self.call("gimp-image-get-layers", image)[-1]

    def size(self, image):
        prefix = "gimp-image-get-" if GIMP3 else "gimp-image-"
        return self.get(prefix + "width", image), self.get(prefix + "height", image)

    def add_layer(self, image, path):
        layer = self.get("gimp-file-load-layer", NONINTERACTIVE, image, path)
        self.call("gimp-image-insert-layer", image, layer, 0, 0)
        return layer

    def target(self, image, path):
        return [image, path, -1] if GIMP3 else [image, self.layers(image)[0], path, path]

    def save(self, image, path, mode=NONINTERACTIVE):
        """Leaves the choice of exporter to GIMP, as File > Overwrite does."""
        self.call("gimp-file-save", mode, *self.target(image, path))
        return path

    def start_export(self, image, path, mode=NONINTERACTIVE, **options):
        options = {name.replace("_", "-"): value for name, value in options.items()}
        if GIMP3:
            named = {"run-mode": mode, "image": image, "file": path, "options": -1, **options}
            self.send(EXPORT, *(Code(f"#:{k} {literal(v)}") for k, v in named.items()))
        else:
            numbers = [options.pop(name, 0) for name in ("quality", "effort")]
            others = " ".join(f"{name}={value}" for name, value in options.items())
            self.send(EXPORT, mode, *self.target(image, path), *numbers, others)

    def export(self, image, path, mode=NONINTERACTIVE, **options):
        self.start_export(image, path, mode, **options)
        self.receive()
        return path

    def comment(self, image):
        data = self.get("gimp-image-get-parasite", image, "gimp-comment")[2]
        return data.rstrip("\0")

    def set_comment(self, image, text):
        parasite = Code(f'(list "gimp-comment" 1 {literal(text)})')
        self.call("gimp-image-attach-parasite", image, parasite)

    def save_png(self, image, path):
        if GIMP3:
            self.call("file-png-export", Code("#:run-mode"), NONINTERACTIVE, Code("#:image"), image,
                      Code("#:file"), path, Code("#:options -1 #:save-transparent 1"),
                      Code("#:include-color-profile 1"))
        else:
            interlace_and_chunks = [0, 1, 0, 0, 0, 0, 0, 1]
            self.call("file-png-save2", NONINTERACTIVE, *self.target(image, path),
                      *interlace_and_chunks, 1)
        return path
