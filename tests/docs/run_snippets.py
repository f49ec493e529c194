"""run_snippets.py PAGE LANGUAGE: runs a page's code, and compares what it prints with the page.

A console block has commands after "$ ", each followed by its output. A python block is followed by
a text block with its output. Words must agree exactly. Numbers may differ a little, since rounding
changes a count from one machine to the next.
"""
import math
import re
import subprocess
import sys
from pathlib import Path

NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def is_near(shown, printed):
    if shown.isdigit():
        return abs(int(shown) - float(printed)) <= 2 + int(shown) / 4
    return math.isclose(float(shown), float(printed), rel_tol=1e-2)


def agrees(shown, printed):
    return (NUMBER.sub("#", shown).split() == NUMBER.sub("#", printed).split()
            and all(map(is_near, NUMBER.findall(shown), NUMBER.findall(printed))))


def console_snippets(page):
    for block in re.findall(r"^```console\n(.*?)^```", page, re.M | re.S):
        for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*\n)((?:(?!\$ ).*\n)*)", block, re.M):
            yield ["bash", "-o", "pipefail", "-c", command], shown


def python_snippets(page):
    """Each block goes on from the ones before it, as in one session."""
    code = shown = ""
    for block in page.split("```python\n")[1:]:
        more_code, more_shown = re.match(r"(.*?)```\s+```text\n(.*?)```", block, re.S).groups()
        code, shown = code + more_code, shown + more_shown
    if code:
        yield [sys.executable, "-c", code], shown


def main(path, language):
    page = Path(path).read_text(encoding="utf-8")
    snippets = list({"console": console_snippets, "python": python_snippets}[language](page))
    faults = [] if snippets else [f"{path} has no {language} block"]
    for command, shown in snippets:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True,
                              encoding="utf-8", timeout=120, check=False)
        if done.returncode or not agrees(shown, done.stdout):
            faults.append(f"{command[-1]}\nThe page shows:\n{shown}It ended with status "
                          f"{done.returncode}, and printed:\n{done.stdout}{done.stderr}")
    return "\n".join(faults) or None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
