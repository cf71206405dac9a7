"""The commands in the docs work, and the links lead somewhere."""

import re
import shutil

from installed import LIBDIR, PREFIX, SOURCE, InstalledTest

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]


def commands_of(page):
    return "".join(re.findall(r"^ *```sh\n(.*?)^ *```", page.read_text(), re.MULTILINE | re.DOTALL))


def links_of(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`|\n    [^\n]*", "", page.read_text(), flags=re.DOTALL)
    return [(page.parent / target).resolve()
            for target in re.findall(r"\]\((?!\w+:)([^)#]+)", prose)]


class Docs(InstalledTest):
    def test_sh_blocks_run(self):
        """A page's blocks run in order, beside a copy of samples/. Other blocks are not run."""
        self.assertIn("bellevue encode", commands_of(SOURCE / "README.md"))
        for page in PAGES:
            with self.subTest(page=page.name):
                folder = self.scratch / page.stem
                shutil.copytree(SOURCE / "samples", folder / "samples")
                self.output_of("bash", "-exo", "pipefail", "-c", commands_of(page), cwd=folder,
                               HOME=folder, CMAKE_PREFIX_PATH=PREFIX, LD_LIBRARY_PATH=LIBDIR,
                               PKG_CONFIG_PATH=LIBDIR / "pkgconfig",
                               PYTHONPATH=PREFIX / "lib/python3/dist-packages")

    def test_links_lead_to_files(self):
        self.assertEqual([f"{page.name}: {target}" for page in PAGES for target in links_of(page)
                          if not target.exists()], [])

    def test_a_link_leads_to_every_page(self):
        linked = {target for page in PAGES for target in links_of(page) if target != page}
        self.assertEqual([page.name for page in PAGES[1:] if page not in linked], [])
