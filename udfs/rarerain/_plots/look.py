"""The colours and the typeface of look.css, by name."""

import re
from pathlib import Path

STYLESHEET = Path(__file__).with_name("look.css")
LOOK = dict(re.findall(r"--([\w-]+): ([^;]+);", STYLESHEET.read_text("utf-8")))
FONT = LOOK["font"]

SERIES, RAMP = (tuple(tint for name, tint in LOOK.items() if name.startswith(kind)) for kind in ("series-", "ramp-"))
