"""links.py FOLDER: every link in README.md and docs/ must lead to a file there, and a heading."""
import re
import sys
from pathlib import Path


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def anchors(page):
    """As GitHub makes them."""
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.M)}


def faults(folder):
    root = Path(folder).resolve()
    pages = [root / "README.md", *sorted(root.glob("docs/*.md"))]
    unlinked = {*pages[1:], *root.glob("docs/figures/*")}
    for page in pages:
        for link in re.findall(r"\]\((?!https?:)([^)]*)\)", prose(page)):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            if not (target.exists() and target.is_relative_to(root)):
                yield f"{page.name}: no file for {link}"
            elif anchor and anchor not in anchors(target):
                yield f"{page.name}: no heading for {link}"
            unlinked.discard(target)
    yield from (f"nothing links to {path.name}" for path in sorted(unlinked))


if __name__ == "__main__":
    sys.exit("\n".join(faults(sys.argv[1])) or None)
