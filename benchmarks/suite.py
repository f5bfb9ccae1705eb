"""Make a table of what a suite of tests has measured and printed.

python benchmarks/suite.py "make test-gazebo" runs/tests/gazebo.xml

`make test-gazebo` and `make test-network` leave such JUnit files.
"""

from __future__ import annotations

from collections import Counter
from xml.etree import ElementTree

from figures import new_parser, report


def outcome(case: ElementTree.Element) -> str:
    """Say how a test ended."""
    if case.find("failure") is not None or case.find("error") is not None:
        return "failed"
    return "passed" if case.find("skipped") is None else "skipped"


def main() -> None:
    """Give a row to each test that has printed something or has not passed."""
    parser = new_parser(__doc__)
    parser.add_argument("command", help="what ran the tests")
    parser.add_argument("files", nargs="+", help="its JUnit files")
    args = parser.parse_args()
    begun = [case for file in args.files for case in ElementTree.parse(file).iter("testcase")]
    # pytest leaves the test that Ctrl-C ended without a name or an outcome.
    cases = [case for case in begun if "name" in case.attrib]
    label = "All tests" if cases == begun else "The tests before the run was interrupted"
    counts = Counter(map(outcome, cases))
    rows = [[label, ", ".join(f"{counts[o]} {o}" for o in ("passed", "failed", "skipped"))]]
    for case in cases:
        lines = (case.findtext("system-out") or "").splitlines()
        printed = "; ".join(line for line in lines if line and not line.startswith("---"))
        name = case.attrib["name"].removeprefix("test_").replace("_", " ").replace("[", " [")
        if text := printed if outcome(case) == "passed" else outcome(case):
            rows.append([name.capitalize(), text])
    report(args.save, ("test", "result"), rows, args.command)


if __name__ == "__main__":
    main()
