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


def site_path(source):
    """Return where a file of the repository goes in the site. Browsers show a model only if it is called text."""
    if source in PAGES_OUTSIDE:
        return PAGES_OUTSIDE[source]
    if source.startswith("docs/"):
        return source.removeprefix("docs/")
    return f"{source}.txt"


def link_target(source, link):
    """Return the path in the repository that a page's relative link leads to."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(source), link))


def on_files(files, config):
    """Add to the site the pages outside `docs/`, and every other file that a page links to."""
    pages = [*PAGES_OUTSIDE, *(f"docs/{file.src_uri}" for file in files.documentation_pages())]
    wanted = set(PAGES_OUTSIDE)
    for page in pages:
        text = (ROOT / page).read_text(encoding="utf-8")
        wanted.update(link_target(page, link) for link in LINK.findall(text))
    for source in sorted(wanted):
        if not source.startswith("docs/"):
            files.append(File.generated(config, site_path(source), abs_src_path=str(ROOT / source)))
    return files


def on_page_markdown(markdown, page, **_):
    """Point a page's links at the site's own paths, typeset its formulas, and give its named code blocks a title."""
    path = page.file.src_uri
    sources = {in_site: source for source, in_site in PAGES_OUTSIDE.items()}
    source = sources.get(path, f"docs/{path}")

    def link_in_site(link):
        return posixpath.relpath(site_path(link_target(source, link[0])), posixpath.dirname(path) or ".")

    markdown = LINK.sub(link_in_site, markdown)
    markdown = re.sub(r"(?ms)^```math\n(.*?)^```", lambda block: typeset(block[1]), markdown)
    return re.sub(r"(?m)^(```\w+) (\S+)$", r'\1 title="\2"', markdown)


def typeset(latex):
    """Return an array of formulas as a table of MathML, which needs no script and no network."""
    lines = re.sub(r"\\(begin|end)\{array\}(\{\w+\})?", "", latex).split(r"\\")
    rows = []
    for line in lines:
        cells = [convert(cell) if cell.strip() else "" for cell in line.split("&")]
        rows.append("<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>")
    return "<div><table>" + "".join(rows) + "</table></div>"
