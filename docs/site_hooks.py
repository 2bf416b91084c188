"""MkDocs hooks. The pages read well in the repository too, so their links and formulas are adapted here."""

import posixpath
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.structure.files import File

ROOT = Path(__file__).parent.parent
PAGES_OUTSIDE = {
    "README.md": "index.md",
    "CONTRIBUTING.md": "CONTRIBUTING.md",
    "instances/README.md": "instances/README.md",
}
LINK = re.compile(r"(?<=\]\()[^):#]+(?=[)#])")


def place_of(source):
    """In the site, of a file in the repository. Browsers show a model or a script only if it is called text."""
    if source in PAGES_OUTSIDE or source.startswith("docs/"):
        return PAGES_OUTSIDE.get(source) or source.removeprefix("docs/")
    return f"{source}.txt"


def targets(source, text):
    return {link: posixpath.normpath(posixpath.join(posixpath.dirname(source), link)) for link in LINK.findall(text)}


def on_files(files, config):
    pages = [*PAGES_OUTSIDE, *(f"docs/{file.src_uri}" for file in files.documentation_pages())]
    linked = {target for page in pages for target in targets(page, (ROOT / page).read_text(encoding="utf-8")).values()}
    for source in sorted(own for own in linked | set(PAGES_OUTSIDE) if not own.startswith("docs/")):
        files.append(File.generated(config, place_of(source), abs_src_path=str(ROOT / source)))
    return files


def on_page_markdown(markdown, page, **_):
    place = page.file.src_uri
    source = next((source for source, own in PAGES_OUTSIDE.items() if own == place), f"docs/{place}")
    moved = targets(source, markdown)
    markdown = LINK.sub(
        lambda link: posixpath.relpath(place_of(moved[link[0]]), posixpath.dirname(place) or "."), markdown
    )
    markdown = re.sub(r"(?ms)^```math\n(.*?)^```", lambda found: typeset(found[1]), markdown)
    return re.sub(r"(?m)^(```\w+) (\S+)$", r'\1 title="\2"', markdown)


def typeset(latex):
    """As MathML, which needs no script and no network."""
    lines = re.sub(r"\\(begin|end)\{array\}(\{\w+\})?", "", latex).split(r"\\")
    cells = ([f"<td>{convert(cell) if cell.strip() else ''}</td>" for cell in line.split("&")] for line in lines)
    return "<div><table>" + "".join(f"<tr>{''.join(row)}</tr>" for row in cells) + "</table></div>"
