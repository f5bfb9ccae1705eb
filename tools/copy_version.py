"""Copy `line_march.__version__` into the files whose formats need it written out."""

import re
from pathlib import Path

from line_march import __version__

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    for path in [*ROOT.glob("src/*/package.xml"), ROOT / "CITATION.cff"]:
        text = path.read_text(encoding="utf-8")
        text = re.sub(r"(<version>|^version: )[\d.]+", rf"\g<1>{__version__}", text, flags=re.M)
        path.write_text(text, encoding="utf-8")
