"""Follow a page of the manual as its reader would."""

import re
from pathlib import Path

import learnwalk as lw

DOCS = Path(__file__).parents[1] / "docs"


def follow(page, folder, run=None):
    """Make a page's edits and run its commands in a campaign, and return the final results.

    `run` takes the place of `learnwalk run`.
    """
    text = (DOCS / f"{page}.md").read_text(encoding="utf-8")
    edited = 0
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        edited += block.count("\n") * (language != "sh")
        if language == "ini":
            folder.edit("[parameters]\n", block, "signac.rc")
        elif language == "python" and (name := re.match(r"def (\w+)\(job", block)):
            script = (folder.path / "project.py").read_text()
            folder.edit(
                re.search(rf"def {name[1]}\(.*?\n\n\n", script, re.DOTALL)[0], f"{block}\n\n"
            )
        elif language == "python":
            folder.edit("class Project(", f"{block}\n\nclass Project(")
        for line in block.splitlines() if language == "sh" else ():
            if line.startswith("learnwalk run") and run:
                run()
            elif line.startswith("python init.py"):
                assert folder.init(line.removeprefix("python init.py")).status == 0
            else:
                said = folder.learnwalk(line.removeprefix("learnwalk "))
                assert (said.status, said.err) == (0, "")
    assert edited <= 30
    assert (folder.path / re.search(r"--out (\S+)", text)[1]).read_bytes().startswith(b"\x89PNG")
    return lw.results(folder.path).query("tau == tau.max()")
