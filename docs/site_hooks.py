"""What MkDocs does to each page before it builds the site."""

import re
from pathlib import Path
from typing import Any

_LINK = re.compile(r"\[([^]]+)\]\((\.\./[^)#]+)[^)]*\)")


def on_page_markdown(markdown: str, page: Any, config: Any, **ignored: Any) -> str:
    """A link to a file elsewhere in the repository works on GitHub. The site has no such file, so it shows the text."""
    folder, docs = Path(page.file.abs_src_path).parent, Path(config.docs_dir).resolve()

    def for_the_site(link: re.Match[str]) -> str:
        target = (folder / link[2]).resolve()
        return link[1] if target.exists() and not target.is_relative_to(docs) else link[0]

    return _LINK.sub(for_the_site, markdown)
