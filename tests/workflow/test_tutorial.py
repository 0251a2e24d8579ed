import re
import runpy
from contextlib import chdir
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

PAGE = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")


def test_the_tutorial_ends_in_the_figure_that_it_describes(empty, tmp_path):
    empty.path = tmp_path
    operation, plot = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    said = {}
    for line in "".join(re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)).splitlines():
        match line.split(maxsplit=1):
            case ["cd", folder]:
                empty.path /= folder
            case ["learnwalk", arguments]:
                if arguments == "status":
                    empty.extend(operation)
                said[arguments] = empty.learnwalk(arguments)
            case ["python", "plot.py"]:
                (empty.path / "plot.py").write_text(plot, encoding="utf-8")
                plt.figure()
                with chdir(empty.path):
                    runpy.run_path("plot.py")
            case _:
                said[line] = empty.init(line.removeprefix("python init.py"))
    assert {each.status for each in said.values()} == {0}
    assert re.search(r"austin +visits +0 +0 +15", said["status"].out)
    assert said["run --no-figures"].out == "Finished 15 tasks.\n"
    assert (empty.path / "visited.png").is_file()

    dots, line = (drawn.get_xydata() for drawn in plt.gca().lines)
    plt.close()
    visited = np.array([dots[dots[:, 0] == gamma, 1] for gamma in line[:, 0]])
    assert (np.diff(visited.mean(axis=1)) < 0).all()
    errors = visited.std(axis=1, ddof=1) / np.sqrt(5)
    assert (abs(visited.mean(axis=1) - line[:, 1]) < 4 * errors + 0.003).all()
