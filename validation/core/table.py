"""Makes each target and prints their checks as one table: table.py MAKE TARGET..."""

import subprocess
import sys


def checks(make: str, target: str) -> list[list[str]]:
    """A target prints `check<TAB>figure<TAB>pass|FAIL` for each check; all else is progress."""
    print(f"=== {target}", file=sys.stderr)
    rows = []
    command = [make, "--no-print-directory", target]
    # The open descriptors are make's job server.
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, close_fds=False) as process:
        for line in process.stdout or []:
            print(line, end="", file=sys.stderr)
            cells = line.rstrip("\n").split("\t")
            if len(cells) == 3 and cells[2] in ("pass", "FAIL"):
                rows.append(cells)
    if process.returncode != 0 and all(row[2] == "pass" for row in rows):
        rows.append([target, f"ended with status {process.returncode}", "FAIL"])
    return rows or [[target, "printed no check", "FAIL"]]


def main(make: str, targets: list[str]) -> int:
    rows = [row for target in targets for row in checks(make, target)]
    width = max(len(row[0]) for row in rows)
    for check, figure, verdict in rows:
        print(f"{verdict}  {check:{width}}  {figure}")
    failed = sum(row[2] == "FAIL" for row in rows)
    print(f"{len(rows) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
