"""The files, commands and printed rows of docs/tutorial.md, as a reader would copy them."""

import re
import shlex
from pathlib import Path

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")
STEPS = dict(enumerate(re.split(r"^## \d\. ", PAGE, flags=re.M)[1:], 1))


def save_files(folder):
    for name, text in re.findall(r"Save this as `(.+?)`:\n\n```\w+\n(.+?)```", PAGE, re.S):
        (folder / name).write_text(text)


def lines_of(step, language):
    return "".join(re.findall(rf"```{language}\n(.+?)```", STEPS[step], re.S)).splitlines()


def commands_of(step):
    return [shlex.split(line) for line in lines_of(step, "sh")]
