"""What a table's own quality column says of its values."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers.cells import Rows
from rarerain._readers.job import Job
from rarerain._readers.numbers import is_missing
from rarerain._readers.vocabulary import unaccented
from rarerain._wording import listed

_WORDS = {
    "bad": (
        "bad, invalid, error, erroneous, faulty, fault, fail, failed, reject, rejected, wrong, incorrect, unusable, "
        "mauvais, mauvaise, invalide, faux, fausse, schlecht, falsch, fehlerhaft, ungultig, malo, mala, erroneo, "
        "invalido, ruim, errado"
    ),
    "suspect": (
        "suspect, suspicious, doubtful, doubted, dubious, questionable, uncertain, unreliable, poor, ?, douteux, "
        "douteuse, suspecte, fraglich, zweifelhaft, dudoso, dudosa, sospechoso, duvidoso, suspeito"
    ),
    "good": (
        "good, ok, valid, validated, pass, passed, checked, unchecked, verified, approved, accepted, provisional, "
        "final, fair, excellent, estimated, estimate, raw, measured, observed, complete, trace, bon, bonne, "
        "valide, gut, gepruft, bueno, buena, valido, bom, boa"
    ),
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split(", ")}


class Quality:
    """Plain words are understood. Codes differ between agencies, so only the user can say what they mean."""

    def __init__(self, job: Job) -> None:
        self._job, self._unknown = job, set[str]()
        self._given = {
            unaccented(code.strip()): meaning
            for meaning, codes in (("suspect", job.options.suspect_quality), ("bad", job.options.bad_quality))
            for code in codes.split(",")
            if code.strip()
        }

    def marks(self, rows: Rows, position: int) -> dict[str, Any]:
        """The columns `rejected` and `suspect`, by what each row's code means."""
        meanings = rows.parsed(position, self._meaning, pa.string(), self._job, "the quality")
        return {"rejected": pc.equal(meanings, "bad"), "suspect": pc.equal(meanings, "suspect")}

    def meaning_of_words(self, words: list[str]) -> str:
        """Of a phrase such as `probably bad data`, the worst."""
        meanings = {self._given.get(word.lower()) or _MEANINGS.get(word.lower()) for word in words}
        if "bad" in meanings and not {"probably", "potentially"}.isdisjoint(words):
            return "suspect"
        return next((meaning for meaning in ("bad", "suspect") if meaning in meanings), "good")

    def note_unknown_codes(self) -> None:
        """Tell the user which codes were taken as good, unless they have named the bad ones."""
        if self._unknown and not self._given:
            self._job.note(
                f"The quality column holds codes that were taken as good: {listed(sorted(self._unknown))}. "
                "If some are not, name them with --bad-quality or --suspect-quality."
            )

    def _meaning(self, text: str) -> str:
        code = unaccented(text)
        if meaning := self._given.get(code) or self._given.get(code.removesuffix(".0")) or _MEANINGS.get(code):
            return meaning
        # As in "Bad data" or "Suspect - blocked funnel".
        meaning = _MEANINGS.get(code.replace(":", " ").replace(",", " ").partition(" ")[0])
        if not meaning and not is_missing(text):
            self._unknown.add(text[:20])
        return meaning or "good"
