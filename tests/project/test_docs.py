"""The commands in the docs work, and the links lead somewhere."""

import re
import shutil

from installed import LIBDIR, PREFIX, SOURCE, InstalledTest

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]


def commands_of(page):
    return "".join(re.findall(r"^ *```sh\n(.*?)^ *```", page.read_text(), re.MULTILINE | re.DOTALL))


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
                               PKG_CONFIG_PATH=LIBDIR / "pkgconfig")

    def test_links_lead_to_files(self):
        for page in PAGES:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
            for target in re.findall(r"\]\((?!\w+:)([^)#]+)", prose):
                with self.subTest(page=page.name, link=target):
                    self.assertTrue((page.parent / target).exists())

    def test_the_readme_lists_every_page(self):
        readme = PAGES[0].read_text()
        for page in PAGES[1:]:
            with self.subTest(page=page.name):
                self.assertTrue(f"(docs/{page.name})" in readme)
